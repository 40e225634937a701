"""transforms3d as a second oracle, away from the poles, where its Euler angles are right."""

import numpy as np
import pytest

from rot_bridge import compose, convert, invert, rotate_vectors
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.rotation.via_transforms3d import load_transforms3d

euler, quaternions = load_transforms3d().euler, load_transforms3d().quaternions
WXYZ = "quaternion_wxyz"


def canonical(rows):
    rows = np.array(rows)
    return rows * np.sign(rows[:, :1]) / np.linalg.norm(rows, axis=1, keepdims=True)


def close_to(rows):
    return pytest.approx(np.reshape(rows, (len(rows), -1)), abs=1e-12)


P, Q = map(canonical, np.random.default_rng(7).normal(size=(2, 100, 4)))


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_euler_angles(sequence):
    angles = [euler.quat2euler(q, sequence) for q in Q]
    assert convert(angles, sequence, WXYZ) == close_to(Q)
    ours = convert(Q, WXYZ, sequence)
    assert canonical([euler.euler2quat(*row, sequence) for row in ours]) == close_to(Q)


def test_matrices():
    matrices = np.array([quaternions.quat2mat(q) for q in Q])
    assert convert(Q, WXYZ, "matrix") == close_to(matrices)
    for given in (matrices, matrices.round(2)):
        assert convert(given, "matrix", WXYZ) == close_to([quaternions.mat2quat(m) for m in given])


def test_axis_and_angle():
    pairs = [np.hstack(quaternions.quat2axangle(q)) for q in Q]
    assert convert(Q, WXYZ, "axis_angle") == close_to(pairs)
    assert convert(pairs, "axis_angle", WXYZ) == close_to(Q)


def test_operations():
    vectors = P[:, 1:]
    assert compose(P, Q, WXYZ) == close_to(canonical(list(map(quaternions.qmult, P, Q))))
    assert invert(Q, WXYZ) == close_to([quaternions.qinverse(q) for q in Q])
    turned = list(map(quaternions.rotate_vector, vectors, Q))
    assert rotate_vectors(Q, vectors, WXYZ) == close_to(turned)
