"""Opening the source of an input, on what the node's sources share."""

from collections.abc import Callable

from rclpy.node import Node

from rot_bridge.messages.sample import Arrival
from rot_bridge.ros.log import BridgeLog
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.inbox import NodeClock
from rot_bridge.ros.sources.tf import FrameSource, TfListener
from rot_bridge.ros.sources.topic import TopicSource
from rot_bridge.settings.inputs import Input

Source = TopicSource | FrameSource


class Sources:
    """One view of the graph, one clock and one TF listener."""

    def __init__(self, node: Node, settle_s: float) -> None:
        self.node = node
        self.graph = Graph(node)
        self.clock = NodeClock(node)
        self.tf = TfListener(node, self.graph, self.clock, settle_s)

    def open(
        self,
        wanted: Input,
        deliver: Callable[[Arrival], None],
        log: BridgeLog,
        on_root: Callable[[str], None],
    ) -> Source:
        """Return a source that delivers this input's samples. Only a frame has a root."""
        if wanted.is_frame:
            return FrameSource(self.tf, wanted, deliver, log.adviser, on_root)
        return TopicSource(self.node, self.graph, self.clock, wanted, deliver, log)
