"""The output topics of one input."""

from collections import defaultdict
from collections.abc import Collection
from time import monotonic
from typing import Any

from geometry_msgs.msg import QuaternionStamped, Vector3Stamped
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude

from rot_bridge.attitude.record import Record
from rot_bridge.ros import compat, qos
from rot_bridge.ros.outputs.encoder import Encoder

_SIBLINGS = {"_euler": Vector3Stamped, "_attitude": Attitude, "_quaternion": QuaternionStamped}
_SUBSCRIBER_CHECK_S = 0.02  # Asking the middleware costs as much as making the angles.


class Outputs:
    """Publishers that exist from start-up, because rqt_plot drops a topic that it cannot see."""

    def __init__(self, node: Node, input_name: str, inputs: Collection[str]) -> None:
        """``inputs`` are the topics that the node reads, which no output may take over."""
        self._node = node
        self._publishers: list[Any] = []
        names = {suffix: _sibling_name(node, input_name, suffix) for suffix in _SIBLINGS}
        self._quaternion_topic: str = node.resolve_topic_name(names["_quaternion"])
        self._yields_quaternion = self._is_input = self._quaternion_topic in inputs
        if self._is_input:
            del names["_quaternion"]
        try:
            for suffix, name in names.items():
                self._publishers.append(_create_publisher(node, name, _SIBLINGS[suffix]))
        except Exception:
            self.close()
            raise
        euler, attitude, quaternion = *self._publishers[:2], self._publishers[-1]
        self.euler_topic: str = euler.topic_name
        self._publish_euler, _ = compat.unguarded_methods(euler)
        self._publish_attitude, self._attitude_subscribers = compat.unguarded_methods(attitude)
        self._publish_quaternion, self._quaternion_subscribers = compat.unguarded_methods(
            quaternion
        )
        self._wants_attitude = self._wants_quaternion = False
        self._next_check = 0.0
        self._encoders: dict[int, Encoder] = defaultdict(Encoder)

    def publish(self, record: Record) -> None:
        """Publish the angles; and the rest, if anyone listens."""
        if (now := monotonic()) > self._next_check:
            self._next_check = now + _SUBSCRIBER_CHECK_S
            self._look_for_subscribers()
        encoder = self._encoders[record.lane]
        # All are encoded first: publishing back to back costs the middleware less.
        attitude = self._wants_attitude and encoder.attitude(record)
        quaternion = self._wants_quaternion and encoder.quaternion(record)
        self._publish_euler(encoder.euler(record))
        if attitude:
            self._publish_attitude(attitude)
        if quaternion:
            self._publish_quaternion(quaternion)

    def find_clash(self) -> str:
        """Hold the quaternions back while a driver has a topic of that name, and say so."""
        ours = self._node.get_name(), "_NODE_NAME_UNKNOWN_"  # A killed run of ours may linger.
        publishers = self._node.get_publishers_info_by_topic(self._quaternion_topic)
        self._yields_quaternion = self._is_input or any(p.node_name not in ours for p in publishers)
        if not self._yields_quaternion:
            return ""
        return (
            f"{self._quaternion_topic} is another node's topic, so the corrected quaternion is not "
            "published: to get it, give this input a label and a `source`"
        )

    def close(self) -> None:
        """Remove the publishers."""
        for publisher in self._publishers:
            self._node.destroy_publisher(publisher)

    def _look_for_subscribers(self) -> None:
        self._wants_attitude = bool(self._attitude_subscribers())
        wanted = not self._yields_quaternion and bool(self._quaternion_subscribers())
        self._wants_quaternion = wanted and (self._wants_quaternion or not self.find_clash())


def _sibling_name(node: Node, input_name: str, suffix: str) -> str:
    """An output follows its input's remapping, unless it has a rule of its own."""
    name = input_name + suffix
    if node.resolve_topic_name(name) == node.resolve_topic_name(name, only_expand=True):
        name = node.resolve_topic_name(input_name) + suffix
    return name


def _create_publisher(node: Node, name: str, message_class: Any) -> Any:
    return node.create_publisher(
        message_class,
        name,
        qos.output_profile(),
        event_callbacks=compat.no_publisher_events(),
        qos_overriding_options=qos.OVERRIDABLE,
    )
