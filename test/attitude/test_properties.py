import math

import numpy as np
import pytest

from rot_bridge import EulerTracker
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.settings.stream import Settings
from test.support.data import rpy
from test.support.oracle import POLES, SEQUENCES, Rotation, between, from_euler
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
    last = None
    for first, offset, third in path:
        rotation = from_euler(sequence, [first, pole + offset, third])
        angles = np.array(tracker.update(rotation.as_quat()))
        (error,) = between(from_euler(sequence, angles), rotation)
        assert error == pytest.approx(tracker.lock_error_rad, abs=1e-12)
        assert error < 1e-12 + (math.radians(tolerance) if mode == "continuous" else 0)
        assert tracker.lock_distance_rad == pytest.approx(abs(offset), abs=1e-14)
        if last is not None and mode != "principal" and not tracker.jumps:
            assert np.abs(angles - last).max() <= math.pi + 1e-12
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
