"""Representations and rotations that several test modules go through."""

import math

import numpy as np

from test.support.oracle import POLES, SEQUENCES, Rotation, from_euler, random_rotations

NAMED = "quaternion quaternion_wxyz matrix dcm axis_angle rotation_vector gibbs mrp cayley_klein"
ALL = NAMED.split() + SEQUENCES


def hard_rotations():
    """At and beside the identity, half turns and the poles of all sequences."""
    axes = np.vstack([np.eye(3), [[0.6, 0, -0.8], [2 / 7, -3 / 7, 6 / 7]]])
    angles = [0, 1e-15, 1e-8, math.pi - 1e-8, math.pi - 1e-12, math.pi]
    quaternions = [Rotation.from_rotvec(axis * a).as_quat() for axis in axes for a in angles]
    quaternions += [
        from_euler(sequence, [0.3, pole + offset, -2.0]).as_quat()
        for sequence, pole in POLES
        if sequence[0] == "s"  # Each rotating sequence has the poles of a fixed one.
        for offset in (0, 1e-13, -1e-8)
    ]
    return np.vstack([quaternions, random_rotations(10).as_quat()])
