"""Waiting for service requests in a thread apart, so that no message has to pay for it.

Every entity in a wait set costs time at each wake-up, and a node has a dozen services.
"""

import threading

from rclpy.guard_condition import GuardCondition
from rclpy.node import Node

from rot_bridge.ros import compat


class RequestWatch:
    """Triggers ``wake_up`` when a request is ``waiting``. It takes none, and runs no callback."""

    def __init__(self, node: Node) -> None:
        self.waiting = False
        self.wake_up = GuardCondition(None, None, context=node.context)
        self._closing = GuardCondition(None, None, context=node.context)
        self._closed, self._resumed = False, threading.Semaphore(0)
        self._services = [each.handle for each in node.services]
        self._wait_set = compat.make_wait_set(node, services=len(self._services))
        self._thread = threading.Thread(target=self._run, name="request_watch", daemon=True)
        self._thread.start()

    def resume(self) -> None:
        """Watch again. Two threads must not wait on a service at once, so it has paused."""
        self.waiting = False
        self._resumed.release()

    def close(self) -> None:
        """End the thread."""
        self._closed = True
        self._closing.trigger()
        self._resumed.release()
        self._thread.join()

    def _run(self) -> None:
        wait_set = self._wait_set
        while not self._closed:
            wait_set.clear_entities()
            wait_set.add_guard_condition(self._closing.handle)
            for handle in self._services:
                wait_set.add_service(handle)
            wait_set.wait(-1)
            if wait_set.get_ready_entities("service"):
                self.waiting = True
                self.wake_up.trigger()
                self._resumed.acquire()
