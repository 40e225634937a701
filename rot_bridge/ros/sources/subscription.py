"""Subscribing to a topic's raw bytes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from rclpy.node import Node
from rclpy.qos import QoSProfile

from rot_bridge.ros import compat, qos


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


def drain(node: Node) -> None:
    """Handle the waiting messages of every raw subscription now, from inside a long callback."""
    for subscription in [each for each in node.subscriptions if each.raw]:
        take = compat.taker(subscription)
        for _ in range(qos.DEPTH):
            if (taken := take()) is None:
                break
            subscription.callback(taken[0])
