"""Attitudes as lines of text: a table for a terminal, and single lines for a pipe."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.ros.view.terminal.readout import Reading
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.spelling import printable, rounded

_CELL, _RATE_CELL, _LEAST_NAME = 10, 6, 12
_NUMBERS = 4 * _CELL + _RATE_CELL


class Row(NamedTuple):
    """One input, or one frame of it."""

    name: str
    reading: Reading | None
    rate_hz: float
    trouble: str
    """Why it gives nothing, or what is wrong with what it gives."""


class Line(NamedTuple):
    """A line of the table."""

    text: str
    style: str = "plain"
    """Or ``title``, ``warning`` or ``faint``."""


def plain_line(reading: Reading) -> str:
    """Return a line that explains itself, and whose first three numbers are the angles."""
    record, settings = reading.record, reading.record.settings
    labels = *SEQUENCES[settings.sequence].labels, "heading"
    values = (rounded(v, 3 if settings.degrees else 5) for v in (*record.angles, reading.heading))
    pairs = "  ".join(f"{label} {value:>8}" for label, value in zip(labels, values, strict=True))
    return (
        f"{printable(reading.name)}  {pairs} {settings.unit}  time {record.stamp_ns / NS_PER_S:.3f}"
    )


def table(rows: Sequence[Row], settings: AngleSettings, width: int) -> list[Line]:
    """Return the header and the rows. ``settings`` are those that the header is for."""
    longest = max((len(row.name) for row in rows), default=0)
    name_width = max(_LEAST_NAME, min(longest, width - _NUMBERS))
    titles = "".join(f"{each} ".rjust(_CELL) for each in _titles(settings))
    unit = "" if settings.degrees else " (rad)"
    lines = [Line(f"{'input' + unit:<{name_width}}{titles}{'Hz':>{_RATE_CELL}}", "title")]
    for row in rows:
        name, trouble = _fit(printable(row.name), name_width), row.trouble
        if row.reading is None:
            first, *rest = wrap(trouble, width - name_width - 2) or [""]
            lines.append(Line(f"{name}  {first}", "warning"))
            lines += [Line(" " * (name_width + 2) + each, "warning") for each in rest]
            continue
        lines.append(Line(f"{name}{_numbers(row.reading)}{_rate(row.rate_hz)}"))
        own = row.reading.record.settings
        if own.sequence != settings.sequence or own.degrees != settings.degrees:
            lines += [
                Line(f"  {s}", "faint")
                for s in wrap(f"{own.unit}; {SEQUENCES[own.sequence]}", width - 2)
            ]
        lines += [Line(f"  {each}", "warning") for each in wrap(trouble, width - 2)]
    return lines


def wrap(text: str, width: int) -> list[str]:
    """Break text into lines, and leave each flag in one piece."""
    return textwrap.wrap(printable(text), max(width, 10), break_on_hyphens=False)


def _titles(settings: AngleSettings) -> list[str]:
    sequence = SEQUENCES[settings.sequence]
    if "roll" in sequence.labels:
        return [*sequence.labels, "heading"]
    return [*map(" ".join, zip(sequence.labels, sequence.name[1:], strict=True)), "heading"]


def _numbers(reading: Reading) -> str:
    decimals, mark = (1, "°") if reading.record.settings.degrees else (3, " ")
    values = *reading.record.angles, reading.heading
    return "".join(f" {rounded(value, decimals)}{mark}".rjust(_CELL) for value in values)


def _rate(rate_hz: float) -> str:
    return f"{rate_hz:{_RATE_CELL}.0f}" if rate_hz else " " * _RATE_CELL


def _fit(name: str, width: int) -> str:
    """The end of a long name says the most."""
    return name.ljust(width) if len(name) <= width else "..." + name[3 - width :]
