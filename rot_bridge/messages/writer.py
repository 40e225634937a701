"""The output messages, written as plain CDR bytes. ``wire.py`` describes the format."""

import struct
from collections.abc import Sequence

from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.quaternion import Triple

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"
_ZEROS = 0.0, 0.0, 0.0


class StampedWriter:
    """Serialises a header with one frame_id, and so many doubles: 3 for ``Vector3Stamped``."""

    def __init__(self, frame_id: bytes, doubles: int) -> None:
        self.frame_id = frame_id
        self._string = _string(frame_id)
        padded = len(self._string) + -len(self._string) % 8
        self._pack = struct.Struct(f"<4sII{padded}s{doubles}d").pack

    def write(self, stamp_ns: int, values: Sequence[float]) -> bytes:
        """Return the message. ``struct`` supplies the zeros that pad the string."""
        seconds = stamp_ns // NS_PER_S & 0xFFFFFFFF
        return self._pack(_LITTLE_ENDIAN, seconds, stamp_ns % NS_PER_S, self._string, *values)


class AttitudeWriter:
    """Serialises ``rot_bridge_msgs/Attitude`` messages that share their strings and their unit."""

    def __init__(self, frame_id: bytes, sequence: str, degrees: bool) -> None:
        self.key = frame_id, sequence, degrees
        first = _string(frame_id)
        self._fixed = first + bytes(-len(first) % 4) + _string(sequence.encode()) + bytes([degrees])
        padded = len(self._fixed) + -len(self._fixed) % 8
        self._pack = struct.Struct(f"<4sII{padded}s12d??6x3d").pack

    def write(
        self,
        stamp_ns: int,
        angles: Triple,
        principal: Triple,
        rates: Triple | None,
        stddev: Triple | None,
        heading_and_lock: Triple,
    ) -> bytes:
        """Return the message. None gives zeros that are flagged invalid."""
        return self._pack(
            _LITTLE_ENDIAN,
            stamp_ns // NS_PER_S & 0xFFFFFFFF,
            stamp_ns % NS_PER_S,
            self._fixed,
            *angles,
            *principal,
            *(rates or _ZEROS),
            *(stddev or _ZEROS),
            rates,
            stddev,
            *heading_and_lock,
        )


def _string(text: bytes) -> bytes:
    return struct.pack("<I", len(text) + 1) + text + b"\0"
