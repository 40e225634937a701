"""The health of one input, judged from plain values. Nothing here needs ROS."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from math import degrees, inf
from typing import NamedTuple

from rot_bridge.advice import Advice, Severity
from rot_bridge.checks import lock as lock_watch
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.stream.status import Status

_STALE_S = 2.0
_DISCOVERY_S = 3.5  # Fast DDS may take 3 s to find a publisher, so no silence is logged sooner.
_LONGEST_PERIOD_S = 10.0  # A longer gap was an outage, not the period of a slow topic.
_STARTING_S = 2.5  # A reference, or an edge of TF, often starts a second after the rest.
_SWING_WARNING_S = 10.0
_DWELL_NS = NS_PER_S // 2  # Longer near the pole than it takes to pass through.
_NO_ORIENTATION = Skip.ZERO, Skip.ABSENT
_OF_SOUND_DATA = Skip.NO_MOUNT, Skip.NOT_COVERED, Skip.JUMP, Skip.WILD_STAMP, Skip.NO_ELEMENT


class Level(IntEnum):
    """The levels of ``diagnostic_msgs/DiagnosticStatus``."""

    OK = 0
    WARN = 1
    ERROR = 2
    STALE = 3


class Diagnosis(NamedTuple):
    """How an input is doing."""

    level: Level
    advice: Advice
    worth_logging: bool = False
    quiet_s: float = 0.0
    """For how long nothing has come, if that is what it is about."""

    @property
    def message(self) -> Advice:
        """The advice, with the time for which an input that was heard has been quiet."""
        if self.level is not Level.STALE:
            return self.advice
        return replace(self.advice, text=(self.advice.text, f" (quiet for {self._quiet})"))

    @property
    def headline(self) -> str:
        """What a table shows of it."""
        if self.level is Level.STALE:
            return f"{self._quiet} ago"
        return "" if self.level is Level.OK else self.advice.headline or self.advice.kind

    @property
    def _quiet(self) -> str:
        if self.quiet_s < 100:
            return f"{self.quiet_s:.0f} s"
        minutes = self.quiet_s / 60
        return f"{minutes:.0f} min" if minutes < 100 else f"{minutes / 60:.0f} h"


class Delivery(NamedTuple):
    """How an input's messages have reached us so far."""

    backlog_s: float = 0.0
    """For how long they have come faster than they could be handled."""
    lost: int | None = None
    """None if the middleware cannot say."""


RECEIVING = Diagnosis(Level.OK, Advice("receiving", "receiving"))
_NOTHING_YET = Delivery()
_FALLING_BEHIND = Advice(
    "falling behind",
    "falling behind: messages come faster than they can be handled, so some are lost, and turns "
    "may be; publish less often, or give this input a node of its own",
    severity=Severity.DOUBT,
)
_LOSING = Advice(
    "losing",
    "losing messages on their way here, and perhaps turns with them: make the publisher reliable "
    "with a deeper queue, or lighten the load on the network and on this machine",
    headline="losing messages",
)


