"""Where the loop hands over a topic's raw messages, and how it takes them in turns."""

from collections.abc import Callable
from time import monotonic
from typing import Any

from rclpy.node import Node

from rot_bridge.ros import compat
from rot_bridge.ros.sources.clock import NodeClock

TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""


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
