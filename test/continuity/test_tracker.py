import math

import numpy as np
import pytest

from rot_bridge import EulerTracker
from test.support.data import rpy
from test.support.motion import track, with_noise
from test.support.oracle import Rotation, between, from_euler
from test.support.stream import Rig


@pytest.mark.parametrize("continuity", ["continuous", "unwrapped"])
@pytest.mark.parametrize(
    ("yaws", "expected"),
    [
        ([179, -179, 179], [179, 181, 179]),
        ([175, -175], [175, 185]),
        ([10, 10, -169.7, 10.6], [10, 10, -169.7, 10.6]),
        ([10, -169.7, 10.6, -169, 11], [10, -169.7, 10.6, -169, 11]),
        ([202, 21, 22, 198, 19], [-158, 21, 22, -162, 19]),
        ([10, 130, -110, 11], [10, 130, 250, 371]),
        ([0, 90, 180, 270, 360, 450], [0, 90, 180, 270, 360, 450]),
        ([0, 100, 100, -160, -95, 101], [0, 100, 100, 200, 265, 101]),
    ],
)
def test_yaw_across_180_and_through_glitches(yaws, expected, continuity):
    angles = track([rpy(yaw=yaw) for yaw in yaws], continuity=continuity)
    assert angles[:, 2] == pytest.approx(expected)


def test_a_corrupt_sample_inside_the_band_leaves_no_flip():
    angles = track([rpy(0, 45, 0), rpy(-67, 87, -122), rpy(0, 45, 0)])
    assert angles[-1] == pytest.approx([0, 45, 0], abs=1e-9)


def test_a_jump_that_lasts_is_data_and_not_undone():
    yaws = [10] + [-169.7] * 101 + [10.6]
    assert track([rpy(yaw=yaw) for yaw in yaws])[-1, 2] == pytest.approx(-349.4)


@pytest.mark.parametrize(
    ("continuity", "yaw"), [("continuous", 1080), ("unwrapped", 1080), ("principal", 0)]
)
def test_three_turns_left(continuity, yaw):
    angles = track([rpy(yaw=each) for each in range(0, 1081, 10)], continuity=continuity)
    assert angles[-1] == pytest.approx([0, 0, yaw], abs=1e-9)


def test_pitch_carries_on_past_90():
    path = [rpy(pitch=pitch) for pitch in (89, 91, 100)]
    assert track(path) == pytest.approx(np.array([[0, 89, 0], [0, 91, 0], [0, 100, 0]]), abs=1e-9)
    assert track(path, continuity="principal")[1] == pytest.approx([180, 89, 180])
    assert np.abs(track(path, continuity="unwrapped")[1]) == pytest.approx([180, 89, 180])


def test_a_sign_flip_changes_nothing():
    q = np.array(rpy(10, 20, 30))
    assert track([q, -q, q]) == pytest.approx(np.array([[10, 20, 30]] * 3))


@pytest.mark.parametrize(
    ("quaternion", "sequence", "expected", "tolerance"),
    [
        ((0, 0.70710678, 0, 0.70710678), "rpy", (0, 90, 0), 1e-9),
        (np.float32([0, 0.70710678, 0, 0.70710678]), "rpy", (0, 90, 0), 1e-9),
        (rpy(0, 90, 30), "rpy", (0, 90, 30), 1e-9),
        (rpy(0, 89.8, 30), "rpy", (0, 89.8, 30), 1e-9),
        ((0.0381, 0.1893, 0.2393, 0.9515), "rpy", (10, 20, 30), 0.01),
        ((0.0381, 0.1893, 0.2393, 0.9515), "ZYX", (30, 20, 10), 0.01),
        ((0.0381, 0.1893, 0.2393, 0.9515), "321", (30, 20, 10), 0.01),
    ],
)
def test_first_samples(quaternion, sequence, expected, tolerance):
    assert track([quaternion], sequence)[0] == pytest.approx(expected, abs=tolerance)


def test_a_half_loop_and_a_half_roll_read_180_180_0():
    path = [rpy(pitch=p) for p in range(181)] + [rpy(roll, 180) for roll in range(181)]
    assert track(path)[-1] == pytest.approx([180, 180, 0], abs=1e-9)


@pytest.mark.parametrize(("hold", "expected"), [("body", [0, 90, 40]), ("world", [-40, 90, 0])])
def test_the_angle_that_is_not_held_carries_a_turn_on_the_pole(hold, expected):
    angles = track([rpy(0, 90, yaw) for yaw in range(41)], lock_hold=hold)
    assert angles[-1] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ((0, 0, 0, 0), "non-zero"),
        ((math.nan, 0, 0, 1), "finite"),
        ((0, math.inf, 0, 1), "finite"),
        ((0, 0, 1), r"four numbers.*\(0, 0, 1\)"),
        ("abcd", "four numbers"),
        (None, "four numbers"),
    ],
)
def test_bad_input_raises_and_keeps_the_turn_count(bad, message):
    tracker = EulerTracker(degrees=True)
    tracker.update(rpy(yaw=179))
    with pytest.raises(ValueError, match=message):
        tracker.update(bad)
    assert tracker.update(rpy(yaw=-179))[2] == pytest.approx(181)


