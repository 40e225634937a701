"""A topic's bytes to samples: by the node's byte readers where they fit, else through rosbags.

Its types come from the bag itself, the standard ones, or a sourced workspace.
"""

import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from rot_bridge.logs.bag.containers import Topic
from rot_bridge.messages.field_path import NUMBER, FieldType
from rot_bridge.messages.object_reader import MessageReader
from rot_bridge.messages.sample import Arrival
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.tf import TfReader, Transform, read_slots, transforms_of
from rot_bridge.messages.wire import BYTE_ORDERS, LAYOUTS, WireReader
from rot_bridge.settings.stream import Settings

_IDL_SEPARATOR = re.compile(r"^={80}\r?\nIDL: .*\n", re.MULTILINE)
_IDL_MODULE = re.compile(r"^\s*module\s+\w+\s*\{", re.MULTILINE)
_PREPROCESSOR_LINE = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_SHORTEST_CDR = 8


class UnreadableError(ValueError):
    """Nothing can be said of what a topic's messages hold."""


def _unknown_encoding(data: bytes) -> Skip:
    """Return the reason to skip bytes that do not start as plain CDR does."""
    return Skip.ENCODING if len(data) >= _SHORTEST_CDR else Skip.GARBLED


class BagDecoder:
    """Decodes a topic with one rotation in each message. Raises ValueError if it has none."""

    def __init__(self, topic: Topic, settings: Settings) -> None:
        self._types = types = TopicTypes(topic)
        self.reader = MessageReader(topic.type, settings, types.describe)
        self.decode: Callable[[bytes], Arrival] = self._through_rosbags
        """Returns a message's sample, or the reason that it has none."""
        layout = LAYOUTS.get(topic.type)
        if layout and self.reader.reads_only(layout.field) and types.is_standard_cdr():
            self.decode = WireReader(layout, _unknown_encoding).read

    def _through_rosbags(self, data: bytes) -> Arrival:
        message = self._types.deserialize(data)
        return message if isinstance(message, Skip) else self.reader.read(message)


class TfDecoder:
    """Decodes a topic of TF. Raises ValueError if its type is beyond reading."""

    def __init__(self, topic: Topic) -> None:
        self._types = TopicTypes(topic)
        self.decode: Callable[[bytes], list[Transform] | Skip] = self._through_rosbags
        """Returns a message's transforms, or the reason that it has none."""
        self.is_standard = self._types.is_standard_cdr()
        if self.is_standard:
            self._reader, self.decode = TfReader(), self._from_bytes

    def names_of(self, data: bytes) -> object:
        """Return a thing that only messages with the same frame names share, or None."""
        return self._reader.layout_of(data) if self.is_standard else None

    def _from_bytes(self, data: bytes) -> list[Transform] | Skip:
        layout = self._reader.layout_of(data)
        return layout if isinstance(layout, Skip) else read_slots(data, layout.slots)

    def _through_rosbags(self, data: bytes) -> list[Transform] | Skip:
        message = self._types.deserialize(data)
        try:
            return message if isinstance(message, Skip) else transforms_of(message)
        except AttributeError:  # The bag's own definition lacks a field.
            return Skip.GARBLED


class TopicTypes:
    """The types of one topic. Each has its own, so that a broken one spoils no other."""

    def __init__(self, topic: Topic) -> None:
        if topic.encoding not in ("cdr", "ros1"):
            raise UnreadableError(
                f"the messages of {topic.name} are encoded as {topic.encoding!r}, and only ROS's "
                "cdr and ros1 are read: export the topic as a table with columns x, y, z and w"
            )
        self._type, self._is_cdr = topic.type, topic.encoding == "cdr"
        self._store = get_typestore(Stores.EMPTY) if topic.definition else _standard_store()
        if topic.definition:
            self._register(topic.definition, topic.type)

    def deserialize(self, data: bytes) -> Any:
        """Return the message object, or the ``Skip`` that says why there is none."""
        if self._is_cdr and data[:2] not in BYTE_ORDERS:
            return _unknown_encoding(data)
        try:
            if not self._is_cdr:
                return self._store.deserialize_ros1(data, self._type)
            # Not deserialize_cdr, which refuses the spare bytes that rclpy may leave at the end.
            kind = self._store.get_msgdef(self._type)
            read = kind.deserialize_cdr_le if data[1] else kind.deserialize_cdr_be
            return read(data[4:], 0, kind.cls, self._store)[0]
        except Exception:  # The generated code raises whatever the bytes lead it to.
            return Skip.GARBLED

    def describe(self, type_name: str) -> dict[str, FieldType]:
        """List the fields of a type. Raises ValueError if its definition is nowhere to be had."""
        return {name: _field_type(node) for name, node in self._fields(type_name)}

    def is_standard_cdr(self) -> bool:
        """Say whether the bytes are laid out as the type's name leads ROS 2 to expect."""
        return self._is_cdr and self._is_standard(self._type)

    def _is_standard(self, type_name: str) -> bool:
        _, standard = _standard_store().fielddefs.get(type_name, (None, None))
        if self._fields(type_name) != standard:
            return False
        parts = [field.name for field in self.describe(type_name).values()]
        return all(self._is_standard(name) for name in parts if "/" in name)

    def _fields(self, type_name: str) -> Any:
        if type_name not in self._store.fielddefs:
            self._register(_installed_definition(type_name), type_name)
        return self._store.fielddefs[type_name][1]

    def _register(self, definition: str, type_name: str) -> None:
        try:
            if _IDL_MODULE.search(definition):
                # What a section includes is another section, and rosbags cannot parse the line.
                sections = _IDL_SEPARATOR.split(_PREPROCESSOR_LINE.sub("", definition))
                for section in filter(str.strip, sections):
                    self._store.register(get_types_from_idl(section))
            else:
                self._store.register(get_types_from_msg(definition, type_name))
        except Exception as error:
            raise UnreadableError(
                f"cannot understand the definition of {type_name} ({error!r:.200}): choose "
                "another topic"
            ) from None


@cache
def _standard_store() -> Any:
    return get_typestore(Stores.LATEST)


def _installed_definition(type_name: str) -> str:
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        path = Path(prefix, "share", f"{type_name}.msg")
        if path.is_file():
            return path.read_text(encoding="utf-8")
    raise UnreadableError(
        f"the bag does not define {type_name}: source the workspace that does, then retry"
    )


def _field_type(node: Any) -> FieldType:
    kind, detail = node
    if kind == Nodetype.NAME:
        return FieldType(detail)
    if kind == Nodetype.BASE:
        return FieldType(NUMBER if detail[0].startswith(("float", "int", "uint")) else detail[0])
    element, length = detail
    return FieldType(_field_type(element).name, length if kind == Nodetype.ARRAY else 0)
