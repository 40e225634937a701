"""Calm stretches change nothing: not a row, a count or a warning."""

import re
from itertools import product

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert
from rot_bridge.continuity.series import Series
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.logs import merge
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.stream import Stream
from test.support import bags
from test.support.command import log

CASES = list(product(SEQUENCES, ["continuous", "smooth", "unwrapped", "principal"]))
ROWS = 1200
FLAGS = [
    "",
    "--degrees --lock-hold world",
    "--lock-band-deg 0 --lock-tolerance-deg 0",
    "--zero pose --zero-after-s 1",
    "--invert --input-frames ned_frd --mount-rpy-deg 10,20,30",
]


def motion(random, sequence):
    """Spins, rests and passes of the pole, with glitches, lasting jumps and repeated values."""
    speeds = random.normal(size=(8, 3)) * random.choice([0, 0.002, 0.01, 0.04], (8, 1))
    angles = random.uniform(-3, 3, 3) + np.cumsum(np.repeat(speeds, ROWS // 8, axis=0), axis=0)
    angles[:, 1] += SEQUENCES[sequence].poles[0] - angles[random.integers(ROWS), 1]
    poses = compose(convert(angles, sequence, "quaternion"), [*random.normal(0, 0.01, 3), 1])
    for start in random.integers(ROWS, size=4):
        part = poses[start : start + random.choice([1, 2, 30, 101, 150, ROWS])]
        kind = random.integers(3)
        if kind == 0:
            part[:] = compose(part, random.normal(size=4))
        elif kind == 1:
            part[:3] = convert(random.normal(size=(3, 4)), "quaternion", "quaternion")[: len(part)]
        else:
            part[:] = part[np.arange(len(part)) // 7 * 7]
    return poses * random.choice([-1, 1], (ROWS, 1), p=[0.02, 0.98])


def spoiled(random, poses):
    """Return times and quaternions, of which some are bad."""
    times = 100 + np.arange(ROWS) * random.choice([0.001, 0.01, 0.1])
    for start in random.integers(ROWS, size=3):
        times[start : start + random.choice([1, 2, ROWS])] += random.choice(
            [-50, -1.1, -0.3, 0.7, 9]
        )
    start = random.integers(ROWS)
    times[start : start + 40] = times[start]
    for row in random.integers(ROWS, size=3):
        poses[row] *= random.choice([0, np.nan, 1.005])
    return times + 200, poses


@pytest.fixture
def both_ways(monkeypatch):
    """Check that a run is the same if its stream wants every row. Return the share that it got."""
    fed, update = [], Stream.update
    monkeypatch.setattr(Stream, "update", lambda *given: fed.append(1) or update(*given))

    def compare(*arguments):
        quick, count = log(*arguments), len(fed)
        monkeypatch.setattr(Stream, "lull", lambda *_: None)
        slow = log(*arguments)
        assert (quick.status, quick.times) == (slow.status, slow.times)
        assert np.abs(quick.angles - slow.angles).max() < 1e-9
        assert re.sub(r"(\.\d{6})\d+", r"\1", quick.err) == re.sub(r"(\.\d{6})\d+", r"\1", slow.err)
        return count / (len(fed) - count)

    return compare


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)))
def test_a_table_in_any_sequence_and_continuity(tmp_path, both_ways, seed, case):
    random, (sequence, continuity) = np.random.default_rng(seed), case
    table = np.column_stack(spoiled(random, motion(random, sequence)))
    np.savetxt(tmp_path / "a.csv", table, "%.15g", ",", header="time_s,qx,qy,qz,qw")
    flags = FLAGS[seed % len(FLAGS)].split()
    assert both_ways(tmp_path / "a.csv", "--sequence", sequence, "--continuity", continuity, *flags)


@pytest.mark.parametrize("seed", range(10))
def test_an_imu_with_its_witnesses_and_a_stray_frame(tmp_path, monkeypatch, both_ways, seed):
    random = np.random.default_rng(seed)
    monkeypatch.setattr(merge, "_ROWS_AT_ONCE", random.integers(150, 500))
    stamps, poses = spoiled(random, motion(random, "sxyz"))
    stamps[random.integers(ROWS) :][:60] = 0
    stray = random.integers(ROWS)
    messages = [
        (1 + n / 100, "/imu", bags.imu(t, q, (0, 0, 9.8), (0, 0, 0.1), "b" if n == stray else "a"))
        for n, (t, q) in enumerate(zip(stamps, poses, strict=True))
    ]
    assert both_ways(bags.write(tmp_path / "run", messages), "--only-frame", "a") < 1


@pytest.mark.parametrize("form", ["quaternion", "rpy"])
def test_few_rows_of_a_calm_table_go_through_the_stream(tmp_path, both_ways, form):
    angles = np.outer(np.arange(5000), [0.01, 0.005, 0.2])
    values = convert(angles, "rpy", form, degrees=True)
    header = "time_s,qx,qy,qz,qw" if form == "quaternion" else "time_s,roll,pitch,yaw"
    table = np.column_stack([np.arange(5000) / 100, values])
    np.savetxt(tmp_path / "a.csv", table, "%.15g", ",", header=header)
    assert both_ways(tmp_path / "a.csv", "--input-representation", form, "--input-degrees") < 0.1


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)))
def test_a_series_in_any_parts_is_what_the_tracker_gives(seed, case):
    random, settings = np.random.default_rng(seed), Settings(case[0], True, case[1])
    poses = motion(random, case[0])
    series, tracker = Series(settings), Tracker(settings)
    parts = np.split(poses, np.sort(random.integers(ROWS, size=4)))
    expected = [tracker.update(tuple(pose)) for pose in poses.tolist()]
    assert np.abs(np.vstack(list(map(series.extend, parts))) - expected).max() < 1e-9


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
