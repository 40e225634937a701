"""A source that says what it is needs no flag, and one that is read wrongly gives no file."""

import re
import shlex

import numpy as np
import pytest

from test.support.command import log
from test.support.data import ROOT, recording

BAGS = ROOT / "test" / "logs" / "samples" / "bags"


def read(name, flags=""):
    return log(BAGS / f"{name}.mcap", "--degrees", *shlex.split(flags))


@pytest.mark.parametrize(
    ("name", "flags", "angles", "axes"),
    [
        ("px4_attitude", "", (10, 20, 30), "ned_frd"),
        ("px4_attitude", "--field-order xyzw", (10, 20, 30), "ned_frd"),
        ("px4_attitude", "--output-frames enu_flu", (10, -20, 60), "ned_frd"),
        ("px4_attitude", "--declination-deg 5", (10, 20, 35), "ned_frd"),
        ("px4_setpoint", "--topic /fmu/out/x --field q_d", (10, 20, 30), "ned_frd"),
        ("px4_vs_mocap", "--topic /fmu/out/vehicle_attitude --reference /mocap", (0, 0, 0), "ned"),
        ("px4_vs_mocap", "--topic /mocap --reference /fmu/out/vehicle_attitude", (0, 0, 0), "ned"),
        ("imu_ned", "", (10, 20, 30), "ned_frd"),
        ("camera_imu", "", (-102, 0, -55), "enu_rdf"),
        ("gimbal_mount", "--topic /imu --mount-from-tf base_link", (0, 0, 0), ""),
    ],
)
def test_it_is_read_rightly_with_no_warning_and_its_axes_are_named(name, flags, angles, axes):
    run = read(name, flags)
    assert run.angles == pytest.approx(np.tile(angles, (len(run.rows), 1)), abs=1e-4)
    assert (axes in run.err, "warning" in run.err, " 0 skipped" in run.err) == (True, False, True)


@pytest.mark.parametrize("flags", ["", "--stamp-unit s"])
def test_px4s_timestamps_are_microseconds(flags):
    run = read("px4_attitude", f"--stamp-field timestamp {flags}")
    assert (float(run.times[0]), "warning" in run.err) == (5.0, False)


def test_px4_read_as_ros_axes_as_old_dumps_have_it_is_in_doubt_until_the_cure():
    run = read("px4_attitude", "--input-frames enu_flu --output-frames enu_flu")
    cured = read("px4_attitude", re.search("warning: .* set (.*)", run.err)[1])
    assert cured.angles == pytest.approx(run.angles)
    assert "warning" not in cured.err


@pytest.mark.parametrize(
    ("name", "flags", "cure", "angles"),
    [
        ("array_w_first", "--topic /att --field q", "--field-order wxyz", (10, 20, 30)),
        ("two_frames", "", "--only-frame thigh", (0, 0, 10)),
        (
            "two_frames_pair",
            "--topic /foot --reference /imus",
            "--override /imus.only_frame=thigh",
            (0, 0, 70),
        ),
        ("imu_unfilled", "", None, None),
        ("unfilled_on_a_slope", "", None, None),
    ],
)
def test_it_is_refused_with_no_file_and_the_cure_works(tmp_path, name, flags, cure, angles):
    output = tmp_path / "angles.csv"
    run = read(name, f"{flags} -o {output}")
    assert (run.status, list(tmp_path.iterdir())) == (1, [])
    if cure:
        assert cure in run.refusal
        cured = read(name, f"{flags} {cure}").angles
        assert cured == pytest.approx(np.tile(angles, (len(cured), 1)), abs=1e-4)


def test_four_columns_whose_norm_varies_are_no_quaternion(tmp_path):
    path = tmp_path / "boxes.csv"
    path.write_text(
        "time,x,y,z,w,h\n" + "".join(f"{n},{n + 1.5},2,0.3,0.8,1.7\n" for n in range(3))
    )
    assert log(path, "-o", tmp_path / "angles.csv").status == 1


@pytest.mark.parametrize(
    ("name", "flags"),
    [("swapped_axes", "--input-frames ned_frd"), ("w_first_turning", ""), ("yaw_backwards", "")],
)
def test_a_gyro_that_disagrees_draws_a_warning_and_no_cure_is_guessed(name, flags):
    run = read(name, flags)
    assert re.search("warning: .*gyro", run.err)
    assert (len(run.rows) > 200, "set --" in run.err) == (True, False)


def test_the_badly_biased_gyro_of_a_real_auv_draws_a_warning():
    run = log(recording("auv_mcap"), "--topic", "/coug2/modem_imu")
    assert (run.status, bool(re.search("warning: .*gyro", run.err))) == (0, True)


@pytest.mark.parametrize("flags", ["", "--override /mocap.invert=true"])
def test_a_reference_is_not_said_to_keep_axes_that_it_does_not(flags):
    said = read("px4_vs_mocap", f"--topic /mocap --reference /fmu/out/vehicle_attitude {flags}").err
    assert said.count("ned_frd") == 1, "it is read so, but given in the topic's axes"
    assert not re.search("vehicle_attitude .*own", said)
