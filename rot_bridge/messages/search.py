"""Finding the rotation in a message type, and saying what to choose where that is not clear."""

import re
from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any

from rot_bridge.messages.field_path import (
    ANY_LENGTH,
    NUMBER,
    Describe,
    FieldType,
    Path,
    Step,
    fields_of,
    follow,
    spell,
    types_along,
)
from rot_bridge.messages.names import by_name
from rot_bridge.rotation.representations import MOST_RADIANS

_ANGLE_NAMES = ("roll", "pitch", "yaw|heading|azimuth|theta")


class UnclearError(ValueError):
    """A type that may well hold a rotation. With a message to look at, the advice is better."""

    def __init__(self, text: str, advise: Callable[[Any], str]) -> None:
        super().__init__(text)
        self.advise = advise
        """Returns what to say in place of ``text``; or nothing, if this message does not tell."""


def find_rotation(type_name: str, field: str, describe: Describe, size: int = 4) -> Path:
    """Return the path to ``size`` numbers, or raise a ValueError that lists the candidates.

    ``field`` may be empty, or stop short at a message that holds exactly one such set of
    numbers named x, y, z and perhaps w.
    """
    path = follow(type_name, field, describe)
    end = types_along(type_name, path)[-1]
    if end in (FieldType(NUMBER, size), FieldType(NUMBER, ANY_LENGTH)):
        return path
    named = [rest for rest in _candidates(end, describe, size) if not _is_array(rest)]
    # The one triple in a pose is its position.
    beside_quaternion = size != 4 and any(True for _ in _candidates(end, describe, 4))
    certain = end.length is None and len(named) == 1 and not beside_quaternion
    if certain and all(step.element is None for step in named[0]):
        return path + named[0]
    raise _refusal(type_name, field, describe, size, beside_quaternion)


def holds_quaternion(type_name: str, describe: Describe) -> bool:
    """Say whether there is an x, y, z, w anywhere in a type."""
    return not all(map(_is_array, _candidates(FieldType(type_name), describe, 4)))


def _refusal(
    type_name: str, field: str, describe: Describe, size: int, beside_quaternion: bool
) -> ValueError:
    what = "quaternion" if size == 4 else f"set of {size} numbers"
    candidates = list(_candidates(FieldType(type_name), describe, size))
    if not candidates:
        return _no_candidate(type_name, describe, what, size)
    problem = f"field {field!r} is not one {what}" if field else f"no single {what}"
    more = ""
    if size == 4 and any(map(_is_array, candidates)):
        more = "; for an array also `field_order` (wxyz if w comes first, as PX4 sends it)"
    if beside_quaternion:
        more = "; or leave out `input_representation` for this input, which has a quaternion"
    spelt = ", ".join(spell(each) or '""' for each in candidates)
    text = f"{problem} in {type_name}: set `field` to one of {spelt}{more}"
    if all(step.element is None for each in candidates for step in each):
        return ValueError(text)

    def advise(message: Any) -> str:
        choices = filter(None, (_choice(type_name, c, describe, message) for c in candidates))
        cure = "; or ".join(choices)
        return cure and f"{problem} in {type_name}: set {cure}{more}"

    return UnclearError(text, advise)


def _choice(type_name: str, path: Path, describe: Describe, message: Any) -> str:
    """Return the setting that picks this candidate, or nothing if the message lacks it."""
    try:
        named, others = by_name(type_name, path, describe, message)
    except LookupError:
        return ""
    if others:
        return f"field:='{spell(named)}' (the others are {', '.join(others):.300})"
    is_by_position = any(isinstance(step.element, int) for step in named)
    return f"field:='{spell(named)}'" + " (-1 is the last element)" * is_by_position


def _no_candidate(type_name: str, describe: Describe, what: str, size: int) -> ValueError:
    fields = describe(type_name)
    problem = f"{type_name} holds no {what}; its fields are {', '.join(fields)}"
    scalars = [name for name, kind in fields.items() if kind == FieldType(NUMBER)]
    angles = [
        next((name for name in scalars if re.fullmatch(f"({each})(_deg|_rad)?", name)), "")
        for each in _ANGLE_NAMES
    ]
    if any(angles):
        return UnclearError(
            f"{problem}. {_read_angles(angles, in_degrees=False)}",
            lambda message: f"{problem}. {_read_these_angles(angles, message)}",
        )
    has_triple = size == 4 and list(_candidates(FieldType(type_name), describe, 3))
    triple = "; for three angles, set input_representation:=rpy" if has_triple else ""
    return ValueError(
        f"{problem}. Choose another topic, or set `field` to an array of {size} numbers, or to a "
        f"field for each{triple}"
    )


def _read_these_angles(names: list[str], message: Any) -> str:
    """A receiver with two antennas fills only two of its three angles."""
    values = {name: getattr(message, name) for name in names if name}
    usable = [
        name if name and isfinite(values[name]) and abs(values[name]) < 1e9 else ""
        for name in names
    ]
    in_degrees = any(n.endswith("_deg") or abs(values[n]) > MOST_RADIANS for n in usable if n)
    return _read_angles(usable if any(usable) else names, in_degrees)


def _read_angles(names: list[str], in_degrees: bool) -> str:
    unit = " input_degrees:=true" if in_degrees else "; add input_degrees:=true for degrees"
    compass = "; a heading that runs clockwise from north also needs input_frames:=ned_frd"
    return (
        f"To read its angles, set field:={','.join(name or '0' for name in names)} "
        f"input_representation:=rpy{unit}{compass * names[2].startswith(('heading', 'azimuth'))}"
    )


def _is_array(candidate: Path) -> bool:
    return bool(candidate) and candidate[-1].type.name == NUMBER


def _candidates(start: FieldType, describe: Describe, size: int) -> Iterator[Path]:
    """Yield the path to each set of so many numbers, named or in an array, from ``start`` on."""
    fields = fields_of(start, describe)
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
