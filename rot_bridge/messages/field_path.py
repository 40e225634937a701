"""A path into a message: checked once against its type, and then followed in each message."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

from rot_bridge.advice import suggest
from rot_bridge.settings.kinds import WrittenStep, split_steps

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


class Key(NamedTuple):
    """What tells the elements of a list apart: a field of each, or an array beside the list."""

    path: str
    is_beside: bool

    def values(self, holder: Any, elements: Sequence[Any]) -> list[Any]:
        """Return its value for each element. ``holder`` is the message that has the list."""
        names = self.path.split(".")
        if self.is_beside:
            return list(reduce(getattr, names, holder))[: len(elements)]
        return [reduce(getattr, names, each) for each in elements]


class Selector(NamedTuple):
    """The element whose key has a value."""

    key: Key
    value: str | float

    def __str__(self) -> str:
        return f"{self.key.path}={self.value}"


class Step(NamedTuple):
    """One field on the way, the element of it if it is a list, and the type that this leads to."""

    field: str
    element: int | Selector | None
    type: FieldType


Path = tuple[Step, ...]


class NoElementError(LookupError):
    """A message whose list lacks the element that a path asks for."""

    def __init__(self, step: Step, present: list[Any]) -> None:
        self.step, self.present = step, present


def full_type_name(name: str) -> str:
    """Spell ``package/Name`` as ``package/msg/Name``."""
    return name.replace("/", "/msg/") if name.count("/") == 1 else name


def spell(path: Path) -> str:
    """Return the path as the ``field`` setting writes it."""
    return ".".join(s.field if s.element is None else f"{s.field}[{s.element}]" for s in path)


def fields_of(kind: FieldType, describe: Describe) -> Mapping[str, FieldType]:
    """List the fields of a type. A primitive has none."""
    return describe(kind.name) if "/" in kind.name else {}


def can_be_key(kind: FieldType, is_beside: bool) -> bool:
    """Say whether a field is a text or a number; or, beside a list, an array of those."""
    return "/" not in kind.name and (kind.length is not None) == is_beside


def types_along(type_name: str, path: Path) -> list[FieldType]:
    """Return the type of the message, and then that of each step."""
    return [FieldType(type_name), *(step.type for step in path)]


def walk(path: Path, message: Any) -> list[Any]:
    """Return the message, and then what each step leads to. Raises NoElementError."""
    chain = [message]
    for step in path:
        value, element = getattr(chain[-1], step.field), step.element
        if isinstance(element, Selector):
            present = element.key.values(chain[-1], value)
            if element.value not in present:
                raise NoElementError(step, present)
            element = present.index(element.value)
        elif element is not None and not -len(value) <= element < len(value):
            raise NoElementError(step, [])
        chain.append(value if element is None else value[element])
    return chain


def follow(type_name: str, written: str, describe: Describe) -> Path:
    """Check a path against a type. Raises ValueError, with the cure, where it does not fit."""
    path: Path = ()
    try:
        for step in split_steps(written):
            holder = types_along(type_name, path)[-1]
            if holder.length is not None:
                raise ValueError(f"{spell(path)} is an array; write {spell(path)}[0]")
            path += (_checked(step, holder, describe),)
    except ValueError as error:
        if type(error) is not ValueError:  # A type that cannot be described is no fault of a path.
            raise
        raise ValueError(f"field {written!r} does not fit {type_name}: {error}") from None
    return path


def _checked(step: WrittenStep, holder: FieldType, describe: Describe) -> Step:
    fields = fields_of(holder, describe)
    if step.name not in fields:
        choices = suggest(step.name, fields) if fields else "end the path before it"
        raise ValueError(f"{holder.name} has no {step.name!r}; {choices}")
    kind = fields[step.name]
    if step.key:
        if kind.length is None:
            raise ValueError(f"{step.name} is no list; leave out [{step.key}={step.value}]")
        return Step(step.name, _selector(step, holder, describe), FieldType(kind.name))
    if step.position is None:
        return Step(step.name, None, kind)
    if kind.length is None or (kind.length and not -kind.length <= step.position < kind.length):
        raise ValueError(f"{step.name} has no element [{step.position}]; correct the index")
    return Step(step.name, step.position, FieldType(kind.name))


def _selector(step: WrittenStep, holder: FieldType, describe: Describe) -> Selector:
    element = FieldType(describe(holder.name)[step.name].name)
    for is_beside, start in ((False, element), (True, holder)):
        kind = _type_at(start, step.key, describe)
        if kind and can_be_key(kind, is_beside):
            key = Key(step.key, is_beside)
            return Selector(key, _number(step) if kind.name == NUMBER else step.value)
    beside = (name for name, kind in describe(holder.name).items() if kind.length is not None)
    names = [*fields_of(element, describe), *(name for name in beside if name != step.name)]
    raise ValueError(
        f"{step.key!r} is no text or number in the elements of {step.name}, and no array beside "
        f"them; {suggest(step.key, names)}"
    )


def _type_at(start: FieldType, dotted: str, describe: Describe) -> FieldType | None:
    here: FieldType | None = start
    for name in dotted.split("."):
        here = fields_of(here, describe).get(name) if here and here.length is None else None
    return here


def _number(step: WrittenStep) -> float:
    for kind in (int, float):  # An id of 64 bits would not survive being a float.
        with suppress(ValueError):
            return kind(step.value)
    raise ValueError(f"{step.key} is a number, and {step.value!r} is none")
