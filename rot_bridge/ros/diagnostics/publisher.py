"""The /diagnostics topic: one status for each input (REP 107)."""

from collections.abc import Iterable
from functools import cache

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node

from rot_bridge.ros import compat
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.diagnostics.health import Health
from rot_bridge.ros.sources.silence import Graph

_NO_CLOCK = "use_sim_time is true but nothing publishes /clock, so times of receipt are zero"


class Diagnostics:
    """Publishes the health of every bridge."""

    def __init__(self, node: Node, bridges: Iterable[Bridge]) -> None:
        self._node = node
        self._checks = []
        self._own_topics: set[str] = set()
        name = node.get_fully_qualified_name().lstrip("/")
        for bridge in bridges:
            self._checks.append(Health(bridge, f"{name}: {bridge.input.topic}"))
            self._own_topics.update(bridge.endpoints())
        self._publisher = node.create_publisher(
            DiagnosticArray, "/diagnostics", 10, event_callbacks=compat.no_publisher_events()
        )

    def publish(self) -> None:
        """Check every input, and publish the result."""
        graph = cache(self._graph)  # Read at most once, and only if an input is silent.
        message = DiagnosticArray(status=[health.check(graph) for health in self._checks])
        now = self._node.get_clock().now()
        message.header.stamp = now.to_msg()
        for status in message.status:
            if now.nanoseconds == 0 and status.level == DiagnosticStatus.OK:
                status.level, status.message = DiagnosticStatus.WARN, _NO_CLOCK
        self._publisher.publish(message)

    def _graph(self) -> Graph:
        topics = self._node.get_topic_names_and_types()
        return tuple((name, types[0]) for name, types in topics if name not in self._own_topics)
