"""The output messages, written as plain CDR bytes. ``wire.py`` describes the format."""

import struct
from collections.abc import Sequence

from rot_bridge.messages.sample import NS_PER_S

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"


class StampedWriter:
    """Serialises a header with one frame_id, and so many doubles: 3 for ``Vector3Stamped``."""

    def __init__(self, frame_id: bytes, doubles: int) -> None:
        self.frame_id = frame_id
        length = len(frame_id) + 1
        self._string = struct.pack("<I", length) + frame_id
        self._pack = struct.Struct(f"<4sII{4 + length + (4 - length) % 8}s{doubles}d").pack

    def write(self, stamp_ns: int, values: Sequence[float]) -> bytes:
        """Return the message. ``struct`` supplies the zeros that end and pad the string."""
        seconds = stamp_ns // NS_PER_S & 0xFFFFFFFF
        return self._pack(_LITTLE_ENDIAN, seconds, stamp_ns % NS_PER_S, self._string, *values)
