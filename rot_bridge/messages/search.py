"""Finding the rotation in a message type, and saying what to choose where that is not clear."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import Any

from rot_bridge.advice import Advice, AdviceError, Named, Text, cure
from rot_bridge.messages.field_path import (
    ANY_LENGTH,
    NUMBER,
    Describe,
    FieldType,
    Key,
    Path,
    Selector,
    Step,
    can_be_key,
    fields_of,
    follow,
    spell,
    types_along,
    walk,
)
from rot_bridge.rotation.representations import MOST_RADIANS

_KEY = re.compile(r"(\w+_)?(name|id)s?")
_WRITABLE = re.compile(r"[\w:/.@+ -]+")  # Within quotes, for a shell and for YAML alike.
_ANGLE_NAMES = ("roll", "pitch", "yaw|heading|azimuth|theta")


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


class UnclearError(AdviceError):
    """A type that may well hold a rotation. With a message to look at, the advice is better."""

    def __init__(self, text: Text, advise: Callable[[Any], Text]) -> None:
        super().__init__(text)
        self._advise = advise

    def advise(self, message: Any) -> Advice | None:
        """Return what to say in place of the refusal, if this message tells."""
        text = self._advise(message)
        return replace(self.advice, text=text) if text else None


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
    more: tuple[Text, ...] = ()
    if size == 4 and any(map(_is_array, candidates)):
        order = Named("field_order")
        more = "; for an array also ", order, " (wxyz if w comes first, as PX4 sends it)"
    if beside_quaternion:
        form = Named("input_representation")
        more = "; or leave out ", form, " for this input, which has a quaternion"
    choices = [part for each in candidates for part in ("; or ", cure(field=spell(each)))][1:]
    text = f"{problem} in {type_name}: set ", *choices, more
    if all(step.element is None for each in candidates for step in each):
        return AdviceError(text)

    def advise(message: Any) -> Text:
        choices = filter(None, (_choice(type_name, c, describe, message) for c in candidates))
        joined = [part for choice in choices for part in ("; or ", choice)][1:]
        return (f"{problem} in {type_name}: set ", *joined, more) if joined else ""

    return UnclearError(text, advise)


def _choice(type_name: str, path: Path, describe: Describe, message: Any) -> Text:
    """Return the setting that picks this candidate, or nothing if the message lacks it."""
    try:
        named, others = by_name(type_name, path, describe, message)
    except LookupError:
        return ""
    choice = cure(field=spell(named))
    if others:
        return choice, f" (the others are {', '.join(others):.300})"
    if any(isinstance(step.element, int) for step in named):
        return choice, " (-1 is the last element)"
    return choice


def _no_candidate(type_name: str, describe: Describe, what: str, size: int) -> ValueError:
    fields = describe(type_name)
    problem = f"{type_name} holds no {what}; its fields are {', '.join(fields)}. "
    scalars = [name for name, kind in fields.items() if kind == FieldType(NUMBER)]
    angles = [
        next((name for name in scalars if re.fullmatch(f"({each})(_angle)?(_deg|_rad)?", name)), "")
        for each in _ANGLE_NAMES
    ]
    if any(angles):
        return UnclearError(
            (problem, _read_angles(angles, in_degrees=False)),
            lambda message: (problem, _read_these_angles(angles, message)),
        )
    has_triple = size == 4 and list(_candidates(FieldType(type_name), describe, 3))
    return AdviceError(
        f"{problem}Choose another topic, or set ",
        Named("field"),
        f" to an array of {size} numbers, or to a field for each",
        ("; for three angles, set ", cure(input_representation="rpy")) if has_triple else "",
    )


def _read_these_angles(names: list[str], message: Any) -> Text:
    """A receiver with two antennas fills only two of its three angles."""
    values = {name: getattr(message, name) for name in names if name}
    usable = [
        name if name and isfinite(values[name]) and abs(values[name]) < 1e9 else ""
        for name in names
    ]
    in_degrees = any(n.endswith("_deg") or abs(values[n]) > MOST_RADIANS for n in usable if n)
    return _read_angles(usable if any(usable) else names, in_degrees)


def _read_angles(names: list[str], in_degrees: bool) -> Text:
    as_rpy = partial(
        cure, field=",".join(name or "0" for name in names), input_representation="rpy"
    )
    text: list[Text] = ["To read its angles, set "]
    if in_degrees:
        text.append(as_rpy(input_degrees=True))
    else:
        text += as_rpy(), "; add ", cure(input_degrees=True), " for degrees"
    if all(names):
        text.append("; write 0 for an angle that is not filled in")
    if "heading" in names[2] or "azimuth" in names[2]:
        compass = cure(input_frames="ned_frd")
        text += "; a heading that runs clockwise from north also needs ", compass
    return tuple(text)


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
