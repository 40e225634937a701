"""The library reads labelled values by their labels, and does not take a pose for two rotations."""

import re
from collections import namedtuple

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from test.support.command import run

ANGLES = np.array([[10.0, 20, 30], [-40, 50, 60]])
XYZW = convert(ANGLES, "rpy_deg", "quaternion")
WXYZ = np.roll(XYZW, 1, axis=1)


def frame(rows, labels):
    return pytest.importorskip("pandas").DataFrame(rows, columns=labels.split())


@pytest.mark.parametrize(
    "labels", ["qw qx qy qz", "W X Y Z", "w i j k", "rw rx ry rz", "imu.w imu.x imu.y imu.z"]
)
@pytest.mark.parametrize("form", ["quaternion", "quaternion_wxyz"])
def test_a_quaternion_is_read_by_its_labels(labels, form):
    table = frame(WXYZ, labels).assign(note="text", time=1.5)
    plain = XYZW if form == "quaternion" else WXYZ
    for given, numbers, angles in (table, plain, ANGLES), (table.iloc[0], plain[0], ANGLES[0]):
        assert convert(given, form, "rpy_deg") == pytest.approx(angles)
        assert compose(given, given, form) == pytest.approx(compose(numbers, numbers, form))
        assert invert(given, form) == pytest.approx(invert(numbers, form))
        turned = rotate_vectors(numbers, [1, 2, 3], form)
        assert rotate_vectors(given, [1, 2, 3], form) == pytest.approx(turned)
    tracker = EulerTracker(degrees=True, input_representation=form)
    assert tracker.update(table.iloc[0]) == pytest.approx(ANGLES[0])


@pytest.mark.parametrize("labels", ["yaw pitch roll", "Yaw_deg Pitch_deg Roll_deg"])
@pytest.mark.parametrize("form", ["rpy", "ypr"])
def test_angles_are_read_by_their_labels(labels, form):
    table = frame(ANGLES[:, ::-1], labels).assign(yaw_rate=7)
    assert convert(table, form, "quaternion", degrees=True) == pytest.approx(XYZW)
    tracker = EulerTracker(degrees=True, input_representation=form, input_degrees=True)
    assert tracker.update(table.iloc[0]) == pytest.approx(ANGLES[0])


def test_other_containers_with_labels():
    labels = ["qw", "qx", "qy", "qz"]
    for given in (
        [namedtuple("Turn", labels)(*row) for row in WXYZ],
        [dict(zip(labels, row, strict=True)) for row in WXYZ],
        np.rec.fromarrays(WXYZ.T, names=labels),
    ):
        assert convert(given, "quaternion", "rpy_deg") == pytest.approx(ANGLES)


def test_labels_that_name_no_order_are_read_in_order():
    assert convert(frame(XYZW, "q0 q1 q2 q3"), "quaternion", "rpy_deg") == pytest.approx(ANGLES)


def test_a_lone_w_must_agree_with_the_order():
    with pytest.raises(ValueError, match="quaternion_wxyz"):
        convert(frame(WXYZ, "w a b c"), "quaternion", "rpy")
    assert convert(frame(WXYZ, "w a b c"), "quaternion_wxyz", "rpy_deg") == pytest.approx(ANGLES)


def test_two_quaternions_are_refused_with_the_labels_of_each():
    table = frame(np.hstack([WXYZ, XYZW]), "a_w a_x a_y a_z b_x b_y b_z b_w")
    with pytest.raises(ValueError, match="pass only") as refusal:
        convert(table, "quaternion", "rpy")
    first, second = (re.findall(r"\w_\w", each) for each in str(refusal.value).split(" or "))
    for labels in first, second:
        assert convert(table[labels], "quaternion", "rpy_deg") == pytest.approx(ANGLES)


@pytest.mark.parametrize("arm", ["kuka", "fanuc", "ur", "KUKA_rad"])
@pytest.mark.parametrize("shape", [(6,), (1, 6), (6, 1)])
def test_an_arms_six_numbers_are_refused(arm, shape):
    pose = np.reshape([500, 0, 800, 90, 0, 90], shape)
    with pytest.raises(ValueError, match="give 90 0 90"):
        convert(pose, arm, "quaternion")
    assert convert(pose.reshape(2, 3), arm, "quaternion").shape == (2, 4)


def test_the_cures_for_six_numbers_in_the_shell():
    refusal = run("convert", "kuka", "quaternion", 500, 0, 800, 90, 0, 90).refusal
    rotation = re.search("give ([^;]*);", refusal)[1].split()
    assert run("convert", "kuka", "quaternion", *rotation).out == "0.5 0.5 0.5 0.5\n"
    assert len(run("convert", "kuka", "quaternion", "[0 0 0] [90 0 90]").out.splitlines()) == 2
    assert convert("[p[1, 2, 3, 0, 0, 1], p[1, 2, 3, 0, 0, 2]]", "ur", "rpy").shape == (2, 3)
