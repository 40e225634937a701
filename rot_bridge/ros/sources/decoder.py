"""Bytes of any message type to samples: by the fast path where one exists, else through rclpy."""

import importlib
import re
import struct
from collections.abc import Callable
from functools import cache
from typing import Any

from rclpy.serialization import deserialize_message

from rot_bridge.advice import AdviceError, Cure, Named, cure
from rot_bridge.messages.field_path import ANY_LENGTH, NUMBER, FieldType, full_type_name
from rot_bridge.messages.object_reader import MessageReader
from rot_bridge.messages.sample import Arrival
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.messages.wire import BYTE_ORDERS, LAYOUTS, WireReader
from rot_bridge.settings.stream import Settings

# Fast CDR reads out of bounds, and crashes, on a bare header whose options claim padding.
_SHORTEST_MESSAGE = 8
_XCDR2 = {b"\x00\x06": ">", b"\x00\x07": "<"}


class Decoder:
    """Decodes one type. Raises ValueError if it is not installed or has no single quaternion."""

    def __init__(self, type_name: str, settings: Settings) -> None:
        self.type_name = full_type_name(type_name)
        if self.type_name in TF_TYPES and not settings.field:
            raise AdviceError(
                ("this topic mixes the frames of TF: name those that you want in "),
                Named("tf_frames"),
                (", as in ", Cure({"tf_frames": "base_link"}, is_qualified=True)),
                (", and leave it out of ", Named("topics")),
                "; if its transforms have no names, as from Gazebo, pick one with ",
                cure(field="transforms[0]"),
            )
        self.message_class = import_message(self.type_name)
        self.reader = MessageReader(self.type_name, settings, describe)
        layout = LAYOUTS.get(self.type_name)
        self.decode: Callable[[bytes], Arrival] = self.through_rclpy
        """Returns a message's sample, or the reason that it has none."""
        if layout is not None and self.reader.reads_only(layout.field):
            self.decode = WireReader(layout, self.through_rclpy).read

    def through_rclpy(self, data: bytes) -> Arrival:
        message = deserialize(data, self.message_class)
        return message if isinstance(message, Skip) else self.reader.read(message)


def deserialize(data: bytes, message_class: Any) -> Any:
    """Return the message object, or the ``Skip`` that says why there is none."""
    if len(data) < _SHORTEST_MESSAGE:
        return Skip.GARBLED
    if data[:2] not in BYTE_ORDERS and not (data[:2] in _XCDR2 and _reads_xcdr2(data[:2])):
        return Skip.ENCODING
    try:
        return deserialize_message(data, message_class)
    except Exception:  # What the middleware throws depends on which one it is.
        return Skip.GARBLED


@cache
def _reads_xcdr2(encoding: bytes) -> bool:
    """Try the middleware on a known message, since some misread this encoding and raise nothing.

    XCDR2 aligns a double to 4 bytes, not 8, which moves those of this message.
    """
    layout = f"{_XCDR2[encoding]}iII8s4d8x"
    data = encoding + bytes(2) + struct.pack(layout, 0, 0, 5, b"test", 1.0, 2.0, 3.0, 4.0)
    try:
        message = deserialize_message(data, import_message("geometry_msgs/msg/QuaternionStamped"))
    except Exception:
        return False
    return bool((message.quaternion.x, message.quaternion.w) == (1.0, 4.0))


def import_message(type_name: str) -> Any:
    """Return a message class. Raises ValueError if it is not installed."""
    module, _, name = type_name.replace("/", ".").rpartition(".")
    try:
        message_class = getattr(importlib.import_module(module), name)
        message_class.__class__.__import_type_support__()
    except (ImportError, AttributeError, ValueError) as error:
        raise ValueError(
            f"cannot load the type {type_name} ({error}): check its spelling, and source the "
            "workspace that defines it before starting the node"
        ) from None
    return message_class


def describe(type_name: str) -> dict[str, FieldType]:
    """List the fields of an installed type."""
    fields = import_message(type_name).get_fields_and_field_types()
    return {name: _field_type(spelling) for name, spelling in fields.items()}


def _field_type(spelling: str) -> FieldType:
    """Translate rosidl's ``float[4]``, ``sequence<geometry_msgs/Pose>`` and the like."""
    length = None
    if match := re.fullmatch(r"sequence<(.+?)(, \d+)?>", spelling):
        spelling, length = match[1], ANY_LENGTH
    elif match := re.fullmatch(r"(.+)\[(\d+)\]", spelling):
        spelling, length = match[1], int(match[2])
    numeric = re.fullmatch(r"float|double|u?int\d+", spelling)
    return FieldType(NUMBER if numeric else full_type_name(spelling), length)
