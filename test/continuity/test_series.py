"""A series, worked out on arrays, is what the tracker gives sample by sample."""

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert
from rot_bridge.continuity.series import Series
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.settings.stream import Settings
from test.support.motion import eventful, track
from test.support.oracle import SEQUENCES


@pytest.mark.parametrize("continuity", ["continuous", "smooth", "unwrapped", "principal"])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_series_in_any_parts_is_what_the_tracker_gives(sequence, continuity):
    random = np.random.default_rng(list(f"{sequence} {continuity}".encode()))
    poses, settings = eventful(random, sequence, 1200), Settings(sequence, True, continuity)
    parts = np.split(poses, np.sort(random.integers(len(poses), size=4)))
    expected = track(poses.tolist(), sequence, continuity=continuity)
    tracker = Tracker(settings)
    found = [Series(part, settings).track(tracker) for part in parts if len(part)]
    assert np.abs(np.vstack(found) - expected).max() < 1e-9


def test_a_bad_row_late_in_a_series_is_named():
    poses = np.tile([0.0, 0, 0, 1], (40_000, 1))
    poses[35_000] = 0
    with pytest.raises(ValueError, match="index 35000"):
        convert(poses, "quaternion", "rpy", continuous=True)


def test_a_long_series_keeps_its_turns_and_its_side_of_the_pole():
    angles = np.outer(np.arange(30_000), [0.36, 0.018, -0.54])
    poses = convert(angles, "rpy", "quaternion", degrees=True)
    found = convert(poses, "quaternion", "rpy", degrees=True, continuous=True)
    update = EulerTracker(degrees=True).update
    assert np.abs(found - [update(pose) for pose in poses]).max() < 1e-9
    assert found[-1] == pytest.approx(angles[-1])
