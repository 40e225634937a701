"""The health of one input, as a diagnostic status."""

import time
from collections import Counter
from collections.abc import Callable
from math import degrees
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

from rot_bridge.attitude.advice import LockSurvey
from rot_bridge.attitude.stream import FROZEN_HINT
from rot_bridge.messages.sample import NS_PER_S, Skip
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.sources.silence import Graph, explain_silence
from rot_bridge.ros.throttled_log import ThrottledLog

_STALE_S = 2.0  # Also the time that discovery is given before silence is logged.
_LONGEST_PERIOD_S = 10.0  # A longer gap was an outage, not the period of a slow topic.
_DWELL_NS = NS_PER_S // 2  # Longer near the pole than it takes to pass through.
_LOG_INTERVAL_S = 10.0

Verdict = tuple[Any, str]
"""A ``DiagnosticStatus`` level and its message."""


class Health:
    """Judges a bridge by what has happened since the last check."""

    def __init__(self, bridge: Bridge, name: str) -> None:
        self._bridge, self._name = bridge, name
        self._checked_at = self._heard_at = time.monotonic()
        self._gap_s = 0.0
        self._received = self._tracked = 0
        self._skipped: Counter[Skip] = Counter()
        self._verdict: Verdict = DiagnosticStatus.OK, ""
        self._survey = LockSurvey()
        self._dwell_from_ns = 0
        self._log, self._logged = ThrottledLog(bridge.warn, _LOG_INTERVAL_S), ""

    def check(self, graph: Callable[[], Graph]) -> DiagnosticStatus:
        """Return the status now, and log any new reason for silence."""
        source, stream, now = self._bridge.input, self._bridge.stream, time.monotonic()
        arrived = stream.received - self._received
        rate_hz = arrived / max(now - self._checked_at, 1e-3)
        if arrived:
            self._gap_s = min(now - self._heard_at, _LONGEST_PERIOD_S) if self._received else 0.0
            self._heard_at = now
            self._verdict = self._judge_data()
        else:
            source.follow_type_change()
            # A topic that is always slow is given three of its own periods.
            if not stream.received or now - self._heard_at > max(_STALE_S, 3 * self._gap_s):
                self._gap_s = 0.0
                self._verdict = self._judge_silence(graph(), now - self._heard_at)
        self._received, self._checked_at = stream.received, now
        self._log.flush()

        level, message = self._verdict
        values = [KeyValue(key=key, value=str(value)) for key, value in self._values(rate_hz)]
        return DiagnosticStatus(
            level=level, name=self._name, message=message, hardware_id=source.topic, values=values
        )

    def _judge_silence(self, graph: Graph, silent_s: float) -> Verdict:
        source, stream = self._bridge.input, self._bridge.stream
        cause, is_fault = explain_silence(source, graph)
        message = f"{'stale' if stream.received else 'waiting'}: {cause}"
        if (is_fault or silent_s > _STALE_S) and message != self._logged:
            self._logged = message
            self._log.report(message)
        if is_fault:
            return DiagnosticStatus.ERROR, message
        return DiagnosticStatus.STALE if stream.received else DiagnosticStatus.WARN, message

    def _judge_data(self) -> Verdict:
        stream = self._bridge.stream
        skipped, tracked = stream.skipped - self._skipped, stream.tracker.samples - self._tracked
        self._skipped, self._tracked = stream.skipped.copy(), stream.tracker.samples
        self._logged = ""
        if stream.near_lock:
            self._survey.add(stream.tracker.world_from_body)
        else:
            self._survey, self._dwell_from_ns = LockSurvey(), stream.near_lock_ns

        if skipped:
            reason = skipped.most_common(1)[0][0]
            why = f"({reason.label}): {reason.advice}"
            if not tracked:
                return DiagnosticStatus.ERROR, f"no orientation in the data {why}"
            return DiagnosticStatus.WARN, f"skipping samples {why}"
        if stream.frozen:
            return DiagnosticStatus.WARN, FROZEN_HINT
        if stream.near_lock_ns - self._dwell_from_ns >= _DWELL_NS:
            sequence = stream.tracker.sequence
            advice = self._survey.advise(sequence)
            return DiagnosticStatus.WARN, f"near gimbal lock of {sequence.name}: {advice}"
        return DiagnosticStatus.OK, "receiving"

    def _values(self, rate_hz: float) -> list[tuple[str, object]]:
        source, stream = self._bridge.input, self._bridge.stream
        tracker = stream.tracker
        distance = f"{degrees(tracker.lock_distance_rad):.2f}" if tracker.samples else ""
        return [
            ("type", source.type_name),
            ("sequence", tracker.sequence.name),
            ("rate_hz", f"{rate_hz:.1f}"),
            ("received", stream.received),
            ("skipped", stream.skipped.total()),
            *((f"skipped: {reason.label}", count) for reason, count in stream.skipped.items()),
            ("jumps", tracker.jumps),
            ("rewinds", stream.rewinds),
            ("lock_distance_deg", distance),
            ("time_near_lock_s", f"{stream.near_lock_ns / NS_PER_S:.2f}"),
            *((f"note: {kind}", text) for kind, text in stream.notes.items()),
        ]
