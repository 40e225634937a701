"""What the log says of one input, at a rate that a person can follow."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, Protocol

from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.messages.sample import Skip
from rot_bridge.ros.diagnostics.health import Diagnosis
from rot_bridge.ros.throttled_log import ThrottledLog
from rot_bridge.settings.advice import Advice, Severity, as_parameters
from rot_bridge.settings.inputs import Input

_SKIP_INTERVAL_S = 30.0
_DIAGNOSIS_INTERVAL_S = 10.0
_CHANGE_INTERVAL_S = 5.0
_NEWS_INTERVAL_S = 1.0

# A few of these are usual while a robot starts. If they last, the diagnosis is logged.
_EXPECTED_SKIPS = Skip.NO_MOUNT, Skip.NOT_COVERED, Skip.REPEATED, Skip.NO_ELEMENT


class Logger(Protocol):
    """The node's log, or whatever else spells advice for the user."""

    def info(self, advice: Advice, /) -> object:
        """Show something that the user may want to know."""

    def warning(self, advice: Advice, /) -> object:
        """Show something that is probably wrong."""


class NodeLogger:
    """Writes advice to an rclpy logger."""

    def __init__(self, logger: Any) -> None:
        self._logger = logger

    def info(self, advice: Advice) -> None:
        """Log something that the user may want to know."""
        self._logger.info(as_parameters(advice))

    def warning(self, advice: Advice) -> None:
        """Log something that is probably wrong."""
        self._logger.warning(as_parameters(advice))


class BridgeLog:
    """Puts the input's name before each line, and makes each cure one for that input.

    Any robot has a raw IMU and an idle publisher. So of an input that the user has not named, it
    warns only if the angles may be wrong, and says the rest once, as information.
    """

    def __init__(self, logger: Logger, name: str, wanted: Input) -> None:
        self._logger, self._name, self.input = logger, name, wanted
        self.adviser = Adviser(self.warning)
        self._skips: dict[Skip, ThrottledLog[Advice]] = defaultdict(
            lambda: ThrottledLog(self.warning, _SKIP_INTERVAL_S)
        )
        self._diagnoses, self._last_line = ThrottledLog(self.warning, _DIAGNOSIS_INTERVAL_S), ""
        # Apart, so that the wait for a late driver does not crowd out what is said of its data.
        self._silences = ThrottledLog(self.warning, _DIAGNOSIS_INTERVAL_S)
        self.news = ThrottledLog(self.info, _NEWS_INTERVAL_S)
        self.roots = ThrottledLog(self.info, _NEWS_INTERVAL_S)
        """Apart, since a zero often follows a new root at once, and must not take its place."""
        self.changes = ThrottledLog(logger.info, _CHANGE_INTERVAL_S)

    def of_reference(self, reference: Input) -> "BridgeLog":
        """Return a log for the input that this one is seen from."""
        return BridgeLog(self._logger, f"{self._name}: reference {reference.name}", reference)

    def named(self, advice: Advice) -> Advice:
        """Return the advice, with the input's name in its text and in its subject."""
        advice = advice.for_input(self.input.prefix).after(f"{self._name}: ")
        return replace(advice, subject=f"{self._name} {advice.subject}")

    def info(self, advice: Advice) -> None:
        """Log now something that the user may want to know."""
        self._logger.info(self.named(advice))

    def warning(self, advice: Advice) -> None:
        """Log a warning now."""
        if self.input.is_discovered and advice.severity is not Severity.DOUBT:
            self.info(advice)
        else:
            self._logger.warning(self.named(advice))

    def on_skip(self, reason: Skip, count: int, _: object) -> None:
        """Log a skipped sample."""
        if reason not in _EXPECTED_SKIPS and not (self.input.is_discovered and count > 1):
            text = f"skipped {count} so far, {reason.label}: ", reason.advice
            self._skips[reason].report(Advice("skipped", text, reason.label))

    def on_diagnosis(self, diagnosis: Diagnosis) -> None:
        """Log a diagnosis that is news, and the lines that were held back."""
        line = str(diagnosis.advice) if diagnosis.worth_logging else ""
        if line and line != self._last_line:
            (self._silences if diagnosis.quiet_s else self._diagnoses).report(diagnosis.message)
        self._last_line = line
        if not (line and diagnosis.quiet_s):
            self._silences.report(None)  # One that was held back is no longer true.
        for log in (
            self._diagnoses,
            self._silences,
            self.news,
            self.roots,
            self.changes,
            *self._skips.values(),
        ):
            log.flush()