class Health:
    """Judges a stream by what has happened since the last check. Times are in steady seconds."""

    def __init__(
        self, status: Status, now_s: float, reset: str = "", delivery: Delivery = _NOTHING_YET
    ) -> None:
        """``reset`` is how the reader can restart the turn count, if at all."""
        self._reset_cure = f"; {reset} ends it now" if reset else ""
        self.rate_hz = 0.0
        self._status = status
        self._checked_at = self._heard_at = now_s
        self._period_s, self._delivery = 0.0, delivery
        self._diagnosis = RECEIVING
        self._swung_at, self._started_at = -inf, inf
        self._dwell_from_ns = 0

    def check(
        self,
        status: Status,
        now_s: float,
        explain: Callable[[], Advice],
        delivery: Delivery = _NOTHING_YET,
    ) -> Diagnosis:
        """Return the diagnosis now. ``explain`` is asked only if the input has fallen silent."""
        before, silent_s = self._status, now_s - self._heard_at
        arrived = _news(status) - _news(before)
        self.rate_hz = arrived / max(now_s - self._checked_at, 1e-3)
        is_behind = delivery.backlog_s - self._delivery.backlog_s > (now_s - self._checked_at) / 2
        is_losing = (delivery.lost or 0) > (self._delivery.lost or 0)
        self._status, self._checked_at, self._delivery = status, now_s, delivery
        if arrived:
            self._period_s = min(silent_s, _LONGEST_PERIOD_S) if before.received else 0.0
            self._heard_at, self._started_at = now_s, min(self._started_at, now_s)
            self._diagnosis = self._judge_data(status, before)
        # A topic that is always slow is given three of its own periods.
        elif not status.received or silent_s > max(_STALE_S, 3 * self._period_s):
            self._period_s = 0.0
            self._diagnosis = _judge_silence(
                explain(), bool(status.received), silent_s, self._diagnosis
            )
        if is_behind or (is_losing and self._diagnosis.level is Level.OK):
            advice = _FALLING_BEHIND if is_behind else _LOSING
            return Diagnosis(Level.WARN, advice, worth_logging=True)
        return self._diagnosis

    def values(self) -> list[tuple[str, object]]:
        status, lost = self._status, self._delivery.lost
        distance = f"{degrees(status.latest.lock_distance_rad):.2f}" if status.latest else ""
        return [
            ("sequence", status.settings.sequence),
            ("output_frames", status.settings.output_frames),
            ("lock_band_deg", status.settings.band_deg),
            ("rate_hz", f"{self.rate_hz:.1f}"),
            ("received", status.received),
            ("skipped", status.skipped.total()),
            *((f"skipped: {reason.label}", count) for reason, count in status.skipped.items()),
            *([] if lost is None else [("lost", lost)]),
            ("jumps", status.jumps),
            ("swings", status.lock.swings),
            ("unflips", status.lock.unflips),
            ("rewinds", status.rewinds),
            ("lock_distance_deg", distance),
            ("time_near_lock_s", f"{status.near_lock_ns / NS_PER_S:.2f}"),
        ]

    def _judge_data(self, status: Status, before: Status) -> Diagnosis:
        if not (status.latest and status.latest.near_lock):
            self._dwell_from_ns = status.near_lock_ns
        if status.lock.swings > before.lock.swings:
            self._swung_at = self._checked_at
        elif status.settings != before.settings:  # The user has taken a cure.
            self._swung_at = -inf

        if status.warning and status.warning.severity is Severity.FAULT:
            return Diagnosis(Level.ERROR, status.warning)
        if diagnosis := self._judge_skips(status, before):
            return diagnosis
        if status.warning:
            return Diagnosis(Level.WARN, status.warning)
        lock, settings = status.lock, status.settings
        if lock.flipped:
            flip = lock_watch.explain_flip(settings)
            flip = replace(flip, text=(flip.text, self._reset_cure))
            return Diagnosis(Level.WARN, flip, worth_logging=True)
        if self._checked_at - self._swung_at < _SWING_WARNING_S:
            swing = lock_watch.explain_swing(lock, settings)
            return Diagnosis(Level.WARN, swing, worth_logging=True)
        if status.near_lock_ns - self._dwell_from_ns >= _DWELL_NS:
            text = f"near gimbal lock of {settings.sequence}: ", lock.other_sequence
            return Diagnosis(Level.WARN, Advice("near lock", text))
        return RECEIVING

    def _judge_skips(self, status: Status, before: Status) -> Diagnosis | None:
        skipped = status.skipped - before.skipped
        del skipped[Skip.REPEATED], skipped[Skip.SUPERSEDED]
        if not skipped:
            return None
        reason, gives = skipped.most_common(1)[0][0], status.tracked > before.tracked
        advice = status.skip_advice.get(reason, reason.advice)

        def say(level: Level, headline: str, words: str, worth_logging: bool = False) -> Diagnosis:
            return Diagnosis(level, replace(advice.after(words), headline=headline), worth_logging)

        if reason is Skip.NOT_COVERED and self._checked_at - self._started_at < _STARTING_S:
            return None if gives else say(Level.WARN, "waiting", "waiting: ")
        why = f"({reason.label}): "
        if gives:
            return say(Level.WARN, "skipping", f"skipping samples {why}")
        if reason in _NO_ORIENTATION:
            return say(Level.ERROR, "no orientation", f"no orientation in the data {why}")
        return say(Level.ERROR, reason.label, f"no output {why}", reason in _OF_SOUND_DATA)


def _news(status: Status) -> int:
    """Many localisers repeat a transform until they have a new one, which is no fault."""
    return status.received - status.skipped[Skip.REPEATED]


def _judge_silence(
    advice: Advice, heard_before: bool, silent_s: float, last: Diagnosis
) -> Diagnosis:
    word, level = ("stale", Level.STALE) if heard_before else ("waiting", Level.WARN)
    is_fault = advice.severity is Severity.FAULT
    is_overdue = heard_before or silent_s > _DISCOVERY_S
    # While a publisher starts, the reason changes, and its first message may bring a better one.
    has_lasted = heard_before or advice.kind == last.advice.kind
    return Diagnosis(
        Level.ERROR if is_fault else level,
        advice.after(f"{word}: "),
        worth_logging=has_lasted and (is_fault or (is_overdue and advice.kind != "latched")),
        quiet_s=silent_s,
    )
