"""Subscribing to a topic's raw bytes, and taking them in turns."""

from collections.abc import Callable
from time import monotonic
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile

from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources.clock import NodeClock

TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""


class Inbox:
    """The callback of a subscription. The node's own loop also passes it each message's info."""

    def __init__(self, on_message: Callable[[Any], None], clock: NodeClock) -> None:
        self.backlog_s = 0.0
        """For how long more messages have waited than one turn could take, on that loop."""
        self.can_wait = False
        """Messages have come, and none has needed a time of arrival that could only be guessed."""
        self._on_message, self._clock, self._has_guessed = on_message, clock, False

    @property
    def has_heard(self) -> bool:
        """Whether any message has come."""
        return self.can_wait or self._has_guessed

    def receive(self, message: Any, info: Any = None) -> None:
        """Handle one message."""
        clock = self._clock
        clock.info, clock.has_guessed = info, self._has_guessed
        self._on_message(message)
        clock.info, self._has_guessed = None, clock.has_guessed
        self.can_wait = not self._has_guessed

    __call__ = receive  # For rclpy's executors. A call by name is quicker.


def subscribe_raw(
    node: Node,
    message_class: Any,
    topic: str,
    inbox: Inbox,
    fixed_profile: QoSProfile | None = None,
) -> Any:
    """Return the subscription. Raises ValueError, with the cure, if it cannot be made."""
    try:
        return node.create_subscription(
            message_class,
            topic,
            inbox,
            fixed_profile or qos.input_profile(),
            event_callbacks=compat.no_subscription_events(),
            qos_overriding_options=None if fixed_profile else qos.OVERRIDABLE,
            raw=True,
        )
    except Exception as error:  # rclpy has no common base for a bad override and an rmw error.
        cure = f"check qos_overrides.{node.resolve_topic_name(topic)}"
        raise ValueError(f"cannot subscribe ({error}): {cure}") from None


def take_turn(take: Callable[[], Any], inbox: Inbox) -> bool:
    """Handle a topic's waiting messages for one turn, and say whether that was all of them."""
    end = monotonic() + TURN_S
    while taken := take():
        inbox.receive(*taken)
        if monotonic() > end:
            return False
    return True


def our_subscriptions(node: Node) -> list[Any]:
    """Return the node's subscriptions to inputs, less any that whoever embeds it has made."""
    return [each for each in node.subscriptions if isinstance(each.callback, Inbox)]


def serve_topics(node: Node) -> None:
    """Give each of our subscriptions a turn now, without waiting for the executor."""
    for subscription in our_subscriptions(node):
        take_turn(compat.taker(subscription), subscription.callback)
