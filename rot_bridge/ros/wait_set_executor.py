"""The node's own loop, which is the same on every distro.

rclpy's ordinary executor builds a new wait set for each message, which costs more than all that we
do with the message. Its events executor is cheap, but queues without bound, so a flood starves its
timers. This loop reuses its wait sets, and leaves only the services to the ordinary executor.
"""

from collections.abc import Callable
from time import monotonic
from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.subscription import Subscription
from rclpy.timer import Timer

from rot_bridge.ros import compat
from rot_bridge.ros.signals import StopRequest
from rot_bridge.ros.sources.subscription import backlog_of

_TURN_S = 0.002
"""How long one topic may keep the loop, before the others, the services and the timers."""
_LONGEST_WAIT_S = 0.2  # A signal does not end a wait.
_SERVICE_PERIOD_S = 0.004
"""Waiting on the services too costs a tenth more, so amid fast messages it is done this often."""


class _ServiceExecutor(SingleThreadedExecutor):  # type: ignore[misc]
    def can_execute(self, entity: Any) -> bool:
        return not isinstance(entity, Subscription | Timer) and bool(super().can_execute(entity))


class WaitSetExecutor:
    """Spins one node in this thread. Only services and timers may add or remove its entities."""

    def __init__(self, node: Node, stop: StopRequest) -> None:
        self._node, self._stop = node, stop
        self._services = _ServiceExecutor(context=node.context)
        self._services.add_node(node)

    def spin(self) -> None:
        """Serve the subscriptions until something else is due, and then serve that."""
        if self._serve_subscriptions():
            self._services.spin_once(timeout_sec=0)
        for timer in list(self._node.timers):
            compat.call_if_due(timer)

    def shutdown(self) -> None:
        """Let go of the node."""
        self._services.shutdown()

    def _serve_subscriptions(self) -> bool:
        """Return whether a request is waiting."""
        node, stop = self._node, self._stop
        subscriptions = [each.handle for each in node.subscriptions]
        services = [each.handle for each in node.services]
        takers = {
            each.handle.pointer: (compat.taker(each), each.callback, backlog_of(each))
            for each in node.subscriptions
        }
        for_all = compat.make_wait_set(node, len(subscriptions), len(services))
        for_messages = compat.make_wait_set(node, len(subscriptions), 0)
        now = services_due = monotonic()
        until_timers = (each.time_until_next_call() / 1e9 for each in node.timers)
        timers_due = now + min([_LONGEST_WAIT_S, *until_timers])

        is_behind = False
        while True:
            wait_set = for_all if now >= services_due else for_messages
            wait_set.clear_entities()
            for handle in subscriptions:
                wait_set.add_subscription(handle)
            if wait_set is for_all:
                for handle in services:
                    wait_set.add_service(handle)
            before = monotonic()
            timeout_s = timers_due - before if wait_set is for_all else _SERVICE_PERIOD_S
            wait_set.wait(int(timeout_s * 1e9) if timeout_s > 0 else 0)
            now = monotonic()

            is_busy = now - before < _SERVICE_PERIOD_S / 2
            # Looking in vain for a second message costs as much as the first, so it is done seldom.
            look_for_more, is_behind = is_behind or (is_busy and wait_set is for_all), False
            for pointer in wait_set.get_ready_entities("subscription"):
                take, callback, backlog = takers[pointer]
                if taken := take():
                    callback(taken[0])
                if look_for_more and not _empty_queue(take, callback):
                    is_behind = True
                    backlog.seconds += monotonic() - before

            if wait_set is for_all:
                if wait_set.get_ready_entities("service"):
                    return True
                if now >= timers_due or stop.requested:
                    return False
                if is_busy:
                    services_due = now + _SERVICE_PERIOD_S


def _empty_queue(take: Callable[[], Any], callback: Callable[[Any], None]) -> bool:
    """Handle messages for one turn, and say whether that was all of them."""
    end = monotonic() + _TURN_S
    while taken := take():
        callback(taken[0])
        if monotonic() > end:
            return False
    return True
