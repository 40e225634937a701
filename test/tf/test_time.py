"""One rule of time, whether a series is a topic, one side of a pair or an edge of TF."""

import random
from itertools import count, repeat

import numpy as np
import pytest

from rot_bridge.advice import Adviser
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import stamp_of
from rot_bridge.settings.stream import Settings
from rot_bridge.tf.path import FramePath
from test.support.data import rpy
from test.support.routes import ROUTES, STILL, OneEdge, Pair, Topic, TwoEdges, in_order, series
from test.support.tf import Follower, given, moving, static

MS = 10**6
FAULTS = ["wild", "repeated", "reordered", "gap", "glitch", "rewind"]


def troubled_motion(rng):
    """Return a 50 Hz motion with faults, among a still 200 Hz series whose clock follows it."""
    events, start_ns = [], 100_000 * MS
    rates, stamp_ns, still_ns = [rng.uniform(-most, most) for most in (2, 0.1, 9)], start_ns, 0

    def step(number):
        nonlocal stamp_ns, still_ns
        stamp_ns += 20 * MS
        still_ns = still_ns or stamp_ns - 49 * MS
        while still_ns < stamp_ns + rng.choice([-15, 15]) * MS:
            events.append(("other", still_ns := still_ns + 5 * MS, STILL))
        return stamp_ns, rpy(*(rate * next(number) / 3 for rate in rates))

    number = count()
    for run, fault in enumerate([*rng.choices(FAULTS, k=8), None], 1):
        for _ in range(rng.randrange(80, 120)):
            events.append(("own", *step(number)))
        stamp, pose = step(number)
        if fault == "wild":
            events.append(("own", stamp + rng.choice([-50, -3, 3, 1000]) * 10**9 + 7, pose))
        elif fault == "repeated":
            events += [("own", stamp, pose)] * 2
        elif fault == "reordered":
            events += [("own", *step(number)), ("own", stamp, pose)]
        elif fault == "gap":
            stamp_ns += rng.choice([1500, 12_000]) * MS
        elif fault == "glitch":
            events.append(("own", stamp, (pose[1], -pose[0], pose[3], -pose[2])))  # By 180.
        elif fault == "rewind":  # Each run has stamps of its own, so that they can be compared.
            stamp_ns, still_ns = start_ns - 3000 * MS * run + 1000 * run, 0
    return events


@pytest.mark.parametrize("seed", range(25))
def test_four_routes_agree_and_account_for_every_sample(seed):
    events = troubled_motion(random.Random(seed))
    routes = [route().play(events) for route in ROUTES]
    expected = {record.stamp_ns: record.angles for record in routes[0].records}
    for route in routes:
        assert route.sent == len(route.records) + route.skipped.total()
        shared = [record for record in route.records if record.stamp_ns in expected]
        assert len(shared) > 0.97 * len(expected)
        angles = np.array([record.angles for record in shared])
        assert angles == pytest.approx(np.array([expected[r.stamp_ns] for r in shared]), abs=1e-6)
    for route in routes[2:]:
        assert len({record.stamp_ns for record in route.records}) == len(route.records)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("off_s", [1000, 0.9, -50])
@pytest.mark.parametrize("side", ["own", "other"])
def test_one_wild_stamp_changes_nothing_that_follows(route, off_s, side):
    stamps = 100 + np.arange(500) / 50
    events = in_order(series("own", stamps, count(0, 4)), series("other", stamps, repeat(0)))
    index = next(n for n in range(500, 502) if events[n][0] == side)
    events[index] = side, events[index][1] + round(off_s * 1e9) + 7, events[index][2]
    result = route().play(events)
    assert result.yaws[-1] == pytest.approx(1996)
    stamps = [record.stamp_ns for record in result.records]
    assert len(set(stamps)) == len(stamps) >= 499


@pytest.mark.parametrize("route", [OneEdge, TwoEdges])
def test_two_broadcasters_on_different_clocks_give_no_more_than_they_send(route):
    stamps = 100 + np.arange(510) / 50
    result = route().play(
        in_order(
            series("other", stamps, repeat(0)),
            series("own", stamps, repeat(10)),
            series("own", stamps + 1000, repeat(10), late_s=-999.99),
        )
    )
    assert 500 <= len(result.records) <= 1020
    warnings = [*result.rig.said, *result.rig.stream.status().skip_advice.values()]
    assert any("clocks" in str(each) for each in warnings)


@pytest.mark.parametrize("route", [Pair, TwoEdges])
@pytest.mark.parametrize(("first", "later"), [("own", "other"), ("other", "own")])
@pytest.mark.parametrize("falls_silent_s", [6, 0.5])
def test_a_simulators_runs_are_never_joined(route, first, later, falls_silent_s):
    stamps = 10 + np.arange(300) / 50
    before = in_order(
        series(first, stamps, repeat(170)),
        series(later, stamps[stamps < 10 + falls_silent_s], repeat(170)),
    )
    after = in_order(series(first, stamps, repeat(-20)), series(later, stamps[50:], repeat(-20)))
    result = route().play(before + after)
    first_run, second_run = (0, 0) if route is Pair else (-20, -40)
    assert result.yaws[-250:] == pytest.approx([second_run] * 250, abs=1e-9)
    assert result.yaws[:-250] == pytest.approx([first_run] * int(50 * falls_silent_s), abs=1e-9)
    if first == "own" or route is TwoEdges:
        assert result.skipped[Skip.NOT_COVERED] == 50 + 300 - 50 * falls_silent_s


