"""Every place where rclpy differs between Humble and Lyrical, or where we reach past its API."""

import importlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from rclpy.node import Node
from rclpy.subscription import Subscription
from rclpy.utilities import get_rmw_implementation_identifier

try:
    _rclpy = importlib.import_module("rclpy.impl.implementation_singleton").rclpy_implementation
except (ModuleNotFoundError, AttributeError):
    _rclpy = None

try:
    _events = importlib.import_module("rclpy.event_handler")
except ModuleNotFoundError:  # Humble
    _events = importlib.import_module("rclpy.qos_event")

EXECUTORS_GIVE_INFO = hasattr(Subscription, "CallbackType")
"""rclpy's executors pass a message's info to a callback that needs it. Humble's do not."""

_TIMING_ARRIVAL = "rmw_fastrtps", "rmw_zenoh"

_PRIVATE_CALLS = {
    "Publisher": "get_subscription_count publish_raw",
    "Subscription": "pointer take_message",
    "Timer": "call_timer",
    "WaitSet": "add_guard_condition add_service add_subscription clear_entities "
    "get_ready_entities wait",
}
MISSING_CALLS = [
    f"{owner}.{name}"
    for owner, names in _PRIVATE_CALLS.items()
    for name in names.split()
    if not hasattr(getattr(_rclpy, owner, None), name)
]
"""The private calls that make the node fast, and that this rclpy lacks. If any, we use none."""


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
    if MISSING_CALLS:  # There is no public way, so the message waits for the executor.
        return lambda: None
    return partial(subscription.handle.take_message, subscription.msg_type, subscription.raw)


@cache
def middleware() -> str:
    """Return the name of the middleware in use, such as ``rmw_fastrtps_cpp``."""
    return str(get_rmw_implementation_identifier())


def discovery_check() -> str:
    """Return what to check if no other node is found."""
    if middleware().startswith("rmw_zenoh"):
        return "ROS_DOMAIN_ID, and that a Zenoh router runs: ros2 run rmw_zenoh_cpp rmw_zenohd"
    return "ROS_DOMAIN_ID"


def received_ns(info: Mapping[str, int]) -> int:
    """Return when a taken message arrived, or 0 if that is not known.

    Cyclone gives 0, or else the time at which the message was taken.
    """
    return info["received_timestamp"] if middleware().startswith(_TIMING_ARRIVAL) else 0


class LostEvent:
    """The middleware's own count of what a subscription has lost. Close it before that.

    rclpy offers it only to a callback, which would have to be in every wait set.
    """

    def __init__(self, subscription: Any) -> None:
        self._event = None
        if "cyclone" in middleware():  # It counts only what came out of order, and never a gap.
            return
        with suppress(AttributeError, RuntimeError, _events.UnsupportedEventTypeError):
            kind = _events.QoSSubscriptionEventType.RCL_SUBSCRIPTION_MESSAGE_LOST
            event_class = getattr(_rclpy, "EventHandle", None) or _rclpy.QoSEvent
            self._event = event_class(subscription.handle, kind)

    def take(self) -> int | None:
        """Return how many were lost since the last call, or None if the middleware cannot say."""
        if self._event is None:
            return None
        status = self._event.take_event()
        return int(status.total_count_change) if status else 0

    def close(self) -> None:
        if self._event is not None:
            self._event.destroy_when_not_in_use()


def call_if_due(timer: Any) -> None:
    """Run a timer's callback outside any executor, if its time has come."""
    if timer.is_ready():
        timer.handle.call_timer()
        timer.callback()


def unguarded_methods(publisher: Any) -> tuple[Callable[[bytes], None], Callable[[], int]]:
    """Return the functions that publish bytes and count subscribers: if we can, the C++ ones.

    rclpy's wrappers guard against another thread destroying the publisher. All our callbacks
    run in one.
    """
    if MISSING_CALLS:
        return publisher.publish, publisher.get_subscription_count
    return publisher.handle.publish_raw, publisher.handle.get_subscription_count


def localhost_only() -> dict[str, str]:
    """Return the environment variables that keep DDS on this machine."""
    humble = _events.__name__ == "rclpy.qos_event"
    older = {"ROS_LOCALHOST_ONLY": "1"} if humble else {}
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", **older}
