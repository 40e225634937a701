"""Finding the rotation in a message type: by a path, which is parsed and never evaluated."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from rot_bridge.settings.spelling import suggest

NUMBER = "number"
"""The type name that stands for every numeric primitive."""
ANY_LENGTH = 0


class FieldType(NamedTuple):
    """The type of one field: ``NUMBER``, another primitive, or ``package/msg/Name``."""

    name: str
    length: int | None = None
    """None unless it is an array."""


Describe = Callable[[str], Mapping[str, FieldType]]
"""Lists the fields of a message type. rclpy and rosbags each provide one."""


class Step(NamedTuple):
    """One field on the way to the quaternion, and the type that it leads to."""

    field: str
    element: int | None
    type: FieldType


Path = tuple[Step, ...]


def full_type_name(name: str) -> str:
    """Spell ``package/Name`` as ``package/msg/Name``."""
    return name.replace("/", "/msg/") if name.count("/") == 1 else name


def spell(path: Path) -> str:
    """Return the path as the ``field`` setting writes it."""
    return ".".join(s.field if s.element is None else f"{s.field}[{s.element}]" for s in path)


def find_rotation(type_name: str, field: str, describe: Describe, size: int = 4) -> Path:
    """Return the path to ``size`` numbers, or raise a ValueError that lists the candidates.

    ``field`` may be empty, or stop short at a message that holds exactly one such set of
    numbers named x, y, z and perhaps w.
    """
    what, count = ("quaternion", "four") if size == 4 else (f"set of {size} numbers", size)
    path = _follow(type_name, field, describe)
    end = path[-1].type if path else FieldType(type_name)
    if end in (FieldType(NUMBER, size), FieldType(NUMBER, ANY_LENGTH)):
        return path

    below = list(_candidates(end, describe, size))
    named = [rest for rest in below if not rest or rest[-1].type.name != NUMBER]
    # The one triple in a pose is its position.
    beside_quaternion = size != 4 and bool(list(_candidates(end, describe, 4)))
    certain = end.length is None and len(named) == 1 and not beside_quaternion
    if certain and all(step.element is None for step in named[0]):
        return path + named[0]

    everywhere = list(_candidates(FieldType(type_name), describe, size))
    if not everywhere:
        has_triple = size == 4 and list(_candidates(FieldType(type_name), describe, 3))
        angles = "; for three angles, set input_representation:=rpy" if has_triple else ""
        raise ValueError(
            f"{type_name} holds no {what}; its fields are {', '.join(describe(type_name))}. "
            f"Choose another topic, or set `field` to an array of {count} numbers{angles}"
        )
    problem = f"field {field!r} is not one {what}" if field else f"no single {what}"
    order = ""
    if size == 4 and any(
        candidate and candidate[-1].type.name == NUMBER for candidate in everywhere
    ):
        order = "; for an array also `field_order` (wxyz if w comes first, as PX4 sends it)"
    if beside_quaternion:
        order = "; or leave out input_representation for this input, which has a quaternion"
    candidates = ", ".join(spell(candidate) or '""' for candidate in everywhere)
    raise ValueError(f"{problem} in {type_name}: set `field` to one of {candidates}{order}")


def _follow(type_name: str, field: str, describe: Describe) -> Path:
    path: Path = ()
    here = FieldType(type_name)
    for name, index in re.findall(r"(\w+)(?:\[(\d+)\])?", field):
        where = f"field {field!r} does not fit {type_name}"
        if here.length is not None:
            raise ValueError(f"{where}: {spell(path)} is an array; write {spell(path)}[0]")
        fields = _fields(here, describe)
        if name not in fields:
            choices = suggest(name, fields) if fields else "end the path before it"
            raise ValueError(f"{where}: {here.name} has no {name!r}; {choices}")
        here = fields[name]
        if index:
            if here.length is None or ANY_LENGTH < here.length <= int(index):
                raise ValueError(f"{where}: {name} has no element [{index}]; correct the index")
            here = FieldType(here.name)
        path += (Step(name, int(index) if index else None, here),)
    return path


def _candidates(start: FieldType, describe: Describe, size: int) -> Iterator[Path]:
    """Yield the path to each set of so many numbers, named or in an array, from ``start`` on."""
    fields = _fields(start, describe)
    if start == FieldType(NUMBER, size) or (
        size <= 4 and fields == dict.fromkeys("xyzw"[:size], FieldType(NUMBER))
    ):
        yield ()
        return
    for name, field in fields.items():
        step = Step(name, None, field)
        if field.length is not None and field.name != NUMBER:
            step = Step(name, 0, FieldType(field.name))
        for rest in _candidates(step.type, describe, size):
            yield (step, *rest)


def _fields(field: FieldType, describe: Describe) -> Mapping[str, FieldType]:
    return describe(field.name) if "/" in field.name else {}
