"""SciPy as the oracle. Importing this skips the module where SciPy is absent."""

import math

import numpy as np
import pytest

Rotation = pytest.importorskip("scipy.spatial.transform").Rotation

SEQUENCES = [
    kind + i + j + k for kind in "sr" for i in "xyz" for j in "xyz" for k in "xyz" if i != j != k
]


def poles(sequence):
    return (0.0, math.pi) if sequence[1] == sequence[3] else (-math.pi / 2, math.pi / 2)


POLES = [(sequence, pole) for sequence in SEQUENCES for pole in poles(sequence)]


def scipy_name(sequence):
    return sequence[1:].upper() if sequence[0] == "r" else sequence[1:]


def from_euler(sequence, angles, degrees=False):
    return Rotation.from_euler(scipy_name(sequence), np.array(angles), degrees=degrees)


def random_rotations(count, seed=0):
    return Rotation.from_quat(np.random.default_rng(seed).normal(size=(count, 4)))


def between(first, second):
    """The angle in radians from each rotation to its partner."""
    return np.atleast_1d((first.inv() * second).magnitude())


def largest_step_deg(angles_deg, rotations):
    """The largest step of any angle between samples whose true rotation is under 10 degrees."""
    gentle = between(rotations[:-1], rotations[1:]) < math.radians(10)
    return np.abs(np.diff(angles_deg, axis=0))[gentle].max()