@pytest.mark.parametrize("route", ROUTES)
def test_a_marker_that_flips_ends_where_it_began(route):
    yaws = [30 + 179 * (n % 10 == 5) + n % 2 for n in range(41)]
    marker = series("own", 10 + np.arange(41) / 10, yaws)
    result = route().play(in_order(marker, series("other", 10 + np.arange(201) / 50, repeat(0))))
    assert result.yaws[-1] == pytest.approx(30)
    assert result.skipped[Skip.JUMP] == (32 if route is TwoEdges else 0)


def test_a_reference_that_flips_is_not_interpolated():
    reference = series("other", [1, 1.1, 1.2, 1.3], [0, 170, 0, 0])
    result = Pair().play(in_order(reference, series("own", [1.05, 1.15, 1.25], repeat(5))))
    assert (result.yaws, result.skipped) == (pytest.approx([5]), {Skip.JUMP: 2})


def test_an_edge_at_1_hz_with_jitter_loses_nothing():
    stamps = 10 + np.arange(21) + np.random.default_rng(0).uniform(-0.002, 0.002, 21)
    base = series("own", np.arange(10.01, 29.99, 0.02), repeat(5))
    result = TwoEdges().play(in_order(series("other", stamps, repeat(0)), base))
    assert len(result.records) == len(base) + 19
    assert result.skipped.total() == 2, "only the slow edge's first and last stamps"


@pytest.mark.parametrize("route", [Topic, OneEdge])
def test_a_nanosec_that_overflows_is_no_rewind(route):
    stamps = [stamp_of(100 + n // 10, (n * 10**8 + 9 * 10**8) % 2**32) for n in range(121)]
    result = route().play(("own", stamp, rpy(yaw=6 * n)) for n, stamp in enumerate(stamps))
    assert result.yaws[-1] == pytest.approx(720)
    (warning,) = result.rig.said
    assert ("nanosec" in str(warning), warning.cures) == (True, [{"stamp": "receive"}])


def test_a_slow_reference_is_not_kept_waiting_for_its_next_stamp():
    route = Pair(max_gap_s=5)
    for side, stamp_s in [("other", 1), ("other", 4), ("own", 5), ("other", 7)]:
        route.rig.wait(stamp_s - route.rig.clock.time_ns % 10**10 / 1e9)
        getattr(route, side)(stamp_s * 10**9, STILL)
    assert len(route.records) == 1


@pytest.mark.parametrize("route", [Pair, TwoEdges])
@pytest.mark.parametrize("side", ["own", "other"])
@pytest.mark.parametrize(("lasts", "most_lost"), [(2, 60), (10**6, 260)])
def test_a_short_step_back_of_one_series_does_not_stop_the_join(route, side, lasts, most_lost):
    stamps = 100 + np.arange(1000) / 50
    lead_s = {"own": 0, "other": 1}
    events = in_order(
        *(series(s, stamps + lead, repeat(5), late_s=-lead) for s, lead in lead_s.items())
    )
    for index in [n for n in range(400, 2000) if events[n][0] == side][:lasts]:
        events[index] = side, events[index][1] - 1500 * MS, events[index][2]
    result = route().play(events)
    assert len(result.records) >= 950 - most_lost
    assert result.records[-1].stamp_ns > 118 * 10**9


@pytest.mark.parametrize("opens_later", [False, True])
def test_an_edge_that_joins_the_route_after_a_rewind_brings_no_earlier_run(opens_later):
    follower, samples = Follower("cup", reference_frame="map"), []
    for n in range(300):
        follower.feed(
            [moving("map", "table", 1 + n / 50, 0, 0, 70), moving("map", "cup", 1 + n / 50)]
        )
    follower.now_s += 1
    for n in range(150):
        if opens_later and n == 60:
            follower.path = FramePath(
                follower.tree, "cup", Settings(reference_frame="map"), Adviser()
            )
        samples += follower.feed([moving("map" if n < 50 else "table", "cup", 1 + n / 50)])
        samples += follower.feed([moving("map", "table", 1 + n / 50)] * (n >= 100))
    assert len(given(samples)) >= 99
    assert {each.values for each in given(samples)} == {STILL}


def test_samples_are_counted_while_the_route_is_broken():
    follower, arrivals = Follower("base", reference_frame="map"), []
    follower.feed([static("map", "odom")])
    for n in range(90):
        arrivals += follower.feed(
            [moving("island" if 30 <= n < 60 else "odom", "base", 1 + n / 10)]
        )
    misses = [each for each in arrivals if isinstance(each, Skipped)]
    assert (len(given(arrivals)), sum(each.samples for each in misses)) == (60, 30)
    assert "island" in str(misses[0].advice)
