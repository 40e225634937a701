"""The machinery that lets a setting be defined once: its default, its meaning and its check.

Every kind of value also accepts its own text form, because launch arguments and command-line
flags are text, and YAML guesses types.
"""

import dataclasses
import difflib
import math
import re
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, NamedTuple


class Kind(NamedTuple):
    """A set of valid values."""

    accepts: str
    parse: Callable[[Any], object]
    """Returns the value in its normal form, or None if it is not valid."""


class Setting(NamedTuple):
    """What parameters, launch arguments, flags and the reference page are all made from."""

    name: str
    default: Any
    kind: Kind
    meaning: str
    live: bool
    """It may change while the node runs."""

    def parse(self, value: object) -> Any:
        """Return the value in its normal form, or raise a ValueError that says what is valid."""
        parsed = self.kind.parse(value)
        if parsed is None:
            raise ValueError(f"{self.name} must be {self.kind.accepts}; got {value!r:.200}")
        return parsed

    @property
    def default_text(self) -> str:
        """The default as a user would type it."""
        if isinstance(self.default, tuple):
            return f"[{', '.join(map(str, self.default))}]"
        return str(self.default).lower() or '""'

    @property
    def help(self) -> str:
        """The meaning, the valid values and the default, in one paragraph."""
        return f"{self.meaning} Takes {self.kind.accepts}. Default: {self.default_text}."


def setting(default: object, kind: Kind, meaning: str, *, live: bool = False) -> Any:
    """Define a field of a ``Checked`` dataclass."""
    metadata = {"kind": kind, "meaning": meaning, "live": live}
    return dataclasses.field(default=default, metadata=metadata)


@dataclasses.dataclass(frozen=True)
class Checked:
    """A frozen dataclass of settings, which cannot exist with an invalid value."""

    def __post_init__(self) -> None:
        for name, definition in self.definitions().items():
            object.__setattr__(self, name, definition.parse(getattr(self, name)))

    @classmethod
    def definitions(cls) -> dict[str, Setting]:
        """Return each setting by its name."""
        return {
            field.name: Setting(field.name, field.default, **field.metadata)
            for field in dataclasses.fields(cls)
        }


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the valid name nearest to a misspelt one, then all of them."""
    names = list(valid)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    guess = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"{guess}Valid: {', '.join(names)}"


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


_TRUTH = {"true": True, "1": True, "false": False, "0": False}

BOOLEAN = Kind("true or false", lambda value: _TRUTH.get(str(value).lower()))
TRIPLE = Kind("three numbers", _triple)


def choice(*options: str) -> Kind:
    """One of a few words, in any letter case."""
    normal = {option: option for option in options}
    accepts = f"{', '.join(options[:-1])} or {options[-1]}"
    return Kind(accepts, lambda value: normal.get(str(value).lower()))


def number(most: float = math.inf) -> Kind:
    """A finite number from zero up to ``most``."""

    def parse(value: object) -> float | None:
        parsed = _number(value)
        return parsed if parsed is not None and 0 <= parsed <= most else None

    return Kind(f"a number from 0 {'up' if most == math.inf else f'to {most:g}'}", parse)


def text(pattern: str, accepts: str) -> Kind:
    """A string that matches the pattern, or an empty one."""

    def parse(value: object) -> str | None:
        valid = isinstance(value, str) and re.fullmatch(f"({pattern})?", value, re.ASCII)
        return str(value) if valid else None

    return Kind(accepts, parse)
