"""The rotations in a ``tf2_msgs/TFMessage``, from its bytes or from a message object."""

import struct
from dataclasses import dataclass
from functools import cache
from math import hypot, inf
from typing import Any

from rot_bridge.messages.skips import Skip
from rot_bridge.messages.stamps import NS_PER_S, stamp_of
from rot_bridge.messages.wire import BYTE_ORDERS, find_string
from rot_bridge.rotation.quaternion import Quaternion

TF_TYPES = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")

MOST_TRANSFORMS = 10_000
"""A message that claims more is garbled."""

MOST_LAYOUTS = 64
_MOST_NAME_BYTES = 256

Transform = tuple[int, str, str, Quaternion]
"""The stamp, the parent, the child, and ``parent_from_child``, which is not yet checked."""


def frame_name(name: str) -> str:
    """Drop one leading slash, as tf2 does."""
    return name.removeprefix("/")


def is_usable(transform: Transform) -> bool:
    """Say whether a transform joins two frames by a rotation."""
    _, parent, child, rotation = transform
    return bool(parent and child) and parent != child and 0.0 < hypot(*rotation) < inf


def transforms_of(message: Any) -> list[Transform]:
    return [
        (
            stamp_of(each.header.stamp.sec, each.header.stamp.nanosec),
            frame_name(each.header.frame_id),
            frame_name(each.child_frame_id),
            ((q := each.transform.rotation).x, q.y, q.z, q.w),
        )
        for each in message.transforms
    ]


@dataclass(frozen=True, slots=True)
class Slot:
    """One transform of a layout."""

    parent: str
    child: str
    stamp_and_rotation: struct.Struct
    offset: int


def read_slots(data: bytes, slots: list[Slot]) -> list[Transform]:
    """Return these transforms of a message that has their layout."""
    transforms = []
    for slot in slots:
        seconds, nanoseconds, x, y, z, w = slot.stamp_and_rotation.unpack_from(data, slot.offset)
        is_sound = nanoseconds <= NS_PER_S  # The usual case is spared a call.
        stamp_ns = seconds * NS_PER_S + nanoseconds if is_sound else stamp_of(seconds, nanoseconds)
        transforms.append((stamp_ns, slot.parent, slot.child, (x, y, z, w)))
    return transforms


@dataclass(frozen=True, eq=False)
class TfLayout:
    """Where the transforms are, in all messages that have certain frame names."""

    slots: list[Slot]
    name_mask: int
    """If a message is taken as one number, the bits of its byte order, count and names."""
    names: int


class TfReader:
    """Each broadcaster repeats its frame names, so their offsets are worked out once."""

    def __init__(self) -> None:
        self._layouts: dict[int, list[TfLayout]] = {}  # By the size of their messages.
        self._count = 0

    def layout_of(self, data: bytes) -> TfLayout | Skip:
        """Return the message's layout, or the reason that it cannot be read."""
        bits = int.from_bytes(data, "little")
        for layout in self._layouts.get(len(data), ()):
            if bits & layout.name_mask == layout.names:
                return layout

        if len(data) >= 8 and data[:2] not in BYTE_ORDERS:
            return Skip.ENCODING
        try:
            layout = _find_layout(data)
        except (struct.error, IndexError, KeyError, ValueError):
            return Skip.GARBLED
        if self._count == MOST_LAYOUTS:
            self._layouts, self._count = {}, 0
        self._layouts.setdefault(len(data), []).append(layout)
        self._count += 1
        return layout


def _find_layout(data: bytes) -> TfLayout:
    order = BYTE_ORDERS[data[:2]]
    (count,) = struct.unpack_from(f"{order}I", data, 4)
    if count > MOST_TRANSFORMS:
        raise ValueError("too many transforms")
    slots, mask, offset = [], bytearray(len(data)), 8
    mask[:offset] = b"\xff" * offset
    for _ in range(count):
        names, end = [], offset + 8
        for _string in ("parent", "child"):
            start, end = find_string(data, end, order)
            if end - start > _MOST_NAME_BYTES:
                raise ValueError("too long a name")
            mask[start - 4 : end] = b"\xff" * (4 + end - start)
            names.append(frame_name(data[start:end].partition(b"\0")[0].decode(errors="replace")))
        rotation = end + (4 - end) % 8 + 24
        numbers = _stamp_and_rotation(order, rotation - offset - 8)
        slots.append(Slot(names[0], names[1], numbers, offset))
        offset = rotation + 32
    if offset > len(data):
        raise ValueError("the message ends early")
    name_mask = int.from_bytes(mask, "little")
    return TfLayout(slots, name_mask, int.from_bytes(data, "little") & name_mask)


@cache
def _stamp_and_rotation(order: str, between: int) -> struct.Struct:
    return struct.Struct(f"{order}iI{between}x4d")
