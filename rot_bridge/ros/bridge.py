"""One input from end to end: source, stream, outputs, health, and what the log says of it."""

import time
from collections.abc import Callable

from rclpy.node import Node

from rot_bridge.attitude.stream import Stream
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.ros.diagnostics.health import Health
from rot_bridge.ros.diagnostics.publisher import Diagnosis
from rot_bridge.ros.outputs import Outputs
from rot_bridge.ros.sources.live import Deliver, LiveSource
from rot_bridge.ros.throttled_log import ThrottledLog
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

_SKIP_LOG_INTERVAL_S = 30.0
_VERDICT_LOG_INTERVAL_S = 10.0
_CHANGE_LOG_INTERVAL_S = 5.0


class Bridge:
    """Turns the samples of one source into the outputs of this name."""

    def __init__(
        self,
        node: Node,
        name: str,
        settings: Settings,
        open_source: Callable[[Deliver], LiveSource],
    ) -> None:
        self._logger, clock = node.get_logger(), node.get_clock()
        self.stream = Stream(
            settings,
            lambda: clock.now().nanoseconds,
            self._warn,
            self._on_skip,
            inform=self._inform,
        )
        self.outputs = Outputs(node, name)
        self.source = open_source(self._on_sample)
        self._health = Health(self.stream.status(), time.monotonic())
        self._skip_logs = {each: ThrottledLog(self._warn, _SKIP_LOG_INTERVAL_S) for each in Skip}
        self._verdict_log, self._logged = ThrottledLog(self._warn, _VERDICT_LOG_INTERVAL_S), ""
        self._change_log = ThrottledLog(
            lambda line: self._logger.info(line), _CHANGE_LOG_INTERVAL_S
        )

    def _on_sample(self, sample: Sample | Skip) -> None:
        for record in self.stream.update(sample):
            self.outputs.publish(record)

    def configure(self, settings: Settings) -> None:
        """Adopt settings that changed while running."""
        if settings != self.stream.settings:
            self.stream.configure(settings)
            self._change_log.report(self.describe())

    def describe(self) -> str:
        """Say what each field of the output means, and how to plot it."""
        settings, output = self.stream.settings, self.outputs.topics[0]
        fields = zip("xyz", SEQUENCES[settings.sequence].angle_meanings, strict=True)
        return (
            f"{self.source.name} -> {output}: {', '.join(f'{f} = {m}' for f, m in fields)} "
            f"({settings.sequence}, {'degrees' if settings.degrees else 'radians'}, "
            f"{settings.continuity}; {settings.describe_frames()}). "
            f"Paste {output}/vector into rqt_plot, or run: "
            f"ros2 run rqt_plot rqt_plot -e {output}/vector/x:y:z"
        )

    def zero(self, mode: str) -> tuple[bool, str]:
        """Zero the stream, and return whether that worked and what there is to say."""
        try:
            outcome = self.stream.zero(mode)
        except ValueError as error:
            return False, f"{self.source.name}: {error}"
        self._change_log.report(f"{self.source.name}: {outcome}")
        return True, f"{self.source.name}: {outcome}"

    def diagnose(self) -> Diagnosis:
        """Judge the time since the last call, and log what is due."""
        source = self.source
        verdict = self._health.check(self.stream.status(), time.monotonic(), source.explain_silence)
        if not self._health.rate_hz:
            source.recover()
        line = verdict.message if verdict.worth_logging else ""
        if line and line != self._logged:
            self._verdict_log.report(line)
        self._logged = line
        for log in (self._verdict_log, self._change_log, *self._skip_logs.values()):
            log.flush()
        return Diagnosis(source.name, verdict, [("type", source.type_name), *self._health.values()])

    def close(self) -> None:
        """Remove its subscription and its publishers."""
        self.source.close()
        self.outputs.close()

    def _inform(self, text: str) -> None:
        self._logger.info(f"{self.source.name}: {text}")

    def _warn(self, text: str) -> None:
        self._logger.warning(f"{self.source.name}: {text}")

    def _on_skip(self, reason: Skip, count: int) -> None:
        self._skip_logs[reason].report(f"skipped {count} so far, {reason.label}: {reason.advice}")
