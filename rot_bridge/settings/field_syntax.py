"""How a path into a message is written. It is parsed, and never evaluated."""

import re
from typing import NamedTuple

_NAME = r"[A-Za-z]\w*"
_STEP = re.compile(rf"({_NAME})(?:\[(?:(-?\d{{1,9}})|({_NAME}(?:\.{_NAME})*)=([^\]]*))\])?", re.A)
_PATH = rf"{_STEP.pattern}(?:\.{_STEP.pattern})*"
_NUMBER = r"[-+]?(?:\d{1,9}(?:\.\d*)?|\.\d+)"
_PART = re.compile(rf"\s*(?:(?P<number>{_NUMBER})|(?P<path>{_PATH}))\s*(?:,(?!$)|$)", re.A)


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
