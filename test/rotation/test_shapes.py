"""OpenCV's arrays, and poses."""

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert, rotate_vectors
from test.support.oracle import random_rotations

ROTATIONS = random_rotations(36)
ANGLES = ROTATIONS.as_euler("xyz")
POSES = np.tile(np.eye(4), (36, 1, 1))
POSES[:, :3, :3] = ROTATIONS.as_matrix()
POSES[:, :3, 3] = np.random.default_rng(1).normal(size=(36, 3))


@pytest.mark.parametrize(
    ("shape", "index"),
    [
        ((3, 1), 0),
        ((1, 1, 3), slice(1)),
        ((1, 3, 1), slice(1)),
        ((3, 1, 3), slice(3)),
        ((5, 1, 3), slice(5)),
        ((5, 3, 1), slice(5)),
        ((1, 5, 3), slice(5)),
        ((0, 1, 3), slice(0)),
    ],
)
def test_axes_of_length_one_do_not_count(shape, index):
    vectors = ROTATIONS.as_rotvec()[index]
    assert convert(vectors.reshape(shape), "rvec", "rpy") == pytest.approx(ANGLES[index])
    assert rotate_vectors([0, 0, 0, 1], vectors.reshape(shape)) == pytest.approx(vectors)


@pytest.mark.parametrize("height", [3, 4])
def test_a_pose_is_read_by_its_corner(height):
    pose = POSES[0, :height]
    for given in pose, pose.ravel(), pose.tolist():
        assert convert(given, "matrix", "rpy") == pytest.approx(ANGLES[0])
        tracker = EulerTracker(input_representation="matrix")
        assert tracker.update(given) == pytest.approx(tuple(ANGLES[0]))


@pytest.mark.parametrize("count", [2, 3, 4, 9, 12, 36])
@pytest.mark.parametrize("size", [(3, 3), (3, 4), (4, 4)])
def test_many_are_told_apart_even_if_their_count_fits_another_size(size, count):
    stack = POSES[:count, : size[0], : size[1]]
    for given in stack, stack.reshape(count, -1), stack.ravel():
        assert convert(given, "matrix", "rpy") == pytest.approx(ANGLES[:count])


@pytest.mark.parametrize(
    ("values", "source", "cause"),
    [
        (POSES[0].T, "matrix", "0, 0, 0, 1.*transpose"),
        (POSES[0].T.ravel(), "matrix", "transpose"),
        ([POSES[0], POSES[1].T], "matrix", "transpose"),
        (np.diag([500, 500, 1]) @ POSES[0, :3], "matrix", "scales"),
        (np.zeros(36), "matrix", "rotation 1 of 4"),
        (np.zeros(10), "matrix", "expected 9 values.*got 10"),
        (np.zeros((4, 3)), "matrix", r"shape \(4, 3\)"),
        (np.zeros((3, 1, 2)), "rvec", r"shape \(3, 1, 2\)"),
    ],
)
def test_what_is_no_pose_is_refused(values, source, cause):
    with pytest.raises(ValueError, match=cause):
        convert(values, source, "rpy")


def test_the_text_of_a_ur_pose_is_one_rotation():
    text = "p[0.4, -0.1, 0.3, 0, 0, 1.5]"
    assert convert(text, "ur", "rpy") == pytest.approx([0, 0, 1.5])
    assert convert(f"[{text}, {text}]", "rvec", "rpy").shape == (2, 3)


def test_a_generator_is_read_as_its_list():
    assert convert((q for q in ROTATIONS.as_quat()), "quat", "rpy") == pytest.approx(ANGLES)
