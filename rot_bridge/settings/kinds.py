"""The kinds of value that a setting can take. Text is parsed, and never evaluated.

Every kind also accepts its own text form, because launch arguments and command-line flags are
text, and YAML guesses types.
"""

import math
import re
from collections.abc import Callable, Iterable, Sized
from numbers import Real
from typing import Any, NamedTuple

from rot_bridge.rotation import axes, sequence
from rot_bridge.rotation.notation import parse_notation

_NAME = r"[A-Za-z]\w*"
_STEP = re.compile(rf"({_NAME})(?:\[(?:(-?\d{{1,9}})|({_NAME}(?:\.{_NAME})*)=([^\]]*))\])?", re.A)
_PATH = rf"{_STEP.pattern}(?:\.{_STEP.pattern})*"
_NUMBER = r"[-+]?(?:\d{1,9}(?:\.\d*)?|\.\d+)"
_PART = re.compile(rf"\s*(?:(?P<number>{_NUMBER})|(?P<path>{_PATH}))\s*(?:,(?!$)|$)", re.A)
NS_PER_UNIT = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
LONGEST_NAME = 1000
"""Of a parameter, and of any name in a request."""
_LONGEST_VALUE = 20_000


class WrittenStep(NamedTuple):
    """``name``, ``name[position]`` or ``name[key=value]``."""

    name: str
    position: int | None
    key: str
    value: str


def split_parts(field: str) -> list[str | float] | None:
    """Return the paths and the numbers between the commas, or None if it is not well formed."""
    parts: list[str | float] = []
    end = 0
    while end < len(field):
        if not (match := _PART.match(field, end)):
            return None
        parts.append(match["path"] or float(match["number"]))
        end = match.end()
    return parts


def split_steps(path: str) -> list[WrittenStep]:
    """Return the steps of a path that is well formed."""
    return [
        WrittenStep(name, int(position) if position else None, key, value.strip("'\""))
        for name, position, key, value in _STEP.findall(path)
    ]


class Kind(NamedTuple):
    """A set of valid values."""

    accepts: str
    parse: Callable[[Any], object]
    """Returns the value in its normal form, or None if it is not valid.

    It may raise a ValueError instead, to say what is wrong.
    """


def split_list(text: str) -> list[str]:
    """Split a list as people type it: with commas or spaces, brackets and quotes or none."""
    return re.findall(r"""[^\s,;\[\]()'"]+""", text)


def _number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return None
    try:
        number = float(value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _triple(value: object) -> tuple[float | None, ...] | None:
    items = split_list(value) if isinstance(value, str) else value
    numbers = tuple(map(_number, items)) if isinstance(items, Iterable) else ()
    return numbers if len(numbers) == 3 and None not in numbers else None


def _frame_name(value: object) -> str | None:
    """YAML makes an integer of a frame named 7. One leading slash is dropped, as in tf2."""
    valid = isinstance(value, str | int) and not isinstance(value, bool)
    return str(value).strip().removeprefix("/") if valid else None


_TRUTH = {"true": True, "1": True, "false": False, "0": False}

BOOLEAN = Kind("true or false", lambda value: _TRUTH.get(str(value).lower()))
TRIPLE = Kind("three numbers", _triple)
FRAME_NAME = Kind("a frame's name", _frame_name)
TOPIC_PATTERN = r"(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*"


def is_topic_name(name: str) -> bool:
    return bool(re.fullmatch(TOPIC_PATTERN, name, re.ASCII))


def choice(*options: str) -> Kind:
    """One of a few words, in any letter case."""
    normal = {option: option for option in options}
    accepts = f"{', '.join(options[:-1])} or {options[-1]}"
    return Kind(accepts, lambda value: normal.get(str(value).lower()))


def number(most: float = math.inf, least: float = 0) -> Kind:

    def parse(value: object) -> float | None:
        parsed = _number(value)
        return parsed if parsed is not None and least <= parsed <= most else None

    return Kind(f"a number from {least:g} {'up' if most == math.inf else f'to {most:g}'}", parse)


def text(pattern: str, accepts: str) -> Kind:
    """A string that matches the pattern, or an empty one."""

    def parse(value: object) -> str | None:
        valid = isinstance(value, str) and re.fullmatch(f"({pattern})?", value, re.ASCII)
        return str(value) if valid else None

    return Kind(accepts, parse)


def check_length(what: str, value: Sized, most: int) -> None:
    """Refuse text or a list from the network before any work is spent on it."""
    if len(value) > most:
        unit = "characters" if isinstance(value, str) else "values"
        raise ValueError(f"{what} may have at most {most:,} {unit}, not {len(value):,}: shorten it")


def check_size(name: str, value: object) -> None:
    """Refuse a parameter's value that is longer than any real one."""
    if isinstance(value, Sized):
        check_length(name, value, _LONGEST_VALUE)
        if isinstance(value, list):
            check_length(name, "".join(e for e in value if isinstance(e, str)), _LONGEST_VALUE)


def _sequence_name(value: object) -> str | None:
    found = sequence.find_sequence(value)
    return found.name if found else None


def _axes_name(value: object) -> str:
    name = str(value).lower()
    if name != "auto":
        axes.parse_axes(name)
    return name


def _representation_name(value: object) -> str:
    """A second place for the unit could contradict ``input_degrees``, which can change live."""
    notation = parse_notation(value)
    name = notation.representation.name
    if notation.has_own_unit:
        switch = "on" if notation.degrees else "off"
        raise ValueError(
            f"here input_degrees gives the unit: write {name}, with input_degrees {switch}"
        )
    return name


def _fields(value: object) -> str | None:
    """YAML makes a list of [roll, pitch, yaw]. Numbers alone would read nothing."""
    text = ",".join(map(str, value)) if isinstance(value, list) else value
    if isinstance(text, str) and len(text) > LONGEST_NAME:
        raise ValueError(f"it may have at most {LONGEST_NAME} characters")
    if not isinstance(text, str) or (parts := split_parts(text)) is None:
        return None
    return text if not parts or any(isinstance(each, str) for each in parts) else None


def _one_field(value: object) -> str | None:
    text = _fields(value)
    return text if text is not None and len(split_parts(text) or ()) <= 1 else None


ZERO_MODES = choice("none", "heading", "level", "both", "pose", "joint")
SEQUENCE = Kind(f"{sequence.SPELLINGS}, with no axis twice in a row", _sequence_name)
AXES = Kind(f"auto, {axes.SPELLINGS}", _axes_name)
REPRESENTATION = Kind(
    "a name of rot_bridge convert that has no unit, such as quaternion, rpy or matrix",
    _representation_name,
)
FIELDS = Kind(
    "a path such as poses[1].orientation, poses[-1] or poses[name=rover]; or a path or a number "
    "for each value, such as 0,pitch,heading",
    _fields,
)
ONE_FIELD = Kind("a path such as timestamp", _one_field)
