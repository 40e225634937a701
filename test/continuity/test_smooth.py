"""``continuity: smooth`` is calm at any sample rate, and keeps its bounds."""

import numpy as np
import pytest

from rot_bridge import EulerTracker
from test.support.data import rpy
from test.support.motion import nose_up_and_back, track, with_noise
from test.support.oracle import POLES, SEQUENCES, between, from_euler, largest_step_deg, poles
from test.support.poses import NEAR_LOCK

both_holds = pytest.mark.parametrize("hold", ["body", "world"])


def smooth(poses, sequence="sxyz", **settings):
    return track(poses, sequence, continuity="smooth", **settings)


def error_deg(angles, rotations, sequence="sxyz"):
    return np.degrees(between(from_euler(sequence, angles, True), rotations))


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_it_comes_back_level_from_a_hand_like_pass(sequence):
    for seed in range(15):
        rotations = nose_up_and_back(seed, sequence)
        angles = smooth(rotations, sequence)
        assert angles[-1] == pytest.approx(angles[0], abs=10)
        assert np.abs(angles[:, 0 if sequence[0] == "s" else 2]).max() < 60
        assert error_deg(angles, rotations, sequence).max() <= 5


@pytest.mark.parametrize("noise_deg", [0, 0.05])
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 44, 65, 88])
def test_a_faster_sensor_swings_no_faster(seed, noise_deg):
    def largest_step_in_20_ms(rate_hz):
        angles = smooth(with_noise(nose_up_and_back(seed, count=8 * rate_hz), seed, noise_deg))
        assert np.abs(angles[:, 0]).max() < 60
        samples = rate_hz // 50
        return np.abs(angles[samples:] - angles[:-samples]).max()

    assert largest_step_in_20_ms(1000) <= 1.5 * largest_step_in_20_ms(50)


@both_holds
@pytest.mark.parametrize(("sequence", "pole"), POLES)
def test_it_is_within_5_degrees_near_a_pole_and_exact_beyond_20(sequence, pole, hold):
    rng = np.random.default_rng(3)
    offsets = 25 * np.sin(np.linspace(0, 12, 500))
    first, third = rng.normal(0, 15, (2, 500)).cumsum(axis=1)
    path = np.column_stack([first, np.degrees(pole) + offsets, third])
    rotations = from_euler(sequence, path, True)
    error = error_deg(smooth(rotations, sequence, lock_hold=hold), rotations, sequence)
    assert 3 < error.max() <= 5
    assert error[np.abs(offsets) > 20].max() < 1e-10


@both_holds
@pytest.mark.parametrize("distance", [3.1, 5, 10, 19])
@pytest.mark.parametrize("sequence", ["sxyz", "rzxz"])
def test_a_still_pose_settles_on_its_exact_angles(sequence, distance, hold):
    middle = np.degrees(poles(sequence)[1]) - distance
    path = [[40, middle + 1, -10]] + [[10, middle, 20]] * 1000
    angles = smooth(from_euler(sequence, path, True), sequence, lock_hold=hold)
    assert np.abs(angles[1] - path[1]).max() > 1, "the hold should have been at work"
    assert angles[-1] == pytest.approx(path[-1], abs=0.01)


def test_neither_noise_nor_a_slow_drift_keeps_a_pose_from_settling():
    path = np.vstack([[40, 83, 0], np.linspace([10, 82, 0], [10, 81.8, 0], 1500)])
    for noise_deg in (0, 0.05):
        angles = smooth(with_noise(from_euler("sxyz", path, True), 0, noise_deg))
        assert angles[-1] == pytest.approx(path[-1], abs=0.5)


@pytest.mark.parametrize("pitch", [90, 88])
def test_nothing_wanders_at_rest_by_the_pole(pitch):
    path = [[0, 90, 0]] + [[70, pitch, 70]] * 3000
    angles = smooth(with_noise(from_euler("sxyz", path, True)))
    assert np.ptp(angles[1:], axis=0).max() < 1


def test_a_reset_leaves_no_trace():
    path = [rpy(roll, 80, 0) for roll in range(0, 90, 3)]
    tracker = EulerTracker(degrees=True, continuity="smooth")
    for q in path:
        tracker.update(q)
    tracker.reset()
    assert np.array_equal([tracker.update(q) for q in path], smooth(path))


def test_it_ignores_the_lock_settings():
    path = nose_up_and_back(0)
    assert np.array_equal(smooth(path, lock_tolerance_deg=9, lock_band_deg=1), smooth(path))


@pytest.mark.parametrize(
    ("name", "by_default", "smoothed"),
    [
        ("x-IMU conjugated", 53, 15),
        ("x-IMU", 30, 16),
        ("KITTI", 87, 11),
        ("rocket", 25, 21),
        ("EuRoC", 9, 3),
    ],
)
def test_the_largest_step_on_real_motion(name, by_default, smoothed):
    rotations = NEAR_LOCK[name]()
    angles = smooth(rotations)
    assert largest_step_deg(angles, rotations) <= smoothed
    assert smoothed < largest_step_deg(track(rotations), rotations) <= by_default
    assert error_deg(angles, rotations).max() <= 5
