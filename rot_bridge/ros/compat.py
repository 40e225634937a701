"""Every place where rclpy differs between Humble and Lyrical, or where we reach past its API."""

import importlib
from collections.abc import Callable
from typing import Any

from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.node import Node

try:
    _events = importlib.import_module("rclpy.event_handler")
except ModuleNotFoundError:  # Humble
    _events = importlib.import_module("rclpy.qos_event")

try:
    _EventsExecutor = importlib.import_module("rclpy.experimental").EventsExecutor
except (ModuleNotFoundError, AttributeError):  # Humble, and Jazzy before rclpy 7.1.4
    _EventsExecutor = None


def make_executor(choice: str) -> tuple[Executor, str]:
    """Return the executor that the ``executor`` parameter asks for, and its name."""
    if choice == "single_threaded" or (choice == "auto" and _EventsExecutor is None):
        return SingleThreadedExecutor(), "single_threaded"
    if _EventsExecutor is None:
        raise ValueError("executor 'events' needs rclpy 7.1.4 or later; use auto")
    return _EventsExecutor(), "events"


def no_subscription_events() -> Any:
    """Destroying an endpoint that has event callbacks can crash the events executor."""
    return _events.SubscriptionEventCallbacks(use_default_callbacks=False)


def no_publisher_events() -> Any:
    """As ``no_subscription_events``. It also shortens the ordinary executor's wait set."""
    return _events.PublisherEventCallbacks(use_default_callbacks=False)


def parameter_overrides(node: Node) -> dict[str, Any]:
    """Return all that the node was started with. rclpy has no public way to see undeclared ones."""
    return {name: parameter.value for name, parameter in node._parameter_overrides.items()}


def take_raw(subscription: Any) -> bytes | None:
    """Take one waiting message outside the executor, as ``rclpy.wait_for_message`` does."""
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, True)
    return None if taken is None else bytes(taken[0])


def unguarded_methods(publisher: Any) -> tuple[Callable[[bytes], None], Callable[[], int]]:
    """Return the C++ functions that publish bytes and count subscribers.

    rclpy's wrappers guard against another thread destroying the publisher. We have one thread.
    """
    return publisher.handle.publish_raw, publisher.handle.get_subscription_count


def localhost_only() -> dict[str, str]:
    """Return the environment variables that keep DDS on this machine."""
    humble = _events.__name__ == "rclpy.qos_event"
    older = {"ROS_LOCALHOST_ONLY": "1"} if humble else {}
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", **older}
