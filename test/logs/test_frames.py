"""What the angles are measured against, from the command line."""

import re

import numpy as np
import pytest

from rot_bridge import convert
from test.support.command import log
from test.support.data import recording

ANGLES = np.array([[10, 20, 170], [11, 19, 185], [12, 18, 200]])
EXPECTED = pytest.approx(ANGLES, abs=1e-6)


@pytest.fixture
def table(tmp_path):
    def table(header, rows):
        np.savetxt(tmp_path / "log.csv", rows, delimiter=",", header=header, comments="")
        return tmp_path / "log.csv"

    return table


@pytest.mark.parametrize("name", ["rpy", "ypr"])
def test_angles_are_found_by_name(table, name):
    path = table("Yaw (deg),Pitch (deg),Roll (deg)", ANGLES[:, ::-1])
    flags = ["--degrees", "--input-representation", name]
    assert "--input-degrees" in log(path, *flags).refusal
    assert log(path, *flags, "--input-degrees").angles == EXPECTED


@pytest.mark.parametrize(("name", "size"), [("313", 3), ("axis_angle", 4), ("dcm", 9)])
def test_any_representation_from_the_columns_that_are_named(table, name, size):
    values = convert(np.radians(ANGLES), "rpy", name)
    flags, names = ["--degrees", "--input-representation", name], "abcdefghi"[:size]
    assert log(table("", values), *flags).angles == EXPECTED
    path = table(",".join(["time", *names]), np.c_[[1, 2, 3], values])
    assert re.search("--columns.*time, a, b", log(path, *flags).refusal)
    assert log("--columns", *names, path, *flags).angles == EXPECTED


def test_the_flags_that_zeroing_prints_give_the_same_angles(table):
    path = table("time,x,y,z,w", np.c_[[1, 2, 3], convert(ANGLES, "rpy", "quaternion", True)])
    zeroed = log(path, "--degrees", "--zero", "both", "--zero-after-s", 1)
    assert zeroed.angles[:2] == pytest.approx(np.array([ANGLES[0], [0, 0, 0]]), abs=1e-9)
    flags = re.search(r"zeroed.* set (.*)", zeroed.err)[1].split()
    assert log(path, "--degrees", *flags).angles[1:] == pytest.approx(zeroed.angles[1:], abs=1e-5)


@pytest.mark.parametrize(("after_s", "warns"), [(2, False), (2.5, True)])
def test_a_recording_that_ends_before_the_zero_draws_a_warning(table, after_s, warns):
    path = table("time,x,y,z,w", np.c_[[1, 2, 3], convert(ANGLES, "rpy", "quaternion", True)])
    run = log(path, "--zero", "both", "--zero-after-s", after_s)
    assert ("--zero-after-s" in run.err, "zeroed (" in run.err) == (warns, not warns)


def test_px4s_table_is_given_in_its_own_axes_unless_they_are_named(table):
    path = table("timestamp,q[0],q[1],q[2],q[3]", [[1_000_000, 1, 0, 0, 0]])
    run = log(path, "--degrees")
    assert (run.angles[0], "ned_frd" in run.err) == (pytest.approx([0, 0, 0]), True)
    in_enu = log(path, "--degrees", "--input-frames", "ned_frd")
    assert in_enu.angles[0] == pytest.approx([0, 0, 90])


def test_the_x_imu_inverted_matches_its_own_angles():
    flags = ["--degrees", "--continuity", "principal"]
    ours = log(recording("ximu_quaternion.csv"), "--field-order", "wxyz", "--invert", *flags).angles
    own = log(
        recording("ximu_euler.csv"), "--input-representation", "rpy", "--input-degrees", *flags
    )
    difference = (ours - own.angles + 180) % 360 - 180
    assert np.abs(difference[np.abs(ours[:, 1]) < 85]).max() < 0.002


def test_kitti_in_optical_axes_is_a_level_car_that_turns():
    angles = log(recording("kitti.txt"), "--input-frames", "optical", "--degrees").angles
    assert np.abs(angles[:, :2]).max() < 8
    assert np.ptp(angles[:, 2]) > 360
