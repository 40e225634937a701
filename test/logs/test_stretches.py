"""Calm stretches change nothing: not a row, a count or a warning."""

import re
from itertools import product

import numpy as np
import pytest

from rot_bridge import convert
from rot_bridge.stream.stream import Stream
from test.support import bags
from test.support.command import log
from test.support.motion import eventful
from test.support.oracle import SEQUENCES

CASES = list(product(SEQUENCES, ["continuous", "smooth", "unwrapped", "principal"]))
ROWS = 1200
FLAGS = [
    "",
    "--degrees --lock-hold world",
    "--lock-band-deg 0 --lock-tolerance-deg 0",
    "--zero pose --zero-after-s 1",
    "--invert --input-frames ned_frd --mount-rpy-deg 10,20,30",
    "--max-rate-hz 7",
    "--stamp receive --lock-band-deg 20",
]


def spoiled(random, poses, times=None, lasting=ROWS):
    """Return times and quaternions, of which some are bad."""
    count = len(poses)
    if times is None:
        times = np.arange(count) * random.choice([0.001, 0.01, 0.1, 0.8])
    for start in random.integers(count, size=3):
        off_s = random.choice([-50, -1.1, -0.3, 0.7, 9])
        times[start : start + random.choice([1, 2, lasting])] += off_s
    start = random.integers(count)
    times[start : start + count // 30] = times[start]
    for row in random.integers(count, size=3):
        poses[row] *= random.choice([0, np.nan, 1.005])
    return times + 300, poses


def write(path, times, poses):
    np.savetxt(path, np.column_stack([times, poses]), "%.15g", ",", header="time_s,qx,qy,qz,qw")
    return path


@pytest.fixture
def both_ways(monkeypatch):
    """Check that a run is the same if its stream wants every row. Return the share that it got."""
    fed, update = [], Stream.update
    monkeypatch.setattr(Stream, "update", lambda *given: fed.append(1) or update(*given))

    def compare(*arguments):
        quick, count = log(*arguments), len(fed)
        monkeypatch.setattr(Stream, "can_glide", lambda *_: False)
        slow = log(*arguments)
        assert (quick.status, quick.times) == (slow.status, slow.times)
        assert np.abs(quick.angles - slow.angles).max() < 1e-9
        assert re.sub(r"(\.\d{6})\d+", r"\1", quick.err) == re.sub(r"(\.\d{6})\d+", r"\1", slow.err)
        return count / (len(fed) - count)

    return compare


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)))
def test_a_table_in_any_sequence_and_continuity(tmp_path, both_ways, seed, case):
    random, (sequence, continuity) = np.random.default_rng(seed), case
    path = write(tmp_path / "a.csv", *spoiled(random, eventful(random, sequence, ROWS)))
    flags = FLAGS[seed % len(FLAGS)].split()
    assert both_ways(path, "--sequence", sequence, "--continuity", continuity, *flags) < 1


@pytest.mark.parametrize("seed", [*range(26), 155, 742, 876, 1775])
def test_a_pair_whose_sides_each_have_their_faults(tmp_path, both_ways, seed):
    """They have different rates, and may both go back in time at once."""
    random, paths = np.random.default_rng(seed), []
    back_s = random.choice([0, 0, 0.5, 3, 50])
    for name, rate_hz in ("a", random.choice([60, 100])), ("b", random.choice([12, 50, 100, 200])):
        times = np.arange(28 * rate_hz) / rate_hz + random.choice([0, 0.0013, 0.4])
        times, poses = spoiled(random, eventful(random, "sxyz", len(times)), times, lasting=2)
        times[times > 320] -= back_s
        kept = np.abs(times - random.uniform(300, 328)) > random.choice([0, 0.2, 0.7])
        paths.append(write(tmp_path / name, times[kept], poses[kept]))
    flags = FLAGS[seed % len(FLAGS)].split()
    assert both_ways(paths[0], "--reference", paths[1], *flags)


@pytest.mark.parametrize("seed", range(10))
def test_an_imu_with_its_witnesses_and_a_stray_frame(tmp_path, both_ways, seed):
    random = np.random.default_rng(seed)
    stamps, poses = spoiled(random, eventful(random, "sxyz", ROWS))
    stamps[random.integers(ROWS) :][:60] = 0
    stray = random.integers(ROWS)
    lead = 2048 - random.integers(ROWS)  # Calm rows, so that a block ends among the others.
    stamps = np.r_[stamps[0] - np.arange(lead, 0, -1) / 100, stamps]
    poses, stray = np.vstack([poses[:1]] * lead + [poses]), stray + lead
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


@pytest.mark.parametrize("flags", [[], ["--max-rate-hz", 5], ["--reference", "b.csv"]])
def test_nor_do_they_with_unreadable_rows_thinning_or_a_reference(
    tmp_path, monkeypatch, both_ways, flags
):
    monkeypatch.chdir(tmp_path)
    poses = convert(
        np.outer(np.arange(5000), [0.36, 0.18, 0.54]), "rpy", "quaternion", degrees=True
    )
    write("b.csv", np.arange(5000) / 70, poses[::-1])
    poses[::30] = np.nan
    path = write(tmp_path / "a.csv", np.arange(5000) / 100, poses)
    path.write_text(path.read_text().replace("nan", "", 200))
    assert both_ways(path, *flags) < 0.1


@pytest.mark.parametrize("fault", ["late", "gap"])
def test_a_pair_needs_the_reference_that_a_stretch_has_passed(tmp_path, both_ways, fault):
    times = 100 + np.arange(1500) / 100
    poses = convert(np.c_[np.sin(times), np.cos(3 * times), times], "rpy", "quaternion")
    own, kept = times.copy(), np.ones(1500, bool)
    if fault == "late":
        own[1000] -= 0.895
    else:
        kept[1000:1010] = False
    paths = write(tmp_path / "a", own, poses[::-1]), write(tmp_path / "b", times[kept], poses[kept])
    assert both_ways(paths[0], "--reference", paths[1], "--max-gap-s", 0.05) < 0.2


@pytest.mark.parametrize("unfilled", ["orientation", "gyro"])
def test_what_a_driver_leaves_unfilled_is_found_within_a_stretch(tmp_path, both_ways, unfilled):
    times = np.arange(1500) / 100
    if unfilled == "gyro":  # It turns, and is back by the end.
        yaws, gyro = np.sin(np.pi * np.clip(times - 5, 0, 5) / 5), (0, 0, 0)
    else:
        yaws, gyro = np.where((times > 5) & (times < 10), 0, 0.5 * times + 0.1), (0, 0, 0.5)
    poses = convert(np.outer(yaws, [0, 0, 1]), "rpy", "quaternion")
    messages = [
        (1 + t, "/imu", bags.imu(1 + t, q, (0, 0, 9.8), gyro))
        for t, q in zip(times, poses, strict=True)
    ]
    assert both_ways(bags.write(tmp_path / "run", messages)) < 0.6


def test_a_restart_beyond_the_pole_is_no_swing(tmp_path):
    poses = convert(np.outer(np.arange(60, 119, 0.1), [0, 1, 0]), "rpy", "quaternion", True)
    run = log(write(tmp_path / "a.csv", np.arange(590) % 450 / 100, poses), "--degrees")
    assert run.angles[[449, 450], 1] == pytest.approx([104.9, 75])
    assert "swung" not in run.err
