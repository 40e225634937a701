"""Attitudes as lines of text: a table for a terminal, and single lines for a pipe."""

import textwrap
from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.plots.angle_axis import angle_names
from rot_bridge.ros.diagnostics.health import Diagnosis
from rot_bridge.ros.view.terminal.readout import Reading
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.spelling import printable, rounded
from rot_bridge.settings.stream import ROS_AXES, Settings

_CELL, _RATE_CELL, _LEAST_NAME = 10, 6, 12
_NUMBERS = 4 * _CELL + len("  99 s ago")


class InputLine(NamedTuple):
    """One input."""

    name: str
    reading: Reading | None
    rate_hz: float
    diagnosis: Diagnosis


class Line(NamedTuple):
    """A line of the table."""

    text: str
    style: str = "plain"
    """Or ``title``, ``warning`` or ``faint``."""


def plain_line(reading: Reading) -> str:
    """Return a line that explains itself, and whose first three numbers are the angles."""
    settings = reading.settings
    labels = *angle_names(SEQUENCES[settings.sequence]), "heading"
    decimals = 3 if settings.degrees else 5
    values = (rounded(value, decimals) for value in (*reading.angles, reading.heading))
    pairs = "  ".join(f"{label} {value:>8}" for label, value in zip(labels, values, strict=True))
    line = f"{printable(reading.name)}  {pairs} {settings.unit}"
    if settings.rate_window_s:
        rates = reading.rates or (nan, nan, nan)
        line += f"  rates {' '.join(rounded(each, decimals) for each in rates)} {settings.unit}/s"
    return f"{line}  time {reading.stamp_ns / NS_PER_S:.3f}"


def table(rows: Sequence[InputLine], settings: Settings, width: int) -> list[Line]:
    """Return the header, and a line for each row. ``settings`` are those that the header is for."""
    longest = max((len(row.name) for row in rows), default=0)
    name_width = max(_LEAST_NAME, min(longest, width - _NUMBERS))
    titles = "".join(f"{each} ".rjust(_CELL) for each in _titles(settings))
    unit = "" if settings.degrees else " (rad)"
    lines = [Line(f"{'input' + unit:<{name_width}}{titles}{'Hz':>{_RATE_CELL}}", "title")]
    for row in sorted(rows, key=lambda each: each.reading is None):
        name, headline = _fit(printable(row.name), name_width), row.diagnosis.headline
        if row.reading is None:
            lines.append(Line(f"{name}    {headline}", "faint"))
            continue
        reading, own = row.reading, row.reading.settings
        numbers = _numbers([*reading.angles, reading.heading], own)
        rate = f"{row.rate_hz:{_RATE_CELL}.0f}" if row.rate_hz else ""
        lines.append(Line(f"{name}{numbers}{rate}  {headline}".rstrip()))
        if own.output_frames not in ("auto", ROS_AXES):
            lines.append(Line(f"  in {own.output_frames} axes", "faint"))
        if own.rate_window_s:
            rates = _numbers(reading.rates or (), own)
            lines.append(Line(f"{'  per second':<{name_width}}{rates}", "faint"))
        if own.sequence != settings.sequence or own.degrees != settings.degrees:
            lines += [
                Line(f"  {s}", "faint")
                for s in wrap(f"{own.unit}; {SEQUENCES[own.sequence]}", width - 2)
            ]
    return [line._replace(text=_whole_cells(line.text, width)) for line in lines]


def wrap(text: str, width: int) -> list[str]:
    """Break text into lines, and leave each flag in one piece."""
    return textwrap.wrap(text, max(width, 10), subsequent_indent="  ", break_on_hyphens=False)


def _whole_cells(text: str, width: int) -> str:
    """A number that is cut short would read as another."""
    return text if len(text) <= width else text[: width + 1].rpartition(" ")[0]


def _titles(settings: Settings) -> list[str]:
    sequence = SEQUENCES[settings.sequence]
    if not sequence.proper:
        return [*angle_names(sequence), "heading"]
    return [*map(" ".join, zip(sequence.labels, sequence.name[1:], strict=True)), "heading"]


def _numbers(values: Sequence[float], settings: Settings) -> str:
    decimals, mark = (1, "°") if settings.degrees else (3, " ")
    return "".join(f" {rounded(value, decimals)}{mark}".rjust(_CELL) for value in values)


def _fit(name: str, width: int) -> str:
    """The end of a long name says the most."""
    return name.ljust(width) if len(name) <= width else "..." + name[3 - width :]
