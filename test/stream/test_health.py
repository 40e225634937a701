"""The diagnoses of the diagnostics, from plain values."""

from collections import Counter
from functools import partial
from types import SimpleNamespace

import pytest

from rot_bridge.advice import Advice, Severity
from rot_bridge.messages.skips import Skip
from rot_bridge.ros import log as bridge_log
from rot_bridge.ros.log import BridgeLog
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.health import Delivery, Health, Level
from rot_bridge.stream.status import Status

NOTHING_YET = Status(Settings())
WANTED = Input("imu", False, Settings(), "")


def diagnoses(checks, fault=False):
    """Check once a second. Each item is the total of tracked samples, or a whole status."""
    health = Health(NOTHING_YET, 0.0)
    statuses = [Status(Settings(), tracked=c) if isinstance(c, int) else c for c in checks]
    return [
        health.check(s, t, lambda: Advice("silent", "why", severity=Severity(2 * fault)))
        for t, s in enumerate(statuses, 1)
    ]


def spelt(diagnoses):
    """The level, and whether it has the reason, is logged and is about a silence."""
    return [
        (each.level, "why" in str(each.advice), each.worth_logging, each.quiet_s > 0)
        for each in diagnoses
    ]


def test_waiting_is_logged_once_discovery_has_had_its_time():
    assert spelt(diagnoses([0, 0, 0, 0])) == [
        (Level.WARN, True, log, True) for log in (False, False, False, True)
    ]


def test_an_input_that_was_heard_is_logged_as_soon_as_it_is_stale():
    assert spelt(diagnoses([5, 5, 5, 5])[-2:]) == [
        (Level.OK, False, False, False),
        (Level.STALE, True, True, True),
    ]


def test_a_fault_is_an_error_at_once_and_is_logged_if_it_lasts():
    assert spelt(diagnoses([0, 0], fault=True)) == [
        (Level.ERROR, True, log, True) for log in (False, True)
    ]


def test_the_passing_reasons_of_a_publisher_that_starts_late_are_not_logged():
    health, logged = Health(NOTHING_YET, 0.0), []
    for second, kind in enumerate(["no publisher"] * 4 + ["subscribing", "idle", "idle"], 1):
        if health.check(NOTHING_YET, second, partial(Advice, kind, kind)).worth_logging:
            logged.append((second, kind))
    assert logged == [(4, "no publisher"), (7, "idle")]


@pytest.mark.parametrize(
    ("totals", "seconds_ok"), [([5, 10], 3), ([1] * 2 + [2], 6), ([1] * 50 + [2], 30)]
)
def test_stale_after_three_of_its_own_periods(totals, seconds_ok):
    levels = [each.level for each in diagnoses(totals + totals[-1:] * 40)[len(totals) :]]
    assert levels == [Level.OK] * seconds_ok + [Level.STALE] * (40 - seconds_ok)


def test_skips_count_only_for_the_second_in_which_they_came():
    def status(tracked, zeros):
        return Status(Settings(), tracked=tracked, skipped=Counter({Skip.ZERO: zeros}))

    none, some, clean = diagnoses([status(0, 5), status(3, 6), status(9, 6)])
    assert (none.level, some.level, clean.level) == (Level.ERROR, Level.WARN, Level.OK)
    assert "zero quaternion" in str(none.advice)


def test_falling_behind_is_a_backlog_for_most_of_a_second():
    health, levels = Health(NOTHING_YET, 0.0), []
    for second, backlog_s in enumerate([0.1, 1.0, 1.9, 2.2], 1):
        diagnosis = health.check(
            Status(Settings(), tracked=second), second, None, Delivery(backlog_s)
        )
        levels.append(diagnosis.level)
    assert levels == [Level.OK, Level.WARN, Level.WARN, Level.OK]


def test_samples_that_are_not_covered_are_waited_out_only_at_the_start():
    statuses = [Status(Settings(), skipped=Counter({Skip.NOT_COVERED: n})) for n in range(1, 5)]
    assert [each.level for each in diagnoses(statuses)] == [Level.WARN] * 3 + [Level.ERROR]


def test_repeated_transforms_are_no_fault_and_no_sign_of_life():
    def status(tracked, repeats):
        return Status(Settings(), tracked=tracked, skipped=Counter({Skip.REPEATED: repeats}))

    levels = [each.level for each in diagnoses([status(min(n, 2), 9 * n) for n in range(1, 7)])]
    assert levels == [Level.OK] * 5 + [Level.STALE]


def test_a_reason_that_the_log_held_back_is_dropped_once_it_has_passed(monkeypatch):
    lines, health = [], Health(NOTHING_YET, 0.0)
    log = BridgeLog(SimpleNamespace(info=None, warning=lines.append), "imu", WANTED)
    for second, kind in enumerate(["no publisher"] * 4 + ["idle"] * 9 + ["refused"] * 2, 1):
        monkeypatch.setattr(bridge_log, "monotonic", partial(int, second))
        log.on_diagnosis(health.check(NOTHING_YET, second, partial(Advice, kind, kind)))
    assert [each.kind for each in lines] == ["no publisher", "refused"]
