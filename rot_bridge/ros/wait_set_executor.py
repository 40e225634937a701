"""The node's own loop, which is the same on every distro.

rclpy's ordinary executor builds a new wait set for each message, which costs more than all that we
do with the message. Its events executor is cheap, but queues without bound, so a flood starves its
timers. This loop reuses one wait set, and leaves only the services to the ordinary executor.
"""

from collections.abc import Callable
from time import monotonic
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.subscription import Subscription
from rclpy.timer import Timer

from rot_bridge.ros import compat
from rot_bridge.ros.request_watch import RequestWatch
from rot_bridge.ros.signals import StopRequest
from rot_bridge.ros.sources.subscription import backlog_of

_TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""
_LOOK_EVERY = 8
"""Looking in vain for a second message costs as much as taking the first, so it is done seldom."""
_LONGEST_WAIT_S = 0.2  # A signal does not end a wait.


class _ServiceExecutor(SingleThreadedExecutor):  # type: ignore[misc]
    def can_execute(self, entity: Any) -> bool:
        return not isinstance(entity, Subscription | Timer) and bool(super().can_execute(entity))


class WaitSetExecutor:
    """Runs all of a node's callbacks in this thread. The node's services must not change."""

    def __init__(self, node: Node, stop: StopRequest) -> None:
        self._node, self._stop = node, stop
        self._services = _ServiceExecutor(context=node.context)
        self._services.add_node(node)
        self._requests = RequestWatch(node)
        self._watch(list(node.subscriptions))

    def spin(self) -> None:
        """Serve the subscriptions until something else is due, and then serve that."""
        if (subscriptions := list(self._node.subscriptions)) != self._subscriptions:
            self._watch(subscriptions)
        until_timers = [each.time_until_next_call() / 1e9 for each in self._node.timers]
        self._serve_subscriptions(monotonic() + min([_LONGEST_WAIT_S, *until_timers]))
        if self._requests.waiting:
            try:
                self._services.spin_once(timeout_sec=0)
            finally:
                self._requests.resume()
        for timer in list(self._node.timers):
            compat.call_if_due(timer)

    def shutdown(self) -> None:
        """Let go of the node."""
        self._requests.close()
        self._services.shutdown()

    def _watch(self, subscriptions: list[Any]) -> None:
        self._subscriptions = subscriptions
        self._handles = [each.handle for each in subscriptions]
        self._takers = {
            each.handle.pointer: (compat.taker(each), each.callback, backlog_of(each))
            for each in subscriptions
        }
        self._wait_set = compat.make_wait_set(self._node, subscriptions=len(subscriptions))

    def _serve_subscriptions(self, deadline: float) -> None:
        wait_set, handles, takers = self._wait_set, self._handles, self._takers
        requests, stop, wake_up = self._requests, self._stop, self._requests.wake_up.handle
        until_look, now = 0, monotonic()
        while True:
            wait_set.clear_entities()
            wait_set.add_guard_condition(wake_up)
            for handle in handles:
                wait_set.add_subscription(handle)
            wait_set.wait(int((deadline - now) * 1e9) if deadline > now else 0)

            look_for_more, until_look = until_look == 0, until_look - 1
            if look_for_more:
                until_look, woke_at = _LOOK_EVERY, monotonic()
            # With one subscription, trying it is cheaper than asking whether it is ready.
            for pointer in (
                wait_set.get_ready_entities("subscription") if len(handles) > 1 else takers
            ):
                take, callback, backlog = takers[pointer]
                if taken := take():
                    callback(taken[0])
                    if look_for_more and not _empty_queue(take, callback):
                        backlog.seconds += monotonic() - woke_at
                        until_look = 0

            now = monotonic()
            if now >= deadline or requests.waiting or stop.requested:
                return


def _empty_queue(take: Callable[[], Any], callback: Callable[[Any], None]) -> bool:
    """Handle messages for one turn, and say whether that was all of them."""
    end = monotonic() + _TURN_S
    while taken := take():
        callback(taken[0])
        if monotonic() > end:
            return False
    return True
