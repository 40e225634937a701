"""No row joins two runs, and the rule of arrival gives as many rows as its plainest form."""

import random
from bisect import bisect_left, insort
from typing import NamedTuple

import pytest

from test.support.data import rpy
from test.support.routes import OneEdge, Pair, Topic, TwoEdges

KINDS = ["none", "reset", "restarts late", "starts late", "dies early", "step", "wild", "overtaken"]
SIDES = "own", "other"
LENGTH_S, YAW_PER_S, YAW_PER_RUN = 16, 2, 40


class Message(NamedTuple):
    arrival_s: float
    side: str
    stamp_ns: int
    run: int
    yaw: float


def simulate(kind, seed):
    """Both sides see one body. Each run has yaws of its own, so a row shows which it is from."""
    rng, messages = random.Random(seed), []
    change_s = rng.uniform(6, 10) if kind not in ("none", "wild", "overtaken") else LENGTH_S
    back_s = rng.uniform(0.45, 0.95) if kind == "step" else change_s
    troubled, pause_s = rng.choice(SIDES), rng.uniform(0, 3)
    silent_s = {
        "restarts late": (change_s, change_s + pause_s),
        "starts late": (0, change_s + rng.choice([0, pause_s])),
        "dies early": (change_s - rng.choice([0, pause_s]), LENGTH_S),
    }.get(kind, (0, 0))
    for side in SIDES:
        period_s, delay_s, own = 1 / rng.uniform(5, 50), rng.uniform(0, 0.05), []
        for n in range(1, int(LENGTH_S / period_s)):
            time_s, run = n * period_s, int(n * period_s >= change_s)
            stamp_s = 100 + time_s - run * back_s
            if side != troubled or not silent_s[0] <= time_s < silent_s[1]:
                stamp_ns = round(stamp_s * 1e9)
                own.append(Message(time_s + delay_s, side, stamp_ns, run, yaw_of(run, stamp_ns)))
        for n in range(3, len(own) - 3, 3):
            if kind == "wild" and rng.random() < 0.03:
                own[n] = own[n]._replace(stamp_ns=own[n].stamp_ns + rng.choice([-50, 1000]) * 10**9)
            if kind == "overtaken" and rng.random() < 0.09:
                own[n] = own[n]._replace(arrival_s=own[n + 1].arrival_s + 0.001)
        messages += own
    return sorted(messages)


def yaw_of(run, stamp_ns):
    return YAW_PER_RUN * run + YAW_PER_S * (stamp_ns / 1e9 - 100)


def play(route, messages):
    times = [0, *(each.arrival_s for each in messages)]
    return route().play(
        (each.side, each.stamp_ns, rpy(yaw=each.yaw), each.arrival_s - before)
        for each, before in zip(messages, times, strict=False)
    )


def rows_by_the_plain_rule(messages):
    """Count the rows of a pair, if all forget exactly what arrived before a series went back."""
    kept, latest, doubted, rows = {side: [] for side in SIDES}, {}, {}, 0
    for arrival, (_, side, stamp, _, _) in enumerate(messages):
        if odd := doubted.pop(side, None):
            if stamp < latest[side]:
                kept = {s: [e for e in each if e[1] > odd[1]] for s, each in kept.items()}
            if stamp < latest[side] or stamp > odd[0] > latest[side]:
                latest[side] = odd[0]
            if abs(odd[0] - latest[side]) <= 10**9:
                insort(kept[side], odd)
        if 0 <= stamp - latest.setdefault(side, stamp) <= 10**9:
            latest[side] = stamp
            kept[side].append((stamp, arrival))
        else:
            doubted[side] = stamp, arrival
        own, other = kept["own"], kept["other"]
        while not doubted and own and other and own[0][0] <= other[-1][0]:
            rows += bisect_left(other, own.pop(0)) > 0
    return rows


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_no_row_of_any_route_is_wrong_and_every_sample_is_accounted_for(kind, seed):
    messages = simulate(kind, seed)
    runs = {each.stamp_ns: each.run for each in messages}
    yaws = {each.stamp_ns: each.yaw for each in messages}
    for route in (Topic, OneEdge, Pair, TwoEdges):
        result = play(route, messages)
        assert result.sent == len(result.records) + result.skipped.total()
        stamps = [record.stamp_ns for record in result.records]
        expected = {
            Pair: [0] * len(stamps),
            TwoEdges: [2 * yaw_of(runs[each], each) for each in stamps],
        }.get(route, [yaws[each] for each in stamps])
        assert result.yaws == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_pair_gives_as_many_rows_as_the_plain_rule(kind):
    bags = [simulate(kind, seed) for seed in range(12)]
    plain = sum(map(rows_by_the_plain_rule, bags))
    ours = sum(len(play(Pair, each).records) for each in bags)
    assert ours >= 0.99 * plain > 1000
