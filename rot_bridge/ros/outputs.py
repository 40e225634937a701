"""The output topics of one input."""

from time import monotonic
from typing import Any

from geometry_msgs.msg import QuaternionStamped, Vector3, Vector3Stamped
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude

from rot_bridge.attitude.heading import Compass
from rot_bridge.attitude.kinematics import rates_and_stddev
from rot_bridge.attitude.record import Record
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.messages.writer import StampedWriter
from rot_bridge.ros import compat, qos
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import IDENTITY, Triple, nearest_sign
from rot_bridge.rotation.sequence import SEQUENCES

_SIBLINGS = {"_euler": Vector3Stamped, "_attitude": Attitude, "_quaternion": QuaternionStamped}
_SUBSCRIBER_CHECK_S = 0.005  # Asking the middleware costs as much as making the angles.


class Outputs:
    """Publishers that exist from start-up, because rqt_plot drops a topic that it cannot see."""

    def __init__(self, node: Node, input_name: str) -> None:
        self._node = node
        self._publishers = euler, attitude, quaternion = [
            _create_sibling(node, input_name, suffix, kind) for suffix, kind in _SIBLINGS.items()
        ]
        self.topics: list[str] = [each.topic_name for each in self._publishers]
        """The full names, with that of the angles first."""
        self._publish_euler, _ = compat.unguarded_methods(euler)
        self._publish_attitude = attitude.publish
        _, self._attitude_subscribers = compat.unguarded_methods(attitude)
        self._publish_quaternion, self._quaternion_subscribers = compat.unguarded_methods(
            quaternion
        )
        self._wants_attitude = self._wants_quaternion = False
        self._next_check = 0.0
        self._euler_writer, self._quaternion_writer = StampedWriter(b"", 3), StampedWriter(b"", 4)
        self._compass, self._last_quaternion = Compass(), IDENTITY

    def publish(self, record: Record) -> None:
        """Publish the angles; and the rest, if anyone listens."""
        if record.sample.frame_id != self._euler_writer.frame_id:
            self._euler_writer = StampedWriter(record.sample.frame_id, 3)
        self._publish_euler(self._euler_writer.write(record.stamp_ns, record.angles))
        if (now := monotonic()) > self._next_check:
            self._next_check = now + _SUBSCRIBER_CHECK_S
            self._wants_attitude = bool(self._attitude_subscribers())
            self._wants_quaternion = bool(self._quaternion_subscribers())
        if self._wants_attitude:
            self._publish_attitude(_attitude(record, self._compass))
        if self._wants_quaternion:
            self._publish_quaternion(self._quaternion_bytes(record))

    def close(self) -> None:
        """Remove the publishers."""
        for publisher in self._publishers:
            self._node.destroy_publisher(publisher)

    def _quaternion_bytes(self, record: Record) -> bytes:
        """A corrected attitude is no longer that of the input's frame, and must not claim so."""
        frame_id = record.sample.frame_id if record.rotations.changes_nothing else b""
        if frame_id != self._quaternion_writer.frame_id:
            self._quaternion_writer = StampedWriter(frame_id, 4)
        self._last_quaternion = nearest_sign(record.world_from_body, self._last_quaternion)
        return self._quaternion_writer.write(record.stamp_ns, self._last_quaternion)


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

    message.heading = (
        compass.heading_rad(record.rotations.enu_from_flu(record.world_from_body)) * scale
    )
    message.lock_distance = record.lock_distance_rad * scale
    message.lock_error = record.lock_error_rad * scale
    return message