def test_a_million_turns_lose_no_precision():
    tracker = EulerTracker()
    fifths = [rpy(10, 20, 72 * step) for step in range(1, 6)]
    for _ in range(1_000_000):
        for q in fifths:
            angles = tracker.update(q)
    assert angles[2] == pytest.approx(1e6 * math.tau, abs=1e-6)
    assert between(from_euler("sxyz", angles), Rotation.from_quat(fifths[-1])) < 1e-8


@pytest.mark.parametrize("distance", [0.3, 0.5, 1, 2.5, 4, 4.9])
def test_the_error_allowed_tapers_to_nothing_at_the_edge_of_the_band(distance):
    path = [rpy(0, 90 - distance, 0), rpy(80, 90 - distance, 80)]
    held = from_euler("sxyz", track(path)[-1], True)
    (error,) = np.degrees(between(held, Rotation.from_quat(path[-1])))
    assert 0 < error <= 0.5 * (1 - distance / 5) + 1e-9


@pytest.mark.parametrize("continuity", ["continuous", "unwrapped"])
@pytest.mark.parametrize("length", [15, 90, 100])
def test_a_long_glitch_leaves_no_offset(length, continuity):
    yaws = [10] + [-169.7] * length + [10.6]
    assert track([rpy(yaw=y) for y in yaws], continuity=continuity)[-1, 2] == pytest.approx(10.6)


def test_of_a_fast_spin_only_the_first_step_is_a_jump():
    rig = Rig()
    for yaw in range(0, 2000, 100):
        rig.feed(None, yaw)
    assert rig.values["jumps"] == 1


def test_a_fast_spin_with_a_wobble_is_followed_even_after_a_jump():
    path = [(0, 0, 0)] * 3 + [(120, 0, 0)] * 3
    path += [(120 + 3 * math.sin(n), 3 * math.cos(n), 100 * n) for n in range(1, 60)]
    angles = track([rpy(*each) for each in path])
    assert np.diff(angles[-50:, 2]) == pytest.approx(100)


@pytest.mark.parametrize("speed", [36, 100])
def test_repeated_values_before_a_loss_take_no_turn_out_of_a_spin(speed):
    kept = np.flatnonzero(np.random.default_rng(0).random(400) > (0.25 if speed < 50 else 0))
    kept = kept[: np.argmax(np.r_[np.diff(kept), 9] > 4)]
    yaws = np.repeat(speed * (kept - kept[0]), 2)
    assert track([rpy(yaw=yaw) for yaw in yaws])[-1, 2] == pytest.approx(yaws[-1])
    assert len(yaws) > 100


@pytest.mark.parametrize("continuity", ["continuous", "smooth"])
@pytest.mark.parametrize(
    ("sequence", "start", "axis"), [("313", rpy(), [0, 1, 0]), ("rpy", rpy(pitch=90), [0, 0, 1])]
)
def test_a_sideways_lean_off_the_pole_takes_no_half_turn_step(sequence, start, axis, continuity):
    lean = np.radians(np.r_[np.zeros(20), np.linspace(0, 30, 300)])
    path = Rotation.from_quat(start) * Rotation.from_rotvec(np.outer(lean, axis))
    for seed in range(25):
        angles = track(with_noise(path, seed), sequence, continuity=continuity)
        assert np.abs(np.diff(angles, axis=0)).max() < 60


@pytest.mark.parametrize("circled", [720, -720, 1080])
def test_the_step_out_of_a_start_by_the_pole_keeps_the_turns(circled):
    circling = [rpy(turn, 88, turn) for turn in np.linspace(0, circled, 400)]
    angles = track(circling + [rpy(pitch=pitch) for pitch in np.arange(88, 120, 0.5)])
    assert np.abs(np.diff(angles, axis=0)).max() <= 190
    assert np.abs(angles[-1]) == pytest.approx([abs(circled), 119.5, abs(circled)])

    over_the_top = [rpy(turn, 92, turn) for turn in np.linspace(0, circled, 400)]
    angles = track(over_the_top + [rpy(pitch=pitch) for pitch in np.arange(92, -0.1, -0.5)])
    assert np.abs(np.diff(angles, axis=0)).max() <= 190
    assert (angles[-1] + 1) % 360 == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("continuity", ["continuous", "smooth", "unwrapped"])
@pytest.mark.parametrize("longest", [1, 4, 100])
def test_flipping_between_two_poses_adds_up_no_turns(longest, continuity):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        flipped = np.repeat(np.arange(1, 25) % 2, rng.integers(1, longest + 1, 24))
        yaws = 20 + 180 * flipped + rng.uniform(-3, 3, len(flipped))
        angles = track([rpy(10, -20, yaw) for yaw in yaws], continuity=continuity)
        for side in (0, 1):
            assert np.ptp(angles[flipped == side], axis=0).max() <= 6


def test_a_glitch_that_recurs_in_a_spin_is_given_near_the_present_turn():
    yaws = np.arange(0.0, 3000, 10)
    read = np.where(yaws % 360 == 100, -90, yaws)
    angles = track([rpy(yaw=yaw) for yaw in read])
    assert np.abs(angles[:, 2] - yaws).max() <= 190
