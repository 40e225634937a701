"""The names and ids that a list gives its elements, which outlast a change of their order."""

import re
from collections.abc import Iterator
from typing import Any

from rot_bridge.messages.field_path import (
    ANY_LENGTH,
    Describe,
    FieldType,
    Key,
    Path,
    Selector,
    can_be_key,
    fields_of,
    types_along,
    walk,
)

_KEY = re.compile(r"(\w+_)?(name|id)s?")
_WRITABLE = re.compile(r"[\w:/.@+ -]+")  # Within quotes, for a shell and for YAML alike.


def by_name(type_name: str, path: Path, describe: Describe, message: Any) -> tuple[Path, list[str]]:
    """Return the path with names for its indices, where this message has any, and the other names.

    Raises LookupError if the message lacks an element of the path.
    """
    steps, others = list(path), []
    holders = zip(types_along(type_name, path), walk(path, message), strict=True)
    for depth, (step, (holder_type, holder)) in enumerate(zip(path, holders, strict=False)):
        is_list = fields_of(holder_type, describe)[step.field].length == ANY_LENGTH
        if not (is_list and isinstance(step.element, int)):
            continue
        elements = getattr(holder, step.field)
        for key in _keys(holder_type, step.type, describe):
            names = list(map(str, key.values(holder, elements)))
            if len(set(names)) == len(elements) and all(map(_WRITABLE.fullmatch, names)):
                steps[depth] = step._replace(element=Selector(key, names.pop(step.element)))
                others = names
                break
    return tuple(steps), others


def _keys(holder: FieldType, element: FieldType, describe: Describe) -> Iterator[Key]:
    for is_beside, owner in ((False, element), (True, holder)):
        for name, kind in fields_of(owner, describe).items():
            if can_be_key(kind, is_beside) and _KEY.fullmatch(name):
                yield Key(name, is_beside)
