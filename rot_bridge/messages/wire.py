"""The common message types, read from plain CDR bytes.

Building Python message objects costs more than everything else that the node does with a sample.

A message starts with ``00 00`` (big-endian) or ``00 01`` (little-endian) and two option bytes.
Alignment counts from after those four. A string is a 32-bit length that includes its NUL, then
the bytes. In each type here the strings come first, and only doubles follow.
"""

import struct
from collections.abc import Callable
from typing import NamedTuple

from rot_bridge.messages.object_reader import POSE_ROTATION_BLOCK
from rot_bridge.messages.sample import Arrival, Sample, drop_missing
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.stamps import NS_PER_S, stamp_of

BYTE_ORDERS = {b"\x00\x00": ">", b"\x00\x01": "<"}
_STRINGS_START = 12  # After those four bytes and the stamp.

# Where each part is among the values that are unpacked. A type that lacks one ends before it.
_STAMP, _QUATERNION, _COVARIANCE = slice(0, 2), slice(2, 6), slice(6, 15)
_ANGULAR_VELOCITY, _GYRO_VARIANCE = slice(15, 18), 18
_ACCELERATION, _ACCELERATION_VARIANCE = slice(19, 22), 22


class Layout(NamedTuple):
    """Where a type keeps its orientation."""

    field: str
    strings: int
    """0: no header. 1: a header. 2: a header and a child_frame_id."""
    doubles: str
    """One letter for each double: ``d`` to read it and ``-`` to pass over it. What is read is the
    quaternion, then any orientation covariance, angular velocity and acceleration."""


_POSE = "---dddd"
_POSE_COVARIANCE = "".join("d" if i in POSE_ROTATION_BLOCK else "-" for i in range(36))
_VECTOR = "ddd" + "d" + "-" * 8  # With the first entry of its covariance.
_IMU = "dddd" + "d" * 9 + _VECTOR + _VECTOR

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


def find_string(data: bytes, offset: int, order: str) -> tuple[int, int]:
    """Return where the next string's bytes start and end. A wrong length raises."""
    start = offset + -offset % 4 + 4
    end = start + struct.unpack_from(f"{order}I", data, start - 4)[0]
    if data[end - 1]:
        raise ValueError("a string does not end in NUL")
    return start, end


class WireReader:
    """Reads one of the ``LAYOUTS``, in either byte order. Other encodings go to ``fallback``.

    A publisher's frame names seldom change, so the offsets are worked out only when they do.
    """

    def __init__(self, layout: Layout, fallback: Callable[[bytes], Arrival]) -> None:
        self._layout, self._fallback = layout, fallback
        self._is_imu = layout.doubles == _IMU
        self._encoding: bytes | None = None
        self._strings = self._frame_id = self._child_frame_id = b""
        self._unpack = struct.Struct("").unpack_from

    def read(self, data: bytes) -> Arrival:
        """Return the sample, or the reason that there is none."""
        try:
            if data[:2] != self._encoding or not data.startswith(self._strings, _STRINGS_START):
                if data[:2] not in BYTE_ORDERS:
                    return self._fallback(data)
                self._locate(data)
            values = self._unpack(data)
        except (struct.error, IndexError, ValueError):
            return Skip.GARBLED

        if not self._strings:
            return Sample(values)
        seconds, nanoseconds = values[_STAMP]
        sample = Sample(
            values[_QUATERNION],
            seconds * NS_PER_S + nanoseconds,
            self._frame_id,
            values[_COVARIANCE],
            values[_ANGULAR_VELOCITY],
            self._child_frame_id,
            self._is_imu,
            values[_ACCELERATION],
        )
        # Each of these is rare, and a call costs more than the test.
        if nanoseconds > NS_PER_S:
            sample.stamp_ns = stamp_of(seconds, nanoseconds)
        if self._is_imu and (
            sample.covariance[0] < 0
            or values[_GYRO_VARIANCE] < 0
            or values[_ACCELERATION_VARIANCE] < 0
        ):
            drop_missing(sample, values[_GYRO_VARIANCE], values[_ACCELERATION_VARIANCE])
        return sample

    def _locate(self, data: bytes) -> None:
        """Make the unpacker for messages with this one's strings. A wrong length raises."""
        order = BYTE_ORDERS[data[:2]]
        codes, strings, end = "4x", [], _STRINGS_START
        for _ in range(self._layout.strings):
            start, end = find_string(data, end, order)
            strings.append(data[start:end].partition(b"\0")[0])
        if strings:
            codes += f"iI{end - _STRINGS_START + (4 - end) % 8}x"
        doubles = self._layout.doubles.replace("-", "8x")
        self._unpack = struct.Struct(order + codes + doubles).unpack_from
        self._encoding, self._strings = data[:2], data[_STRINGS_START:end]
        self._frame_id, self._child_frame_id, *_ = *strings, b"", b""
