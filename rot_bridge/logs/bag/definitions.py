"""Message types for rosbags: from the bag itself, the standard ones, or a sourced workspace."""

import os
from functools import cache
from pathlib import Path
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from rot_bridge.logs.bag.scan import Topic
from rot_bridge.messages.field_path import NUMBER, FieldType

_IDL_SEPARATOR = "=" * 80 + "\nIDL: "


class TopicTypes:
    """The types of one topic. Each has its own, so that a broken one spoils no other."""

    def __init__(self, topic: Topic) -> None:
        ros1 = topic.encoding == "ros1"
        self._type = topic.type
        self._store = get_typestore(Stores.EMPTY) if topic.definition else _standard_store()
        if topic.definition:
            self._register(topic.definition, topic.type)
        self._deserialize = self._store.deserialize_ros1 if ros1 else self._store.deserialize_cdr

    def deserialize(self, data: bytes) -> Any:
        """Return the message object, or None if the bytes do not fit the type."""
        try:
            return self._deserialize(data, self._type)
        except Exception:  # The generated code raises whatever the bytes lead it to.
            return None

    def describe(self, type_name: str) -> dict[str, FieldType]:
        """List the fields of a type. Raises ValueError if its definition is nowhere to be had."""
        if type_name not in self._store.fielddefs:
            self._register(_installed_definition(type_name), type_name)
        return {name: _field_type(node) for name, node in self._store.fielddefs[type_name][1]}

    def _register(self, definition: str, type_name: str) -> None:
        try:
            if definition.startswith(_IDL_SEPARATOR):
                for section in definition.split(_IDL_SEPARATOR)[1:]:
                    self._store.register(get_types_from_idl(section.partition("\n")[2]))
            else:
                self._store.register(get_types_from_msg(definition, type_name))
        except Exception as error:
            raise ValueError(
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
    raise ValueError(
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
