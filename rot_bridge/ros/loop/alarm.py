"""Waiting for service requests and timers in a thread apart, so that no message pays for it.

Every entity in a wait set costs time at each wake-up, and so does a time limit.
"""

import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue

from rclpy.guard_condition import GuardCondition
from rclpy.node import Node

from rot_bridge.ros import compat

_FIRE_AGAIN_S = 0.5
_ASK_EVERY_NS = 25_000_000  # rclpy offers no way to wait for a change of the graph.


class Alarm:
    """Once set, fires at the next request, after a delay, or if ``is_urgent`` says so."""

    def __init__(self, node: Node, is_urgent: Callable[[], bool]) -> None:
        self.guard = GuardCondition(None, None, context=node.context)
        self.has_fired = True
        """Until it is set again it leaves the services alone: two threads must not wait on one."""
        self.request_waits = self.is_urgent = False
        self._ask, self._is_closed = is_urgent, False
        self._closing = GuardCondition(None, None, context=node.context)
        self._delays_ns: SimpleQueue[int | None] = SimpleQueue()
        self._services = [each.handle for each in node.services]
        self._wait_set = compat.make_wait_set(node, services=len(self._services))
        self._thread = threading.Thread(target=self._run, name="alarm", daemon=True)
        self._thread.start()

    def set(self, delay_ns: int) -> None:
        """Start waiting, unless it is set already."""
        if self.has_fired:
            self.has_fired = False
            self._delays_ns.put(max(delay_ns, 0))

    def close(self) -> None:
        """End the thread."""
        self._is_closed = True
        self._delays_ns.put(None)
        self._closing.trigger()
        self._thread.join()

    def _run(self) -> None:
        while (delay_ns := self._next_delay_ns()) is not None:
            while True:
                self.request_waits = self._wait_for_request(min(delay_ns, _ASK_EVERY_NS))
                self.is_urgent = self._ask()
                delay_ns -= _ASK_EVERY_NS
                if self.request_waits or self.is_urgent or self._is_closed or delay_ns <= 0:
                    break
            self.has_fired = True
            self.guard.trigger()

    def _wait_for_request(self, delay_ns: int) -> bool:
        wait_set = self._wait_set
        wait_set.clear_entities()
        wait_set.add_guard_condition(self._closing.handle)
        for handle in self._services:
            wait_set.add_service(handle)
        wait_set.wait(delay_ns)
        return bool(wait_set.get_ready_entities("service"))

    def _next_delay_ns(self) -> int | None:
        """Keep firing until the alarm is set again or closed: rmw_zenoh can lose a trigger."""
        while True:
            try:
                return self._delays_ns.get(timeout=_FIRE_AGAIN_S)
            except Empty:
                self.guard.trigger()
