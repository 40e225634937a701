"""The summary blames the right thing, in plain text, and no wrong angle goes unremarked."""

import re
from math import degrees

import pytest

from test.support.command import log
from test.support.data import recording


def run(name, flags=""):
    return log(recording(f"awkward/{name}.mcap"), "--degrees", *flags.split())


@pytest.mark.parametrize(
    ("name", "flags", "says", "cure", "angles"),
    [
        ("ned_imu", "", "accelerometer", "--input-frames ned_frd", (4, 7, 40)),
        (
            "ardupilot_marked",
            "--field-order wxyz",
            "ArduPilot",
            "--field orientation.y,orientation.z,orientation.w,orientation.x",
            (4, -7, 50),
        ),
        (
            "pose2d_degrees",
            "",
            "whole turn",
            "--input-representation rpy --input-degrees",
            (0, 0, 30),
        ),
        (
            "angle_fields",
            "--topic /debug",
            "its angles",
            "--field roll_angle,pitch_angle,yaw_angle --input-representation rpy",
            (0, 0, degrees(0.3)),
        ),
    ],
)
def test_a_warning_that_its_cure_ends(name, flags, says, cure, angles):
    assert len(re.findall(f"{says}.*{cure}", run(name, flags).err)) == 1
    cured = run(name, cure)
    assert not re.search("warning|note", cured.err)
    assert cured.angles[-1] == pytest.approx(angles, abs=1e-6)


@pytest.mark.parametrize("flags", ["--input-frames enu_rdf", "--output-frames enu_flu"])
def test_a_cameras_imu_in_ros_axes(flags):
    result = run("camera_imu", flags)
    assert not re.search("warning|note", result.err)
    assert result.angles[-1] == pytest.approx((0, 12, 35), abs=1e-6)


def test_an_unfilled_orientation_on_a_slope():
    result = run("unfilled_on_a_slope")
    assert (result.status, "imu_filter_madgwick" in result.err) == (1, True)


@pytest.mark.parametrize("flags", ["", "--stamp-unit us"])
def test_px4s_uptime_is_in_microseconds(flags):
    result = run("px4_uptime", f"--stamp-field timestamp {flags}")
    assert (result.times[-1], "--stamp-unit" in result.err) == ("120.380000000", False)


def test_each_edge_gets_its_own_skips():
    counts = re.findall(
        r"  (\d+): (\w+ -> \w+) .*gap", run("numbered_links", "--tf-frame link3").err
    )
    assert counts == [("39", "link1 -> link2"), ("14", "link2 -> link3")]


def test_a_late_edge_is_as_late_as_the_first_sample_shows():
    assert "3.000 s later" in run("late_localiser", "--tf-frame base_link").err


def test_each_side_of_a_pair_says_how_it_was_read():
    flags = "--topic /a --reference /b --override /a.input_frames=ned_frd"
    assert re.search("/a .*ned_frd.*; /b ", run("clock_steps_back", flags).err)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--tf-frame base",
        "--tf-frame bass",
        "--tf-frame base --reference-frame map",
        "--child-frame x",
        "--topic /x",
        "--topic /tf",
        "--topic /imu\x1b[31m",
    ],
)
def test_no_name_in_a_bag_brings_a_control_code(tmp_path, flags):
    bags = pytest.importorskip("test.support.bags")
    edges = ("\x1b[31mmap", "base", (0, 0, 0, 1)), ("base", "a\x07\r\x9b", (0, 0, 0, 2))
    messages = [(1, "/tf", bags.tf(1, *edges))]
    messages += [(1, "/imu\x1b[31m", bags.imu(1, (0, 0, 0, 1), frame=f)) for f in ("\x1b", "\x07")]
    result = log(
        bags.write(tmp_path / "bag", [*messages, (1, "/b", messages[-1][2])]), *flags.split()
    )
    assert (result.out + result.err).replace("\n", "").isprintable()


def test_a_hundred_frames_are_listed_on_short_lines(tmp_path):
    bags = pytest.importorskip("test.support.bags")
    edges = [("base", f"link_{number}", (0, 0, 0, 1)) for number in range(100)]
    _, *lines = log(
        bags.write(tmp_path / "bag", [(1, "/tf", bags.tf(1, *edges))])
    ).refusal.splitlines()
    assert max(map(len, lines)) <= 80
    assert len(" ".join(lines).split()) == 100


def test_a_field_that_is_too_long_is_refused_with_the_limit():
    assert "1000 characters" in log("any.mcap", "--field", "a." * 50_000 + "a").refusal
