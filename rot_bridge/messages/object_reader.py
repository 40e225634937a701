"""Samples from message objects of any type, whether rclpy or rosbags made them."""

from typing import Any

from rot_bridge.messages.field_path import NUMBER, Describe, FieldType, find_rotation, spell
from rot_bridge.messages.imu import drop_missing
from rot_bridge.messages.sample import Sample, Skip, stamp_of
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.settings.stream import Settings

POSE_ROTATION_BLOCK = (21, 22, 23, 27, 28, 29, 33, 34, 35)
"""Where the rotation is in a pose's 6x6 covariance."""


class MessageReader:
    """Reads one type. Raises ValueError, listing the candidates, if it finds no one rotation."""

    def __init__(self, type_name: str, settings: Settings, describe: Describe) -> None:
        self._size = parse_representation(settings.input_representation).size
        self._path = find_rotation(type_name, settings.field, describe, self._size)
        self.field = spell(self._path)
        self.source = f"{type_name}, {self.field}" if self.field else type_name

        # The header, covariance and angular velocity belong to messages on the way down.
        types = [type_name, *(step.type.name for step in self._path)]
        self._is_array, self._order = types[-1] == NUMBER, list(range(self._size))
        self.uses_field_order = self._is_array and settings.input_representation == "quaternion"
        if settings.input_representation != "quaternion":
            self.source += f" as {settings.input_representation}"
        elif self._is_array:
            self._order = [settings.field_order.index(component) for component in "xyzw"]
            self.source += f" in the order {settings.field_order}"
        self._depth_of = {name: depth for depth, name in enumerate(types)}
        header = FieldType("std_msgs/msg/Header")
        self._header_depth = next(
            (d for d, name in enumerate(types[:-1]) if describe(name).get("header") == header), None
        )
        holder = {} if self._header_depth is None else describe(types[self._header_depth])
        is_pose = "geometry_msgs/msg/Pose" in types and "child_frame_id" not in holder
        if settings.mount_from_tf and is_pose:
            raise ValueError(
                f"{type_name} names no frame but the world's, so its mount cannot come from TF: "
                "leave out mount_from_tf for this input, or use mount_rpy_deg"
            )

    def read(self, message: Any) -> Sample | Skip:
        """Return the message's sample, or the reason that it has none."""
        chain = [message]
        for step in self._path:
            value = getattr(chain[-1], step.field)
            if step.element is not None and step.element >= len(value):
                return Skip.NO_FIELD
            chain.append(value if step.element is None else value[step.element])

        end = chain[-1]
        if not self._is_array:
            values = [getattr(end, name) for name in "xyzw"[: self._size]]
        elif len(end) == self._size:
            values = [end[index] for index in self._order]
        else:
            return Skip.NO_FIELD

        covariance: tuple[float, ...] = ()
        spin = None
        if imu := self._enclosing(chain, "sensor_msgs/msg/Imu"):
            covariance = tuple(imu.orientation_covariance.tolist())
            spin = imu.angular_velocity
        if pose := self._enclosing(chain, "geometry_msgs/msg/PoseWithCovariance"):
            covariance = tuple(float(pose.covariance[index]) for index in POSE_ROTATION_BLOCK)
        if odometry := self._enclosing(chain, "nav_msgs/msg/Odometry"):
            spin = odometry.twist.twist.angular

        stamp_ns, frame_id, child = None, b"", b""
        if self._header_depth is not None:
            header = chain[self._header_depth].header
            stamp_ns = stamp_of(header.stamp.sec, header.stamp.nanosec)
            frame_id = header.frame_id.encode(errors="replace")
            child = str(getattr(chain[self._header_depth], "child_frame_id", "")).encode(
                errors="replace"
            )
        angular_velocity = () if spin is None else (spin.x, spin.y, spin.z)
        sample = Sample(
            tuple(map(float, values)), stamp_ns, frame_id, covariance, angular_velocity, child
        )
        return drop_missing(sample, imu.angular_velocity_covariance[0]) if imu else sample

    def _enclosing(self, chain: list[Any], type_name: str) -> Any:
        depth = self._depth_of.get(type_name)
        return None if depth is None else chain[depth]
