"""The heading of a body that points nearly straight up or down."""

import numpy as np
import pytest

from test.support.data import rpy
from test.support.oracle import Rotation, from_euler, random_rotations
from test.support.stream import Rig, headings_deg


def headings(quaternions):
    return np.array(headings_deg(map(Rig().record, np.array(quaternions).tolist())))


def apart(first, second):
    return np.abs((first - second + 180) % 360 - 180)


@pytest.mark.parametrize("count", [200, 2000])
@pytest.mark.parametrize("start", ["level", "vertical"])
@pytest.mark.parametrize("pitch", [90, -90])
def test_a_wobbling_gimbal_keeps_its_heading_as_it_pans(pitch, start, count):
    time = np.linspace(0, 1, count)
    tipped = np.minimum(1, 3 * time) if start == "level" else np.ones(count)
    yaw = 30 + 200 * time
    aimed = from_euler("sxyz", np.column_stack([0 * time, pitch * tipped, yaw]), True)
    for seed in range(10):
        rng = np.random.default_rng(seed)
        phases = 2 * np.pi * (np.outer(time, rng.uniform(2, 12, 3)) + rng.random(3))
        wobbling = aimed * Rotation.from_rotvec(np.radians(3) * np.sin(phases))
        assert apart(headings(wobbling.as_quat()), 90 - yaw).max() <= 10


def test_it_is_exact_beyond_20_degrees_from_the_vertical_whatever_came_before():
    rotations = random_rotations(3000)
    east, north, up = rotations.apply([1, 0, 0]).T
    error = apart(headings(rotations.as_quat()), np.degrees(np.arctan2(east, north)))
    assert error[np.abs(up) < np.cos(np.radians(20))].max() < 1e-9


@pytest.mark.parametrize("pitch", [84, -80, 60])
def test_a_first_pose_that_is_clear_of_the_vertical_is_exact(pitch):
    assert headings([rpy(50, pitch, 20)] * 3) == pytest.approx(70)


def test_it_turns_round_once_the_nose_is_well_over_the_top_and_does_not_flicker():
    pitches = [80, 90.2, 99, 101, 99, 101, 120]
    expected = [90, 90, 90, 270, 270, 270, 270]
    assert headings([rpy(pitch=pitch) for pitch in pitches]) == pytest.approx(expected)


@pytest.mark.parametrize("approach", [0, 1, 200])
@pytest.mark.parametrize(("roll", "pitch"), [(0, -90), (0, 90), (40, 90)])
def test_it_is_steady_at_the_pole(roll, pitch, approach):
    path = [rpy(roll, each, 0) for each in np.linspace(0, pitch, approach, endpoint=False)]
    noise = Rotation.from_rotvec(np.random.default_rng(0).normal(0, np.radians(0.05), (500, 3)))
    resting = (Rotation.from_quat(rpy(roll, pitch, 0)) * noise).as_quat()
    found = headings([*path, *resting])[approach:]
    assert found == pytest.approx(90 if approach else 90 + roll, abs=1)
