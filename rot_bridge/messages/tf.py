"""The rotations in a ``tf2_msgs/TFMessage``, from its bytes or from a message object."""

import struct
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from rot_bridge.messages.sample import NS_PER_S, Skip
from rot_bridge.messages.wire import BYTE_ORDERS, find_string
from rot_bridge.rotation.quaternion import Quaternion

TF_TYPES = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")

MOST_TRANSFORMS = 10_000
"""A message that claims more is garbled."""

_MOST_LAYOUTS = 64
_MOST_NAME_BYTES = 256
_FIELDS = 8  # For each transform: seconds, nanoseconds, two names, and x, y, z, w.

Transform = tuple[int, str, str, Quaternion]
"""The stamp, the parent, the child, and ``parent_from_child``, which is not yet checked."""


def frame_name(name: str) -> str:
    """Drop one leading slash, as tf2 does."""
    return name.removeprefix("/")


def transforms_of(message: Any) -> list[Transform]:
    """Read a message object."""
    return [
        (
            each.header.stamp.sec * NS_PER_S + each.header.stamp.nanosec,
            frame_name(each.header.frame_id),
            frame_name(each.child_frame_id),
            ((q := each.transform.rotation).x, q.y, q.z, q.w),
        )
        for each in message.transforms
    ]


class _Layout(NamedTuple):
    """How to unpack the messages that have certain frame names."""

    unpack: Callable[[bytes], tuple[Any, ...]]
    parent_bytes: tuple[bytes, ...]
    child_bytes: tuple[bytes, ...]
    parents: list[str]
    children: list[str]


class TfReader:
    """Each broadcaster repeats its frame names, so their offsets are worked out once."""

    def __init__(self) -> None:
        self._layouts: dict[tuple[int, bytes], list[_Layout]] = {}
        self._count = 0

    def read(self, data: bytes) -> Iterable[Transform] | Skip:
        """Return the transforms, or the reason that there are none."""
        key = len(data), data[:8]  # With the byte order and the count.
        for layout in self._layouts.get(key, ()):
            values = layout.unpack(data)
            parents, children = values[2::_FIELDS], values[3::_FIELDS]
            if parents == layout.parent_bytes and children == layout.child_bytes:
                return _transforms(layout, values)

        if len(data) >= 8 and data[:2] not in BYTE_ORDERS:
            return Skip.ENCODING
        try:
            layout = _find_layout(data)
        except (struct.error, IndexError, KeyError, ValueError):
            return Skip.GARBLED
        if self._count == _MOST_LAYOUTS:
            self._layouts, self._count = {}, 0
        self._layouts.setdefault(key, []).append(layout)
        self._count += 1
        return _transforms(layout, layout.unpack(data))


def _transforms(layout: _Layout, values: tuple[Any, ...]) -> Iterable[Transform]:
    pairs = zip(values[::_FIELDS], values[1::_FIELDS], strict=True)
    stamps = [seconds * NS_PER_S + nanoseconds for seconds, nanoseconds in pairs]
    x, y, z, w = values[4::_FIELDS], values[5::_FIELDS], values[6::_FIELDS], values[7::_FIELDS]
    return zip(stamps, layout.parents, layout.children, zip(x, y, z, w, strict=True), strict=True)


def _find_layout(data: bytes) -> _Layout:
    order = BYTE_ORDERS[data[:2]]
    (count,) = struct.unpack_from(f"{order}I", data, 4)
    if count > MOST_TRANSFORMS:
        raise ValueError("too many transforms")
    codes, offset = [order, "8x"], 8
    for _ in range(count):
        codes.append("iI")
        offset += 8
        for _string in ("parent", "child"):
            start, end = find_string(data, offset, order)
            if end - start > _MOST_NAME_BYTES:
                raise ValueError("too long a name")
            codes.append(f"{start - 4 - offset}x{end - start + 4}s")  # With its length.
            offset = end
        before_rotation = (4 - offset) % 8 + 24
        codes.append(f"{before_rotation}x4d")
        offset += before_rotation + 32
    unpack = struct.Struct("".join(codes)).unpack_from
    values = unpack(data)
    parents, children = values[2::_FIELDS], values[3::_FIELDS]
    return _Layout(unpack, parents, children, list(map(_name, parents)), list(map(_name, children)))


def _name(with_length: bytes) -> str:
    return frame_name(with_length[4:].partition(b"\0")[0].decode(errors="replace"))
