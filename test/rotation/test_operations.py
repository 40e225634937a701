from collections import namedtuple
from types import SimpleNamespace

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from test.support.oracle import random_rotations

A, B = random_rotations(20, seed=1), random_rotations(20, seed=2)
VECTORS = np.random.default_rng(3).normal(size=(20, 3))


@pytest.mark.parametrize("degrees", [False, True])
@pytest.mark.parametrize(
    "name", ["quaternion", "matrix", "dcm", "axis_angle", "gibbs", "mrp", "cayley_klein", 313]
)
def test_agree_with_scipy_in_any_representation(name, degrees):
    def written(rotations):
        return convert(rotations.as_quat(), "quaternion", name, degrees)

    assert compose(written(A), written(B), name, degrees=degrees) == pytest.approx(written(A * B))
    assert invert(written(A), name, degrees=degrees) == pytest.approx(written(A.inv()))
    turned = rotate_vectors(written(A), VECTORS, name, degrees=degrees)
    assert turned == pytest.approx(A.apply(VECTORS))


def test_the_right_argument_applies_first():
    yaw_after_roll = compose([0, 0, 90], [90, 0, 0], "rpy", degrees=True)
    assert yaw_after_roll == pytest.approx([90, 0, 90])
    assert rotate_vectors(yaw_after_roll, [0, 1, 0], "rpy", degrees=True) == pytest.approx(
        [0, 0, 1]
    )


def test_one_pairs_with_each_of_many():
    one, many = A.as_quat()[0], B.as_quat()
    assert compose(one, many) == pytest.approx(compose([one] * 20, many))
    assert compose(many, one) == pytest.approx(compose(many, [one] * 20))
    assert rotate_vectors(one, VECTORS) == pytest.approx(A[0].apply(VECTORS))
    assert rotate_vectors(many, VECTORS[0]) == pytest.approx(B.apply(VECTORS[0]))


def test_bad_input():
    with pytest.raises(ValueError, match="got 20 and 2"):
        compose(A.as_quat(), B.as_quat()[:2])
    with pytest.raises(ValueError, match=r"3 .*got 2"):
        rotate_vectors([0, 0, 0, 1], [1, 2])
    with pytest.raises(ValueError, match=r"finite vectors.*index 1"):
        rotate_vectors([0, 0, 0, 1], [[1, 2, 3], [np.inf, 0, 0]])


def test_anything_with_x_y_z_and_w_is_a_quaternion():
    named = SimpleNamespace(w=1, x=0, y=0, z=1)
    w_first = namedtuple("Turn", "w x y z")(1, 0, 0, 1)
    for each in (named, w_first):
        for form in ("quaternion", "quaternion_wxyz"):
            tracker = EulerTracker(degrees=True, input_representation=form)
            assert tracker.update(each) == pytest.approx((0, 0, 90))
            assert convert(each, form, "rpy", degrees=True) == pytest.approx([0, 0, 90])
    assert convert([named, w_first], "quaternion", "rpy").shape == (2, 3)
    assert compose(named, named) == pytest.approx([0, 0, 1, 0])
    with pytest.raises(ValueError, match="four"):
        EulerTracker().update(SimpleNamespace(w=1))
