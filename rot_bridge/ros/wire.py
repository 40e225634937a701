"""The common message types read from, and Vector3Stamped written as, plain CDR bytes.

Building Python message objects costs more than everything else that the node does with a sample.

A message starts with ``00 00`` (big-endian) or ``00 01`` (little-endian) and two option bytes.
Alignment counts from after those four. A string is a 32-bit length that includes its NUL, then
the bytes. In each type here the strings come first, and only doubles follow.
"""

import struct
from typing import NamedTuple

from rot_bridge.attitude.message_reader import POSE_ROTATION_BLOCK
from rot_bridge.attitude.sample import NOT_PROVIDED, Sample, Skip
from rot_bridge.attitude.timeline import NS_PER_S
from rot_bridge.rotation.quaternion import Triple

_BIG_ENDIAN, _LITTLE_ENDIAN = b"\x00\x00", b"\x00\x01"


class Layout(NamedTuple):
    """Where a type keeps its orientation."""

    field: str
    strings: int
    """0: no header. 1: a header. 2: a header and a child_frame_id."""
    doubles: str
    """One letter for each double: ``d`` to read it and ``-`` to pass over it. What is read is the
    quaternion, then any orientation covariance, then any angular velocity."""


_POSE = "---dddd"
_POSE_COVARIANCE = "".join("d" if i in POSE_ROTATION_BLOCK else "-" for i in range(36))
_IMU = "dddd" + "d" * 9 + "ddd" + "d" + "-" * 20  # With the gyro's first covariance entry.
_IMU_VALUES = _IMU.count("d")

LAYOUTS = {
    "sensor_msgs/msg/Imu": Layout("orientation", 1, _IMU),
    "nav_msgs/msg/Odometry": Layout(
        "pose.pose.orientation", 2, _POSE + _POSE_COVARIANCE + "---ddd" + "-" * 36
    ),
    "geometry_msgs/msg/PoseWithCovarianceStamped": Layout(
        "pose.pose.orientation", 1, _POSE + _POSE_COVARIANCE
    ),
    "geometry_msgs/msg/PoseStamped": Layout("pose.orientation", 1, _POSE),
    "geometry_msgs/msg/TransformStamped": Layout("transform.rotation", 2, _POSE),
    "geometry_msgs/msg/QuaternionStamped": Layout("quaternion", 1, "dddd"),
    "geometry_msgs/msg/Pose": Layout("orientation", 0, _POSE),
    "geometry_msgs/msg/Quaternion": Layout("", 0, "dddd"),
}


class WireReader:
    """Reads one of the ``LAYOUTS``, in either byte order."""

    def __init__(self, layout: Layout) -> None:
        self._strings = layout.strings
        doubles = layout.doubles.replace("-", "8x")
        self._unpackers = {
            encoding: [struct.Struct(order + codes).unpack_from for codes in ("iII", "I", doubles)]
            for encoding, order in ((_BIG_ENDIAN, ">"), (_LITTLE_ENDIAN, "<"))
        }

    def read(self, data: bytes) -> Sample | Skip | None:
        """Return the sample or the reason that there is none; None if this is not plain CDR."""
        unpackers = self._unpackers.get(data[:2])
        if unpackers is None:
            return None
        unpack_header, unpack_length, unpack_doubles = unpackers

        stamp_ns, frame_id, end = None, b"", 4
        try:
            if self._strings:
                seconds, nanoseconds, length = unpack_header(data, 4)
                stamp_ns, end = seconds * NS_PER_S + nanoseconds, 16 + length
                if data[end - 1]:
                    return Skip.GARBLED
                frame_id = data[16:end].partition(b"\0")[0]
            if self._strings == 2:
                end += -end % 4
                end += 4 + unpack_length(data, end)[0]
                if data[end - 1]:
                    return Skip.GARBLED
            values = unpack_doubles(data, end + (4 - end) % 8)
        except (struct.error, IndexError):
            return Skip.GARBLED

        angular_velocity = values[13:16]
        if len(values) == _IMU_VALUES:
            if values[4] == NOT_PROVIDED:
                return Skip.ABSENT
            if values[16] == NOT_PROVIDED:
                angular_velocity = ()
        return Sample(
            values[:4], stamp_ns, frame_id, values[4:13] or None, angular_velocity or None
        )


_pack_header = struct.Struct("<4sIII").pack
_pack_vector = struct.Struct("<3d").pack


def write_vector3_stamped(stamp_ns: int, frame_id: bytes, vector: Triple) -> bytes:
    """Return a serialised ``geometry_msgs/Vector3Stamped``."""
    seconds, nanoseconds = divmod(stamp_ns, NS_PER_S)
    length = len(frame_id) + 1
    header = _pack_header(_LITTLE_ENDIAN, seconds & 0xFFFFFFFF, nanoseconds, length)
    return header + frame_id + bytes(1 + (4 - length) % 8) + _pack_vector(*vector)
