import math

import numpy as np
import pytest

from rot_bridge import convert
from test.support.oracle import (
    POLES,
    SEQUENCES,
    between,
    from_euler,
    poles,
    random_rotations,
    scipy_name,
)


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_principal_angles_agree_with_scipy(sequence):
    rotations = random_rotations(200)
    angles = convert(rotations.as_quat(), "quaternion", sequence)
    assert angles == pytest.approx(rotations.as_euler(scipy_name(sequence)), abs=1e-11)


@pytest.mark.parametrize(("sequence", "pole"), POLES)
def test_exact_at_every_distance_from_the_pole(sequence, pole):
    offsets = np.outer([1, -1], np.logspace(-16, 0, 65)).ravel()
    given = np.random.default_rng(1).uniform(-math.pi, math.pi, (len(offsets), 3))
    given[:, 1] = pole + offsets
    rotations = from_euler(sequence, given)
    angles = convert(rotations.as_quat(), "quaternion", sequence)
    assert between(from_euler(sequence, angles), rotations).max() < 1e-12
    low, high = poles(sequence)
    assert np.abs(angles[:, ::2]).max() <= math.pi
    assert low <= angles[:, 1].min() <= angles[:, 1].max() <= high


@pytest.mark.parametrize(("sequence", "pole"), POLES)
def test_at_exact_lock_the_body_angle_is_zero(sequence, pole):
    angles = convert(from_euler(sequence, [0.4, pole, 1.1]).as_quat(), "quaternion", sequence)
    assert angles[2 if sequence[0] == "r" else 0] == 0


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_minus_180_is_given_as_plus_180(sequence):
    middle = math.degrees(poles(sequence)[0]) + 40
    for given, expected in [([-180, 10], [180, 10]), ([10, -180], [10, 180])]:
        angles = convert([given[0], middle, given[1]], sequence, sequence, degrees=True)
        assert angles[::2] == pytest.approx(expected)
