"""Every place where rclpy differs between Humble and Lyrical, or where we reach past its API."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.impl.implementation_singleton import rclpy_implementation as _rclpy
from rclpy.node import Node

try:
    _events = importlib.import_module("rclpy.event_handler")
except ModuleNotFoundError:  # Humble
    _events = importlib.import_module("rclpy.qos_event")

try:
    _EventsExecutor = importlib.import_module("rclpy.experimental").EventsExecutor
except (ModuleNotFoundError, AttributeError):  # Humble, and Jazzy before rclpy 7.1.4
    _EventsExecutor = None


def events_executor() -> Any:
    """Return the class of rclpy's events executor. Raises ValueError if it has none."""
    if _EventsExecutor is None:
        raise ValueError("executor 'events' needs rclpy 7.1.4 or later; use auto")
    return _EventsExecutor


def make_wait_set(node: Node, *, subscriptions: int = 0, services: int = 0) -> Any:
    """Return a wait set for so many, and one guard condition. rclpy has no public one."""
    return _rclpy.WaitSet(subscriptions, 1, 0, 0, services, 0, node.context.handle)


def no_subscription_events() -> Any:
    """Destroying an endpoint that has event callbacks can crash the events executor."""
    return _events.SubscriptionEventCallbacks(use_default_callbacks=False)


def no_publisher_events() -> Any:
    """As ``no_subscription_events``. It also shortens the ordinary executor's wait set."""
    return _events.PublisherEventCallbacks(use_default_callbacks=False)


def parameter_overrides(node: Node) -> dict[str, Any]:
    """Return all that the node was started with. rclpy has no public way to see undeclared ones."""
    return {name: parameter.value for name, parameter in node._parameter_overrides.items()}


def taker(subscription: Any) -> Callable[[], tuple[Any, Any] | None]:
    """Return a function that takes one waiting message and its info, outside any executor."""
    return partial(subscription.handle.take_message, subscription.msg_type, subscription.raw)


def call_if_due(timer: Any) -> None:
    """Run a timer's callback outside any executor, if its time has come."""
    if timer.is_ready():
        timer.handle.call_timer()
        timer.callback()


def unguarded_methods(publisher: Any) -> tuple[Callable[[bytes], None], Callable[[], int]]:
    """Return the C++ functions that publish bytes and count subscribers.

    rclpy's wrappers guard against another thread destroying the publisher. All our callbacks
    run in one.
    """
    return publisher.handle.publish_raw, publisher.handle.get_subscription_count


def localhost_only() -> dict[str, str]:
    """Return the environment variables that keep DDS on this machine."""
    humble = _events.__name__ == "rclpy.qos_event"
    older = {"ROS_LOCALHOST_ONLY": "1"} if humble else {}
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", **older}
