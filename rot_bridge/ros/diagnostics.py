"""The /diagnostics topic: one status for each input (REP 107)."""

from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from rot_bridge.advice import Advice, as_parameters
from rot_bridge.ros import compat
from rot_bridge.stream.health import Diagnosis, Level

_NO_CLOCK = Diagnosis(
    Level.WARN,
    Advice(
        "no clock",
        "use_sim_time is true but nothing publishes /clock, so times of receipt are zero",
    ),
)

Values = list[tuple[str, object]]


class DiagnosticsPublisher:
    """Turns diagnoses into messages."""

    def __init__(self, node: Node) -> None:
        self._clock, self._node_name = node.get_clock(), node.get_fully_qualified_name().lstrip("/")
        self._publisher = node.create_publisher(
            DiagnosticArray, "/diagnostics", 10, event_callbacks=compat.no_publisher_events()
        )

    def publish(self, inputs: Iterable[tuple[str, Diagnosis, Values]]) -> None:
        """Publish the name, the diagnosis and the values of each input, as one array."""
        now, message = self._clock.now(), DiagnosticArray()
        message.header.stamp = now.to_msg()
        for name, diagnosis, values in inputs:
            if now.nanoseconds == 0 and diagnosis.level is Level.OK:
                diagnosis = _NO_CLOCK
            values = [*values, ("headline", diagnosis.headline)]
            values.append(("severity", diagnosis.advice.severity.name.lower()))
            status = DiagnosticStatus(
                level=bytes([diagnosis.level]),
                name=f"{self._node_name}: {name}",
                message=as_parameters(diagnosis.message),
                hardware_id=name,
                values=[KeyValue(key=key, value=as_parameters(value)) for key, value in values],
            )
            message.status.append(status)
        self._publisher.publish(message)
