"""What the log says of one input, at a rate that a person can follow."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from math import inf
from time import monotonic
from typing import Any, Protocol

from rot_bridge.advice import Advice, Adviser, Severity, as_parameters
from rot_bridge.messages.skips import Skip
from rot_bridge.settings.inputs import Input
from rot_bridge.stream.health import Diagnosis

_SKIP_INTERVAL_S = 30.0
_DIAGNOSIS_INTERVAL_S = 10.0
_CHANGE_INTERVAL_S = 5.0
_NEWS_INTERVAL_S = 1.0

# A few of these are usual while a robot starts. If they last, the diagnosis is logged.
_EXPECTED_SKIPS = Skip.NO_MOUNT, Skip.NOT_COVERED, Skip.REPEATED, Skip.SUPERSEDED, Skip.NO_ELEMENT
_UNLOGGED_SKIPS = *_EXPECTED_SKIPS, Skip.REFUSED  # The adviser has said why.


class Logger(Protocol):
    """The node's log, or whatever else spells advice for the user."""

    def info(self, advice: Advice, /) -> object: ...

    def warning(self, advice: Advice, /) -> object: ...


class NodeLogger:
    """Writes advice to an rclpy logger."""

    def __init__(self, logger: Any) -> None:
        self._logger = logger

    def info(self, advice: Advice) -> None:
        self._logger.info(as_parameters(advice))

    def warning(self, advice: Advice) -> None:
        self._logger.warning(as_parameters(advice))


class Throttle:
    """Writes at most one line of each key in an interval. The newest that is held back comes later.

    rclpy throttles by call site, which all inputs would share.
    """

    def __init__(self) -> None:
        self._quiet_until_s: dict[Hashable, float] = {}
        self._held: dict[Hashable, tuple[Callable[[], object], float]] = {}

    def report(self, key: Hashable, interval_s: float, write: Callable[[], object]) -> None:
        self._held[key] = write, interval_s
        self._write_if_due(key)

    def cancel(self, key: Hashable) -> None:
        self._held.pop(key, None)

    def flush(self) -> None:
        for key in list(self._held):
            self._write_if_due(key)

    def _write_if_due(self, key: Hashable) -> None:
        if monotonic() >= self._quiet_until_s.get(key, -inf):
            write, interval_s = self._held.pop(key)
            self._quiet_until_s[key] = monotonic() + interval_s
            write()


class BridgeLog:
    """Puts the input's name before each line, and makes each cure one for that input.

    Any robot has a raw IMU and an idle publisher. So of an input that the user has not named, it
    warns only if the angles may be wrong, and says the rest once, as information.
    """

    def __init__(self, logger: Logger, name: str, wanted: Input) -> None:
        self._logger, self._name, self.input = logger, name, wanted
        self.adviser = Adviser(self._advise)
        self._throttle, self._last_diagnosis = Throttle(), ""

    def of_reference(self, reference: Input) -> "BridgeLog":
        """Return a log for the input that this one is seen from."""
        return BridgeLog(self._logger, f"{self._name}: reference {reference.name}", reference)

    def named(self, advice: Advice) -> Advice:
        """Return the advice, with the input's name in its text and in its subject."""
        advice = advice.for_input(self.input.prefixes).after(f"{self._name}: ")
        return replace(advice, subject=f"{self._name} {advice.subject}")

    def info(self, advice: Advice) -> None:
        self._logger.info(self.named(advice))

    def warning(self, advice: Advice) -> None:
        if self.input.is_discovered and advice.severity is not Severity.DOUBT:
            self.info(advice)
        else:
            self._logger.warning(self.named(advice))

    def _advise(self, advice: Advice) -> None:
        """A note is a warning only if it asks the user to change a setting."""
        is_note = advice.severity is Severity.NOTE and not advice.names_a_setting
        (self.info if is_note else self.warning)(advice)

    def news(self, advice: Advice) -> None:
        """Log what the input has done as it was asked to, such as a zero."""
        self._throttle.report(advice.kind, _NEWS_INTERVAL_S, partial(self.info, advice))

    def on_change(self, description: Advice) -> None:
        self._throttle.report("change", _CHANGE_INTERVAL_S, partial(self._logger.info, description))

    def on_skip(self, reason: Skip, count: int, _: object) -> None:
        if reason not in _UNLOGGED_SKIPS and not (self.input.is_discovered and count > 1):
            text = f"skipped {count} so far, {reason.label}: ", reason.advice
            line = Advice("skipped", text, reason.label)
            self._throttle.report(reason, _SKIP_INTERVAL_S, partial(self.warning, line))

    def on_diagnosis(self, diagnosis: Diagnosis) -> None:
        """Log a diagnosis that is news, and the lines that were held back."""
        line = str(diagnosis.advice) if diagnosis.worth_logging else ""
        if line and line != self._last_diagnosis:
            # Apart, so that the wait for a late driver does not crowd out what is said of its data.
            key = "silence" if diagnosis.quiet_s else "data"
            write = partial(self.warning, diagnosis.message)
            self._throttle.report(key, _DIAGNOSIS_INTERVAL_S, write)
        self._last_diagnosis = line
        if not (line and diagnosis.quiet_s):
            self._throttle.cancel("silence")
        self._throttle.flush()
