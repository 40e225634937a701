"""Subscribing to a topic's raw bytes, and taking them in turns."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any
from weakref import WeakKeyDictionary

from rclpy.node import Node
from rclpy.qos import QoSProfile

from rot_bridge.ros import compat, qos

_TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""


@dataclass
class Backlog:
    """For how long a subscription has had more messages waiting than one turn could take."""

    seconds: float = 0.0


_backlogs: WeakKeyDictionary[Any, Backlog] = WeakKeyDictionary()


def backlog_of(subscription: Any) -> Backlog:
    """Return the tally that the node's own loop keeps. rclpy's executors keep none."""
    return _backlogs.setdefault(subscription, Backlog())


def subscribe_raw(
    node: Node,
    message_class: Any,
    topic: str,
    on_bytes: Callable[[bytes], None],
    fixed_profile: QoSProfile | None = None,
) -> Any:
    """Return the subscription. Raises ValueError, with the cure, if it cannot be made."""
    try:
        return node.create_subscription(
            message_class,
            topic,
            on_bytes,
            fixed_profile or qos.input_profile(),
            event_callbacks=compat.no_subscription_events(),
            qos_overriding_options=None if fixed_profile else qos.OVERRIDABLE,
            raw=True,
        )
    except Exception as error:  # rclpy has no common base for a bad override and an rmw error.
        cure = f"check qos_overrides.{node.resolve_topic_name(topic)}"
        raise ValueError(f"cannot subscribe ({error}): {cure}") from None


def take_turn(take: Callable[[], Any], callback: Callable[[Any], None]) -> bool:
    """Handle a topic's waiting messages for one turn, and say whether that was all of them."""
    end = monotonic() + _TURN_S
    while taken := take():
        callback(taken[0])
        if monotonic() > end:
            return False
    return True


def serve_topics(node: Node) -> None:
    """Give each raw subscription a turn now, without waiting for the executor."""
    for subscription in [each for each in node.subscriptions if each.raw]:
        take_turn(compat.taker(subscription), subscription.callback)
