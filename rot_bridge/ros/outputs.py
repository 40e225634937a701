"""The two output topics of one input."""

from typing import Any

from geometry_msgs.msg import Vector3, Vector3Stamped
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude

from rot_bridge.attitude.heading import Compass
from rot_bridge.attitude.kinematics import rates_and_stddev
from rot_bridge.attitude.record import Record
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.messages.wire import VectorWriter
from rot_bridge.ros import compat, qos
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES


class Outputs:
    """Publishers that exist from start-up, because rqt_plot drops a topic that it cannot see."""

    def __init__(self, node: Node, input_name: str) -> None:
        self._node = node
        self._euler = _create_sibling(node, input_name, "_euler", Vector3Stamped)
        self._attitude = _create_sibling(node, input_name, "_attitude", Attitude)
        self.topics: list[str] = [self._euler.topic_name, self._attitude.topic_name]
        """The full names, with that of the angles first."""
        self._publish_euler, _ = compat.unguarded_methods(self._euler)
        _, self._attitude_subscribers = compat.unguarded_methods(self._attitude)
        self._writer, self._compass = VectorWriter(b""), Compass()

    def publish(self, record: Record) -> None:
        """Publish the angles; and the rest, if anyone listens."""
        if record.sample.frame_id != self._writer.frame_id:
            self._writer = VectorWriter(record.sample.frame_id)
        self._publish_euler(self._writer.write(record.stamp_ns, record.angles))
        if self._attitude_subscribers():
            self._attitude.publish(_attitude(record, self._compass))

    def close(self) -> None:
        """Remove the publishers."""
        for publisher in (self._euler, self._attitude):
            self._node.destroy_publisher(publisher)


def fill(vector: Vector3, values: Triple, scale: float = 1.0) -> None:
    """Set a message's vector in place, which is cheaper than making a new one."""
    vector.x, vector.y, vector.z = values[0] * scale, values[1] * scale, values[2] * scale


def _create_sibling(node: Node, input_name: str, suffix: str, message_class: Any) -> Any:
    """An output follows its input's remapping, unless it has a rule of its own."""
    name = input_name + suffix
    if node.resolve_topic_name(name) == node.resolve_topic_name(name, only_expand=True):
        name = node.resolve_topic_name(input_name) + suffix
    return node.create_publisher(
        message_class,
        name,
        qos.output_profile(),
        event_callbacks=compat.no_publisher_events(),
        qos_overriding_options=qos.OVERRIDABLE,
    )


def _attitude(record: Record, compass: Compass) -> Attitude:
    settings, scale = record.settings, record.settings.scale
    message = Attitude()
    seconds, message.header.stamp.nanosec = divmod(record.stamp_ns, NS_PER_S)
    message.header.stamp.sec = min(seconds, 2**31 - 1)
    message.header.frame_id = record.sample.frame_id.decode(errors="replace")
    message.sequence, message.degrees = settings.sequence, settings.degrees
    fill(message.angles, record.angles)
    fill(
        message.principal,
        principal_angles(record.world_from_body, SEQUENCES[settings.sequence])[0],
        scale,
    )

    rates, stddev = rates_and_stddev(record)
    if rates is not None:
        message.rates_valid = True
        fill(message.rates, rates)
    if stddev is not None:
        message.stddev_valid = True
        fill(message.stddev, stddev)

    message.heading = compass.heading_rad(record.world_from_body, settings.output_frames) * scale
    message.lock_distance = record.lock_distance_rad * scale
    message.lock_error = record.lock_error_rad * scale
    return message
