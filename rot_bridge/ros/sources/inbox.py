"""Where the loop hands over a topic's raw messages, with the times at which they came."""

from collections.abc import Callable, Mapping
from time import monotonic, time_ns
from typing import Any

from rclpy.node import Node

from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.ros import compat

_STALL_NS = NS_PER_S // 2  # A running node ticks more often than that.
TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""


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


class Inbox:
    """The callback of a subscription. It shows the clock each message's info."""

    def __init__(self, on_message: Callable[[Any], None], clock: NodeClock) -> None:
        self.backlog_s = 0.0
        """For how long more messages have waited than one turn could take, on our own loop."""
        self.can_wait = False
        """Messages have come, and none has needed a time of arrival that could only be guessed."""
        self._on_message, self._clock, self._has_guessed = on_message, clock, False

    @property
    def has_heard(self) -> bool:
        return self.can_wait or self._has_guessed

    def receive(self, message: Any, info: Any) -> None:
        clock = self._clock
        # All inputs share the clock, so its flag is ours only while it handles this message.
        clock.info, clock.has_guessed = info, self._has_guessed
        self._on_message(message)
        clock.info, self._has_guessed = None, clock.has_guessed
        self.can_wait = not self._has_guessed

    def _receive_without_info(self, message: Any) -> None:
        self.receive(message, None)

    # For rclpy's executors. Our own loop calls by name, which is quicker.
    __call__: Any = receive if compat.EXECUTORS_GIVE_INFO else _receive_without_info


def take_turn(take: Callable[[], Any], inbox: Inbox) -> bool:
    """Handle a topic's waiting messages for one turn, and say whether that was all of them."""
    end = monotonic() + TURN_S
    while taken := take():
        inbox.receive(*taken)
        if monotonic() > end:
            return False
    return True


def our_subscriptions(node: Node) -> list[Any]:
    """Return the node's subscriptions, less any that rclpy or whoever embeds it has made."""
    return [each for each in node.subscriptions if isinstance(each.callback, Inbox)]


def serve_topics(node: Node) -> None:
    """Give each of our subscriptions a turn now, without waiting for the executor."""
    for subscription in our_subscriptions(node):
        take_turn(compat.taker(subscription), subscription.callback)
