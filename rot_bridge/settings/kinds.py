"""The kinds of value that a setting can take.

Every kind also accepts its own text form, because launch arguments and command-line flags are
text, and YAML guesses types.
"""

import math
import re
from collections.abc import Callable, Iterable, Sized
from numbers import Real
from typing import Any, NamedTuple

LONGEST_NAME = 1000
"""Of a parameter, and of any name in a request."""
_LONGEST_VALUE = 20_000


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
    """Say whether ROS takes this as the name of a topic."""
    return bool(re.fullmatch(TOPIC_PATTERN, name, re.ASCII))


def choice(*options: str) -> Kind:
    """One of a few words, in any letter case."""
    normal = {option: option for option in options}
    accepts = f"{', '.join(options[:-1])} or {options[-1]}"
    return Kind(accepts, lambda value: normal.get(str(value).lower()))


def number(most: float = math.inf, least: float = 0) -> Kind:
    """A finite number in this range."""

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
