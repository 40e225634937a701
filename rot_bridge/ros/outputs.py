"""The output topics of one input."""

from collections import defaultdict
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
        self._publishers: list[Any] = []
        try:
            for suffix, kind in _SIBLINGS.items():
                self._publishers.append(_create_sibling(node, input_name, suffix, kind))
        except Exception:
            self.close()
            raise
        euler, attitude, quaternion = self._publishers
        self.euler_topic: str = euler.topic_name
        self._publish_euler, _ = compat.unguarded_methods(euler)
        self._publish_attitude = attitude.publish
        _, self._attitude_subscribers = compat.unguarded_methods(attitude)
        self._publish_quaternion, self._quaternion_subscribers = compat.unguarded_methods(
            quaternion
        )
        self._wants_attitude = self._wants_quaternion = False
        self._next_check = 0.0
        self._lanes: dict[int, _LaneOutput] = defaultdict(_LaneOutput)

    def publish(self, record: Record) -> None:
        """Publish the angles; and the rest, if anyone listens."""
        lane = self._lanes[record.lane]
        self._publish_euler(lane.euler(record))
        if (now := monotonic()) > self._next_check:
            self._next_check = now + _SUBSCRIBER_CHECK_S
            self._wants_attitude = bool(self._attitude_subscribers())
            self._wants_quaternion = bool(self._quaternion_subscribers())
        if self._wants_attitude:
            self._publish_attitude(_attitude(record, lane.compass))
        if self._wants_quaternion:
            self._publish_quaternion(lane.quaternion(record))

    def close(self) -> None:
        """Remove the publishers."""
        for publisher in self._publishers:
            self._node.destroy_publisher(publisher)


class _LaneOutput:
    """What the outputs remember of one frame."""

    def __init__(self) -> None:
        self.compass, self._last_quaternion = Compass(), IDENTITY
        self._euler, self._quaternion = StampedWriter(b"", 3), StampedWriter(b"", 4)

    def euler(self, record: Record) -> bytes:
        frame_id = _frame_id(record)
        if frame_id != self._euler.frame_id:
            self._euler = StampedWriter(frame_id, 3)
        return self._euler.write(record.stamp_ns, record.angles)

    def quaternion(self, record: Record) -> bytes:
        """A corrected attitude is that of no frame, unless TF gave the correction."""
        rotations = record.rotations
        is_of_frame = not record.seen_from and (
            rotations.changes_nothing or rotations.is_of_tf_body
        )
        frame_id = _frame_id(record) if is_of_frame else b""
        if frame_id != self._quaternion.frame_id:
            self._quaternion = StampedWriter(frame_id, 4)
        self._last_quaternion = nearest_sign(record.world_from_body, self._last_quaternion)
        return self._quaternion.write(record.stamp_ns, self._last_quaternion)


def _frame_id(record: Record) -> bytes:
    body = record.settings.mount_from_tf
    return body.encode() if body else record.sample.frame_id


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
    message.header.frame_id = _frame_id(record).decode(errors="replace")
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

    message.heading = compass.heading_rad(record.enu_from_flu) * scale
    message.lock_distance = record.lock_distance_rad * scale
    message.lock_error = record.lock_error_rad * scale
    return message
