"""One topic from end to end: input, stream, outputs, and what the log says of it."""

from rclpy.node import Node

from rot_bridge.attitude.stream import Stream
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.ros.outputs import Outputs
from rot_bridge.ros.sources.topic import Input
from rot_bridge.ros.throttled_log import ThrottledLog
from rot_bridge.settings.stream import Settings

_SKIP_LOG_INTERVAL_S = 30.0
_CHANGE_LOG_INTERVAL_S = 5.0


class Bridge:
    """Turns the messages of one input into its two outputs."""

    def __init__(self, node: Node, name: str, settings: Settings) -> None:
        self._logger, clock = node.get_logger(), node.get_clock()
        self.stream = Stream(settings, lambda: clock.now().nanoseconds, self.warn, self._on_skip)
        self.outputs = Outputs(node, name)
        self.input = Input(node, name, settings, self._on_message)
        self._skip_logs = {reason: ThrottledLog(self.warn, _SKIP_LOG_INTERVAL_S) for reason in Skip}
        self._change_log = ThrottledLog(
            lambda line: self._logger.info(line), _CHANGE_LOG_INTERVAL_S
        )

    def _on_message(self, data: bytes) -> None:
        sample, stream = self.input.decoder.decode(data), self.stream
        if not isinstance(sample, Sample):
            stream.skip(sample)
        elif angles := stream.update(sample):
            self.outputs.publish(stream.stamp_ns, angles, sample, stream.tracker)

    def configure(self, settings: Settings) -> None:
        """Adopt settings that changed while running."""
        if settings != self.stream.tracker.settings:
            self.stream.tracker.configure(settings)
            self._change_log.report(self.describe())

    def describe(self) -> str:
        """Report what each field of the output means, and how to plot it."""
        tracker, output = self.stream.tracker, self.outputs.euler.topic_name
        settings = tracker.settings
        fields = zip("xyz", tracker.sequence.angle_meanings, strict=True)
        return (
            f"{self.input.topic} -> {output}: {', '.join(f'{f} = {m}' for f, m in fields)} "
            f"({settings.sequence}, {'degrees' if settings.degrees else 'radians'}, "
            f"{settings.continuity}, {settings.output_frames}). "
            f"Paste {output}/vector into rqt_plot, or run: "
            f"ros2 run rqt_plot rqt_plot -e {output}/vector/x:y:z"
        )

    def endpoints(self) -> dict[str, str]:
        """Return the full name of each of its topics, and whether it is ours to read or write."""
        outputs = self.outputs.euler.topic_name, self.outputs.attitude.topic_name
        return {self.input.topic: "subscription", **dict.fromkeys(outputs, "publisher")}

    def flush_logs(self) -> None:
        """Write the lines that were held back."""
        for log in (self._change_log, *self._skip_logs.values()):
            log.flush()

    def warn(self, text: str) -> None:
        """Log a warning about this topic."""
        self._logger.warning(f"{self.input.topic}: {text}")

    def _on_skip(self, reason: Skip) -> None:
        count = self.stream.skipped[reason]
        self._skip_logs[reason].report(f"skipped {count} so far, {reason.label}: {reason.advice}")
