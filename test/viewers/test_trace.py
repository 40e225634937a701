"""What the plugin keeps of one input. It needs neither Qt nor ROS."""

import tracemalloc

import numpy as np
import pytest

from rot_bridge.viewers.panel.trace import ANGLES, HIGHEST, LONGEST_S, LOWEST, TIME, Point, Trace


def feed(trace, stamps_s, arrivals_s, now_s=0.0):
    for stamp_s, arrival_s in zip(stamps_s, arrivals_s, strict=True):
        trace.add(Point(round(stamp_s * 1e9), arrival_s, (0, 0, 0), True, False), now_s)
    return trace.since(-np.inf)


def test_memory_is_bounded_and_the_longest_span_is_kept():
    trace, times = Trace(), (1 + np.arange(40_000) / 200).tolist()
    tracemalloc.start()
    feed(trace, times, times)
    grown = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert grown < 20_000
    assert np.ptp(trace.since(-np.inf)[:, TIME]) >= LONGEST_S


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        ([5, 5.1, 5.2, 5.3], [0, 0.1, 0.2, 0.3]),
        ([5, 5.1, 999, 5.3, 5.4], [0, 0.1, 0.6, 0.7]),
        ([5, 5.1, 1, 1.1], [0, 0.1, 0.6, 0.7]),
    ],
)
def test_the_axis_follows_the_stamps_unless_they_leap(stamps, expected):
    rows = feed(Trace(), stamps, np.arange(len(stamps)) / 2)
    assert rows[np.isfinite(rows[:, ANGLES][:, 0]), TIME] == pytest.approx(expected)


def test_an_input_that_was_silent_rejoins_the_others_after_a_break():
    trace = Trace()
    feed(trace, [5, 5.1], [0, 0.1])
    rows = feed(trace, [5.2], [20], now_s=20)
    assert rows[:, TIME] == pytest.approx([0, 0.1, 20, 20])
    assert np.isnan(rows[2, ANGLES]).all()


@pytest.mark.parametrize("stamp", [lambda t: 5, lambda t: 5 + t * 1e-6, lambda t: 5 + int(t)])
def test_stamps_that_stand_still_or_creep_give_way_to_the_time_of_arrival(stamp):
    arrivals = np.arange(1000) / 100
    rows = feed(Trace(), list(map(stamp, arrivals)), arrivals)
    assert (rows[-1, TIME], len(rows) > 400) == (pytest.approx(10, abs=0.4), True)


@pytest.mark.parametrize("size", [1, 1e-3, -1e-3])
def test_a_spike_of_one_sample_in_a_fast_input_is_kept(size):
    trace = Trace()
    for n in range(100):
        trace.add(Point(10**9 + n * 10**6, n / 1000, (size * (n == 50), 0, 0), True, False), 0)
    rows = trace.since(-np.inf)
    assert {rows[:, LOWEST].min(), rows[:, HIGHEST].max()} == {0, size}
