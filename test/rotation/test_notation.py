"""The names of the two sides of a conversion, and their units."""

import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from test.support.oracle import Rotation, between, random_rotations

QUARTER = math.pi / 2


@pytest.mark.parametrize("degrees", [False, True])
@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize(
    ("values", "source", "target", "expected"),
    [
        ([0, 0, QUARTER], "rvec_rad", "rpy_deg", [0, 0, 90]),
        ([0, 0, 1, 90], "axis_angle_deg", "ZYX_rad", [QUARTER, 0, 0]),
        ([90, 0, 0], "3-1-3_DEG", " xyz_Deg ", [0, 0, 90]),
        ([0, 0, QUARTER], "ur", "kuka", [90, 0, 0]),
        ([0, 0, 90], "UR_deg", "kuka_rad", [QUARTER, 0, 0]),
    ],
)
def test_a_names_unit_holds_whatever_degrees_says(
    values, source, target, expected, degrees, continuous
):
    assert convert(values, source, target, degrees, continuous) == pytest.approx(expected)


def test_degrees_holds_for_the_side_that_names_no_unit():
    assert convert([0, 0, 1.5708], "rvec", "rpy_deg") == pytest.approx([0, 0, 90], abs=1e-3)
    assert convert([0, 0, QUARTER], "ur", "rpy", degrees=True) == pytest.approx([0, 0, 90])
    assert convert([0, 0, 90], "rotvec", "ur", degrees=True) == pytest.approx([0, 0, QUARTER])
    assert convert([0, 0, 1, 1], "quat", "rpy") == pytest.approx([0, 0, QUARTER])


def test_the_operations_take_the_same_names():
    assert compose([40, 0, 0], [50, 0, 0], "kuka") == pytest.approx([90, 0, 0])
    assert invert([0, 0, 90], "rpy_deg") == pytest.approx([0, 0, -90])
    turned = rotate_vectors([0, 0, QUARTER], [1, 0, 0], "ur", degrees=True)
    assert turned == pytest.approx([0, 1, 0])


@pytest.mark.parametrize(
    ("arm", "pendant"),
    [
        ("kuka", lambda r: r.as_euler("ZYX", degrees=True)),
        ("fanuc", lambda r: r.as_euler("xyz", degrees=True)),
        ("abb", lambda r: np.roll(r.as_quat(), 1, 1) * np.sign(r.as_quat()[:, 3:])),
        ("ur", lambda r: r.as_rotvec()),
    ],
)
def test_each_arm_agrees_with_scipy_both_ways(arm, pendant):
    rotations = random_rotations(1000)
    assert convert(rotations.as_quat(), "quat", arm) == pytest.approx(pendant(rotations), abs=1e-9)
    back = Rotation.from_quat(convert(pendant(rotations), arm, "quat"))
    assert between(back, rotations).max() < 1e-12


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("abc", "kuka"),
        ("WPR", "fanuc"),
        ("euler", "rpy"),
        ("euler_angles", "rpy"),
        ("rodrigues", "rotation_vector.*gibbs"),
        ("rodriguez_rad", "rotation_vector.*gibbs"),
        ("rotvek", "rotvec"),
        ("quaternion_xyzw", "quaternion .x, y, z, w"),
        ("wxyz", "quaternion_wxyz"),
        ("xxy", "twice"),
        ("Xyz_deg", "mixed case"),
        ("abb_deg", "angles.*abb$"),
        ("rpy_deg_rad", "'rpy_deg_rad'"),
        ("", "rot_bridge convert -h"),
    ],
)
def test_another_name_gets_the_likely_ones_and_not_the_whole_list(name, advice):
    with pytest.raises(ValueError, match=advice) as error:
        convert([0, 0, 0], name, "rpy")
    assert "cayley_klein" not in str(error.value)


@pytest.mark.parametrize(
    ("name", "values"),
    [("quat", [0, 0, 1, 1]), ("abb", [1, 0, 0, 1]), ("rvec", [0, 0, QUARTER])],
)
def test_input_representation_takes_the_names_that_have_no_unit(name, values):
    tracker = EulerTracker(input_representation=name)
    assert tracker.update(values) == pytest.approx((0, 0, QUARTER))


@pytest.mark.parametrize(
    ("name", "plain", "switch"),
    [("kuka", "rzyx", "on"), ("rpy_deg", "sxyz", "on"), ("ur", "rotation_vector", "off")],
)
def test_input_representation_says_what_to_write_for_the_others(name, plain, switch):
    with pytest.raises(ValueError, match=f"{plain}.*input_degrees {switch}"):
        EulerTracker(input_representation=name)
    tracker = EulerTracker(input_representation=plain, input_degrees=switch == "on")
    assert tracker.update([1, 0.5, 2]) == pytest.approx(tuple(convert([1, 0.5, 2], name, "rpy")))
