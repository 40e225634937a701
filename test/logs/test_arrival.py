"""Pairs, TF and rates in bags whose time is awkward."""

from pathlib import Path

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES
from test.support import bags
from test.support.command import log
from test.support.data import rpy


def sample(name, flags):
    return log(SAMPLES / f"{name}.mcap", "--degrees", *flags.split())


def rates(run):
    return np.array([row[4:] for row in run.rows if row[4]], dtype=float)


@pytest.mark.parametrize(
    ("name", "flags", "least_rows"),
    [
        ("starts_after_reset", "--topic /est --reference /truth", 45),
        ("dies_before_reset", "--topic /est --reference /truth", 105),
        ("clock_steps_back", "--topic /a --reference /b", 45),
    ],
)
def test_two_runs_of_a_bag_are_never_joined(name, flags, least_rows):
    run = sample(name, flags)
    assert len(run.rows) >= least_rows
    assert np.abs(run.angles).max() < 1e-6
    assert not any("bag" in each for each in run.warnings)


def test_a_clock_that_steps_back_gives_no_wrong_rate():
    found = rates(sample("clock_steps_back", "--topic /a --rate-window-s 0.1"))[:, 2]
    assert found == pytest.approx([60] * max(len(found), 45))


def test_a_rolling_wheels_pitch_has_no_rate():
    found = rates(sample("rolling_wheel", "--rate-window-s 0.1"))
    assert found == pytest.approx(np.array([[360, 0, 45]] * 40), abs=1e-6)


def test_a_frame_with_two_slow_edges_has_rates():
    run = sample("two_slow_edges", "--tf-frame base --rate-window-s 0.1")
    assert len(run.rows) == 38
    assert rates(run)[:, 2] == pytest.approx([20] * max(len(rates(run)), 35))


@pytest.mark.parametrize("length_s", [3, 30])
@pytest.mark.parametrize("rate_hz", [2, 50])
def test_two_files_that_loop_are_joined_run_by_run_with_a_warning(tmp_path, length_s, rate_hz):
    def save(name, times):
        rows = [(100 + t, *rpy(yaw=40 * run + t)) for run in range(3) for t in times]
        np.savetxt(tmp_path / name, rows, "%.12g", ",", header="time_s,x,y,z,w")
        return tmp_path / name

    times = np.arange(length_s * rate_hz) / rate_hz
    run = log(save("a.csv", times[:-1] + 0.4 / rate_hz), "--reference", save("b.csv", times))
    assert run.angles == pytest.approx(np.zeros((3 * len(times) - 3, 3)), abs=1e-6)
    assert any("bag" in each for each in run.warnings)


def test_two_files_are_joined_across_a_long_gap_if_that_is_allowed(tmp_path):
    for name, times in {"a.csv": range(60), "b.csv": [0, 1, 25, 50, 59]}.items():
        rows = [(100 + t, *rpy(yaw=t)) for t in times]
        np.savetxt(tmp_path / name, rows, "%.12g", ",", header="time_s,x,y,z,w")
    run = log(tmp_path / "a.csv", "--reference", tmp_path / "b.csv", "--max-gap-s", 30)
    assert run.angles == pytest.approx(np.zeros((60, 3)), abs=1e-6)


def test_a_frame_that_stays_is_found_among_thousands_that_come_and_go(tmp_path):
    def message(n):
        tags = (("base", f"tag{40 * n + k}", rpy()) for k in range(40))
        return bags.tf(1 + n / 10, ("odom", "base", rpy(yaw=n)), *tags)

    path = bags.write(tmp_path / "run", [(1 + n / 10, "/tf", message(n)) for n in range(100)])
    assert log(path, "--tf-frame", "base", "--degrees").angles[:, 2] == pytest.approx(range(100))


def with_passes(bag, *flags):
    """Return the rows, and about how many times the bag was read for them."""

    def bytes_read():
        return int(Path("/proc/self/io").read_text().split()[1])

    log(bag, *flags)  # Imports read files too.
    before, rows = bytes_read(), log(bag, "--degrees", *flags).rows
    return rows, (bytes_read() - before) / next(bag.glob("*.mcap")).stat().st_size


def test_many_topics_of_a_bag_are_read_in_one_pass(tmp_path):
    topics = [f"/imu{k}" for k in range(20)]
    messages = [
        (1 + n, topic, bags.imu(1 + n, rpy(yaw=n + k)))
        for n in range(50)
        for k, topic in enumerate(topics)
    ]
    path = bags.write(tmp_path / "run", messages)
    flags = [word for topic in topics[1:] for word in ("--topic", topic)]
    rows, passes = with_passes(path, "--reference", topics[0], *flags)
    assert [float(row[4]) for row in rows] == pytest.approx([*range(1, 20)] * 50)
    assert 1 <= passes < 2


def test_any_number_of_frames_take_the_passes_over_tf_that_one_does(tmp_path):
    """The first frame starts last, so all the others have to wait for it."""

    def message(n):
        edges = [("odom", f"f{k}", rpy(yaw=k + n / 10)) for k in range(n < 390, 70)]
        return bags.tf(1 + n / 100, *edges)

    path = bags.write(tmp_path / "run", [(1 + n / 100, "/tf", message(n)) for n in range(400)])
    alone, for_one = with_passes(path, "--tf-frame", "f7")
    rows, for_all = with_passes(path, *(f"--tf-frame=f{k}" for k in range(70)))
    assert 1 <= for_all < for_one + 1
    assert len(rows) == 69 * 400 + 10
    own = [[row[0], *row[2:]] for row in rows if row[1] == "f7"]
    assert np.array(own, float) == pytest.approx(np.array(alone, float), abs=1e-9)
    expected = [int(row[1][1:]) + 10 * (float(row[0]) - 1) for row in rows]
    assert [float(row[4]) for row in rows] == pytest.approx(expected)


def test_a_mount_is_found_in_a_bag_that_was_written_topic_by_topic(tmp_path):
    times = 1 + np.arange(50) / 10
    messages = [(t, "/imu", bags.imu(t, rpy(yaw=10 + 5 * t))) for t in times]
    messages += [(t, "/tf", bags.tf(t, ("base", "imu_link", rpy(yaw=5 * t)))) for t in times]
    path = bags.write(tmp_path / "run", messages)
    run = log(path, "--degrees", "--mount-from-tf", "base")
    assert run.angles[:, 2] == pytest.approx([10] * 50)
