"""rclpy's ordinary executor, kept from holding the topics to the pace of the requests.

In each round it takes one message of each topic, and one request of each service. So while requests
keep coming, a stream that is faster than the answers falls behind until its queue overflows.
"""

from typing import Any

from rclpy.executors import SingleThreadedExecutor
from rclpy.service import Service

from rot_bridge.ros.sources.subscription import serve_topics


class OrdinaryExecutor(SingleThreadedExecutor):  # type: ignore[misc]
    """Gives the topics a turn after each request, as the node's own loop does."""

    _was_request = False

    def wait_for_ready_callbacks(self, *args: Any, **kwargs: Any) -> tuple[Any, Any, Any]:
        """Return the next callback, with its entity and its node."""
        if self._was_request:
            self._was_request = False
            for node in self.get_nodes():
                serve_topics(node)
        handler, entity, node = super().wait_for_ready_callbacks(*args, **kwargs)
        self._was_request = isinstance(entity, Service)
        return handler, entity, node
