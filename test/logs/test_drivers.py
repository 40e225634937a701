"""Small made-up bags, in the layouts that real drivers send."""

import re
import shlex

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES
from test.support.command import log


def read(name, flags=""):
    return log(SAMPLES / f"{name}.mcap", "--degrees", *shlex.split(flags))


def near(angles):
    return pytest.approx(np.array(angles), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "flags", "yaws"),
    [
        ("model_states", "--field pose[name=rover]", range(20, 26)),
        ("aruco", "--field poses[marker_ids=7]", [12] * 4),
        ("path_growing", "--field poses[-1]", [0, 15, 30, 45]),
        ("pose2d", "", [170, 178, 186]),
        ("pose2d", "--input-representation rpy", [170, 178, 186]),
    ],
)
def test_an_element_by_name_by_id_or_from_the_end_and_a_plane_pose(name, flags, yaws):
    run = read(name, flags)
    assert run.angles[:, 2] == near(yaws)
    assert "warning" not in run.err


def test_a_message_without_the_element_is_counted():
    said = read("aruco", "--field poses[marker_ids=7]").err
    assert re.search(r"skipped 2.*4, 5.*\n  1: .*marker_ids=7.* 23\n  1: .*marker_ids=7", said)
    assert "ground, rover, cone" in read("model_states", "--field pose[name=rovr]").refusal


@pytest.mark.parametrize(
    ("name", "flags", "advice", "first", "last"),
    [
        (
            "model_states",
            "",
            r"set (--field \S+) .*box, rover",
            (0, 0, 0),
            (0, 0, 0),
        ),
        ("model_states", "--field pose[2]", r"set (--field '.*rover.*')", (0, 0, 20), (0, 0, 25)),
        ("aruco", "", r"set (--field \S+) .*23", (180, 0, 12), (180, 0, 12)),
        ("aruco", "--field poses[0]", r"set (--field \S+)", (180, 0, 12), (180, 0, 12)),
        ("gz_pose_v", "", r"(--field 'transforms\[0]')", (0, 0, 170), (0, 0, 194)),
        ("path_growing", "", r"set (--field \S+) .*-1", (0, 0, 0), (0, 0, 0)),
        ("atteuler", "", r"set (--field [^;]*)", (0, 1.5, -8), (0, 1.5, 4)),
        (
            "ardupilot_imu",
            "--field-order wxyz --input-frames ned_frd",
            r"--field-order.* (--field \S+)",
            (4, 7, 40),
            (4, 7, 38),
        ),
    ],
)
def test_what_a_refusal_or_a_warning_suggests_gives_the_right_angles(
    name, flags, advice, first, last
):
    cure = re.search(advice, read(name, flags).err)[1]
    assert read(name, f"{flags} {cure}").angles[[0, -1]] == near([first, last])


@pytest.mark.parametrize("flags", ["", "--field q", "--input-representation quaternion_wxyz"])
def test_px4_is_known_to_have_w_first_and_its_axes_are_named(flags):
    run = read("px4_bursts", flags)
    assert run.angles[[0, -1]] == near([(5, -8, 40), (5, -8, 47)])
    assert ("ned_frd" in run.err, "warning" in run.err) == (True, False)
    for ros in ("--input-frames ned_frd", "--output-frames enu_flu"):
        assert read("px4_bursts", f"{flags} {ros}").angles[0] == near((5, 8, 50))
    both = read("px4_bursts", f"{flags} --input-frames ned_frd --output-frames ned_frd")
    assert (both.angles, "warning" in both.err) == (near(run.angles), False)


def test_a_known_layout_beats_the_order_that_is_given():
    assert read("px4_bursts", "--field-order xyzw").angles[0] == near((5, -8, 40))


@pytest.mark.parametrize("flags", ["", "--field imu_state", "--field imu_state.quaternion"])
def test_unitree(flags):
    assert read("unitree", flags).angles[[0, -1]] == near([(2, -3, 176), (2, -3, 185)])


def test_a_time_outside_the_header():
    times = read("px4_bursts", "--stamp-field timestamp --stamp-unit us").times
    assert times == [f"1700000000.0{n}0000000" for n in range(8)]
    assert read("unitree", "--stamp-field tick --stamp-unit ms").times[:2] == [
        "1.000000000",
        "1.002000000",
    ]
    first_pose = read("path_growing", "--field poses[-1] --stamp-field poses[0].header.stamp")
    assert re.search("note: .*stamp", first_pose.err)
    assert read("px4_bursts", "--stamp-field timestamp").times == times


def test_the_two_sides_of_a_comparison_may_differ_in_axes_and_in_form():
    run = read("ned_enu", "--topic /ins --reference /mocap --override /ins.input_frames=ned_frd")
    assert "3.000 degrees RMS" in run.err
    pair = "--topic /gimbal_angle --reference /attitude"
    cure = re.search(r"set (--override \S+rpy)", read("dji", pair).refusal)[1]
    own = (
        "--override /gimbal_angle.input_degrees=true --override /gimbal_angle.input_frames=ned_frd"
    )
    assert read("dji", f"{pair} {cure} {own}").angles[0] == near((0, 30, -25))


def test_two_bodies_of_one_list_make_a_pair():
    flags = "--topic rover --reference ground"
    for body in ("rover", "ground"):
        flags += f" --override {body}.source=/gazebo/model_states"
        flags += f" --override {body}.field=pose[name={body}]"
    assert read("model_states", flags).angles[:, 2] == near(range(20, 26))


def test_rates_are_further_columns():
    run = read("model_states", "--field pose[name=rover] --rate-window-s 0.2")
    assert run.out.partition("\n")[0].endswith(
        "yaw_z_deg,sxyz_roll_x_deg_per_s,sxyz_pitch_y_deg_per_s,sxyz_yaw_z_deg_per_s"
    )
    assert [row[-1] and round(float(row[-1]), 3) for row in run.rows] == ["", "", 10, 10, 10, 10]


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("model_states", "--field pose[nam=rover]", "'name'"),
        ("model_states", "--field pose[name=rover", "'pose[name=rover'"),
        ("model_states", "--field pose[__class__=x]", "'pose[__class__=x]'"),
        ("aruco", "--field poses[marker_ids=seven]", "'seven'"),
        ("aruco", "--field header[a=b]", "header"),
        ("atteuler", "--field 0,pitch,heading", "--input-representation rpy"),
        ("atteuler", "--field 0,0,0 --input-representation rpy", "'0,0,0'"),
        ("atteuler", "--field 0,0,header --input-representation rpy", "header"),
        ("unitree", "--stamp-field imu_state", "--stamp-field 'imu_state'"),
    ],
)
def test_a_path_that_does_not_fit_is_refused_with_the_cure(name, flags, cause):
    assert cause in read(name, flags).refusal
