import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.settings.stream import Settings
from test.support.data import rpy
from test.support.oracle import POLES, SEQUENCES, Rotation, between, from_euler, poles
from test.support.properties import for_all, st


def powers_of_ten(low, high):
    return st.builds(lambda sign, e: sign * 10**e, st.sampled_from([-1, 1]), st.floats(low, high))


turn = st.floats(-math.pi, math.pi)
near_pole = st.tuples(turn, st.just(0.0) | powers_of_ten(-16, 0), turn)
component = powers_of_ten(-300, 300) | st.sampled_from([0.0, 5e-324, 1.7e308, math.inf, math.nan])
modes = st.sampled_from(["continuous", "unwrapped", "principal"])


@for_all(
    st.sampled_from(POLES),
    st.lists(near_pole, min_size=2, max_size=12),
    modes,
    st.sampled_from([(0, 0), (0, 5), (0.5, 5), (5, 5), (2, 90)]),
    st.sampled_from(["body", "world"]),
    examples=1000,
)
def test_the_error_near_a_pole_is_bounded_and_truly_reported(where, path, mode, lock, hold):
    (sequence, pole), (tolerance, band) = where, lock
    tracker = Tracker(Settings(sequence, False, mode, tolerance, band, hold))
    last, never_left = None, True
    for first, offset, third in path:
        rotation = from_euler(sequence, [first, pole + offset, third])
        angles = np.array(tracker.update(tuple(rotation.as_quat())))
        (error,) = between(from_euler(sequence, angles), rotation)
        assert error == pytest.approx(tracker.lock_error_rad, abs=1e-12)
        assert error < 1e-12 + (math.radians(tolerance) if mode == "continuous" else 0)
        assert tracker.lock_distance_rad == pytest.approx(abs(offset), abs=1e-14)
        # Promise 2 allows one step to the principal solution, on the first way out of the band.
        leaves_band = never_left and tracker.lock_distance_rad >= tracker.band_rad
        never_left &= not leaves_band
        is_continuous = last is not None and mode != "principal" and not tracker.jumps
        if is_continuous and np.abs(angles - last).max() > math.pi + 1e-12:
            assert leaves_band
            turns = (angles - convert(rotation.as_quat(), "quaternion", sequence)) / math.tau
            assert turns == pytest.approx(turns.round(), abs=1e-9)
        last = angles


@for_all(st.sampled_from(SEQUENCES), st.lists(st.tuples(*[component] * 4), max_size=12), modes)
def test_extreme_components_give_no_nan_and_spoil_nothing(sequence, quaternions, mode):
    tracker = EulerTracker(sequence, continuity=mode)
    for q in quaternions:
        if all(map(math.isfinite, q)) and any(q):
            rotation = Rotation.from_quat(np.divide(q, max(map(abs, q))))
            assert between(from_euler(sequence, tracker.update(q)), rotation) <= math.radians(0.5)
        else:
            with pytest.raises(ValueError, match=r"finite|non-zero"):
                tracker.update(q)
    good = rpy(25, 35, 45)
    assert between(from_euler(sequence, tracker.update(good)), Rotation.from_quat(good)) < 1e-12


@pytest.mark.parametrize("seed", range(300))
def test_spins_with_losses_and_glitches_lose_no_turn(seed):
    """Each event is some runs of lost samples, then a glitch: one wrong value, or many.

    By rare chance a glitch passes for motion, a documented limit. So the cases come from seeds
    alone: those of Hypothesis change with the modules that happen to be imported.
    """
    rng = np.random.default_rng(seed)
    sequence, axis, held = SEQUENCES[seed % 24], rng.integers(3), rng.integers(2)
    speed = rng.choice([rng.uniform(-150, 150), 30 * rng.integers(-5, 6)], p=[0.7, 0.3])
    events = [
        (rng.integers(1, 13, rng.integers(7)), rng.choice([1, 2, 100, *rng.integers(1, 101, 4)]))
        for _ in range(rng.integers(1, 5))
    ]
    tracker = EulerTracker(sequence, degrees=True)
    start = np.array([20, math.degrees(poles(sequence)[0]) + 65, -50])
    count = 0

    def truth(number):
        return start + np.eye(3)[axis] * speed * number

    def attitude(number):
        return from_euler(sequence, truth(number), True)

    def good(*steps):
        nonlocal count
        for step in steps:
            count += step
            angles = tracker.update(attitude(count).as_quat())
        assert angles == pytest.approx(truth(count), abs=1e-6)

    def corrupt(before, after):
        """Far from the samples on either side, and across the spin, so that it is no motion."""
        spin = (attitude(1) * attitude(0).inv()).as_rotvec()
        while True:
            wrong = Rotation.from_quat(rng.normal(size=4))
            turns = [(wrong * each.inv()).as_rotvec() for each in (before, after)]
            sizes = np.linalg.norm(turns, axis=1)
            if min(sizes) > 1.6 and all(abs(turns @ spin) <= 0.9 * sizes * np.linalg.norm(spin)):
                return wrong.as_quat()

    good(0, 1, 1)
    for losses, length in events:
        good(*(n for n in losses if abs(n * speed) <= 150), 1, 1, 1)
        edge = corrupt(attitude(count), attitude(count + length + 1))
        for index in range(length):
            tracker.update(edge if held or index in (0, length - 1) else rng.normal(size=4))
        good(length + 1)
        good(1, 1, 1)
