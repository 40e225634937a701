"""The /diagnostics topic: one status for each input (REP 107)."""

from collections.abc import Iterable
from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from rot_bridge.ros import compat
from rot_bridge.ros.diagnostics.health import Level, Verdict

_NO_CLOCK = Verdict(
    Level.WARN, "use_sim_time is true but nothing publishes /clock, so times of receipt are zero"
)


class Diagnosis(NamedTuple):
    """All that is published about one input."""

    name: str
    verdict: Verdict
    values: list[tuple[str, object]]


class DiagnosticsPublisher:
    """Turns diagnoses into messages."""

    def __init__(self, node: Node) -> None:
        self._clock, self._node_name = node.get_clock(), node.get_fully_qualified_name().lstrip("/")
        self._publisher = node.create_publisher(
            DiagnosticArray, "/diagnostics", 10, event_callbacks=compat.no_publisher_events()
        )

    def publish(self, diagnoses: Iterable[Diagnosis]) -> None:
        """Publish them as one array."""
        now, message = self._clock.now(), DiagnosticArray()
        message.header.stamp = now.to_msg()
        for name, verdict, values in diagnoses:
            if now.nanoseconds == 0 and verdict.level is Level.OK:
                verdict = _NO_CLOCK
            status = DiagnosticStatus(
                level=bytes([verdict.level]),
                name=f"{self._node_name}: {name}",
                message=verdict.message,
                hardware_id=name,
                values=[KeyValue(key=key, value=str(value)) for key, value in values],
            )
            message.status.append(status)
        self._publisher.publish(message)
