"""The node's time, and when the message that it is handling was sent and arrived."""

from collections.abc import Mapping
from time import monotonic, time_ns
from typing import Any

from rclpy.node import Node

from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.ros import compat

_STALL_NS = NS_PER_S // 2  # A running node ticks more often than that.


class NodeClock:
    """A message may have waited in its queue, so its arrival is taken from the middleware."""

    def __init__(self, node: Node) -> None:
        self.info: Mapping[str, Any] | None = None
        """What the middleware says of the message that is being handled."""
        self.has_guessed = False
        """The present time has had to stand in for that of an arrival."""
        self.has_stopped = False
        """Simulated time has begun, and stood still between the last two calls of ``watch``."""
        self._clock = node.get_clock()
        self._watched_ns = 0
        self._awake_ns, self._last_stall_ns = time_ns(), range(0)

    def tick(self) -> int:
        """Note that the node is running, and return the system's time."""
        before_ns, self._awake_ns = self._awake_ns, time_ns()
        if self._awake_ns - before_ns > _STALL_NS:
            self._last_stall_ns = range(before_ns, self._awake_ns)
        return self._awake_ns

    def watch(self) -> None:
        before_ns, self._watched_ns = self._watched_ns, self.now_ns()
        self.has_stopped = 0 < before_ns == self._watched_ns

    def sent_ns(self) -> int:
        """Return when the message was sent, on its sender's clock; or 0 if that is not known."""
        return int(self.info["source_timestamp"]) if self.info else 0

    def arrival_ns(self) -> int:
        """Return when the message arrived. The middleware knows nothing of simulated time."""
        if self.info and not self._clock.ros_time_is_active:
            received_ns = compat.received_ns(self.info)
            if received_ns:
                return received_ns
        self.has_guessed = True
        return self.now_ns()

    def now_ns(self) -> int:
        return int(self._clock.now().nanoseconds)

    def steady_s(self) -> float:
        """Return when the message arrived, or else the present, on a clock that is never set.

        A process that is stopped receives nothing, and then everything at once. What was sent
        meanwhile counts as having arrived then, or two resets of a simulator would run together.
        """
        if not self.info:
            return monotonic()
        now_ns, sent_ns = self.tick(), self.sent_ns()
        arrived_ns = sent_ns if sent_ns in self._last_stall_ns else compat.received_ns(self.info)
        return monotonic() - max(now_ns - (arrived_ns or now_ns), 0) / NS_PER_S
