"""The two ways of showing attitudes: a table that is redrawn in place, and plain lines."""

import curses
import os
import select
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from math import inf, nan
from time import monotonic
from typing import NamedTuple, TextIO

from rot_bridge.advice import Advice, Severity, as_flags, printable, rounded
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.plots import angle_names
from rot_bridge.ros.signals import StopRequest
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import ROS_AXES, Settings
from rot_bridge.stream.health import Diagnosis
from rot_bridge.viewers.terminal.readout import Reading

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


_KEYS = "z: zero   r: reset the turns   ?: details   q: quit"
_TOO_LOW = Line("... make the window taller for the rest, or quit", "faint")
_SIGNAL_CHECK_S = 0.2
_INFO_S = 20.0  # A warning stays.
_DRAWS_BETWEEN_REPAINTS = 20
_STANDARD_ERROR = 2  # sys.stderr is None if it was closed.
_ORDER = "plain", "warning", "faint"  # The answer to a key comes first.


class PlainLines:
    """Angles go to standard output, and all else to standard error. Make it before ROS starts."""

    def __init__(self, stop: StopRequest) -> None:
        self._stop = stop
        _reserve_standard_output()
        self._output = select.poll()
        self._output.register(sys.stdout, select.POLLERR)
        self._is_broken = False

    @property
    def is_closed(self) -> bool:
        """Whether the reader has gone, which shows even while there is nothing to write."""
        return self._is_broken or bool(self._output.poll(0))

    def show(self, reading: Reading) -> None:
        try:
            self._print(plain_line(reading), sys.stdout)
        except OSError:
            self._is_broken = True

    def info(self, advice: Advice) -> None:
        if (line := as_flags(advice)) and sys.stderr:
            with suppress(OSError):
                self._print(line, sys.stderr)

    warning = info

    def _print(self, line: str, file: TextIO) -> None:
        """Wait for room first, since no signal would end a write to a pipe that nobody reads."""
        while not select.select([], [file], [], 0 if self._stop.requested else _SIGNAL_CHECK_S)[1]:
            if self._stop.requested:
                return
        print(line, file=file, flush=True)


class Screen:
    """The table, some advice and the keys, on the whole terminal.

    Below the table stands all that is known of inputs that were named. Of others, it stands there
    only if their angles may be wrong, or while the details are asked for.
    """

    def __init__(self, window: "curses.window", settings: Settings, are_named: bool) -> None:
        self.shows_details = False
        self._window, self._settings, self._are_named = window, settings, are_named
        self._said: dict[tuple[str, str], tuple[float, Line]] = {}  # And until when each stands.
        self._below: list[Line] = []
        self._rows: Sequence[InputLine] = ()
        self._draws = 0
        self._styles = {"title": curses.A_BOLD, "faint": curses.A_DIM}
        window.nodelay(True)
        with suppress(curses.error):  # Not every terminal has colours, or can hide its cursor.
            curses.curs_set(0)
            curses.use_default_colors()
            curses.init_pair(1, curses.COLOR_YELLOW, -1)
            self._styles["warning"] = curses.color_pair(1)

    def info(self, advice: Advice) -> None:
        """Keep some news. That of a zero stands for good, since it holds the flags to copy."""
        if advice.kind == "zeroed":
            self._keep(advice, inf, "plain")
        elif self._are_named:
            self._keep(advice, monotonic() + _INFO_S, "faint")
        elif advice.kind not in ("reading", "skipped"):  # These would only crowd the details.
            self._keep(advice, -inf, "faint")

    def warning(self, advice: Advice) -> None:
        """Keep a warning. While samples are skipped, their input's diagnosis says so already."""
        self._keep(advice, -inf if advice.kind == "skipped" else inf, "warning")

    def answer(self, advice: Advice) -> None:
        """Show what a key has done, for a while."""
        self._keep(advice, monotonic() + _INFO_S, "plain")

    def pressed_keys(self) -> Iterator[str]:
        while sys.stdin.isatty() and (code := self._window.getch()) >= 0:
            yield chr(code).lower()

    def draw(self, rows: Sequence[InputLine], diagnoses: Sequence[Advice]) -> None:
        """Show these rows, as far as they fit. ``diagnoses`` are those that are not OK."""
        self._rows, self._below = rows, self._choose(diagnoses)
        window, (height, width) = self._window, self._window.getmaxyx()
        lines = table(rows, self._settings, width - 1)
        below = [Line(part, style) for text, style in self._below for part in wrap(text, width - 1)]
        lines += [Line(""), *below] if below else []
        if len(lines) > height - 1:
            lines[max(height - 2, 0) :] = [_TOO_LOW]
        lines.append(Line(""))
        window.erase()
        for y, (text, style) in enumerate([*lines[: height - 1], Line(_KEYS, "title")]):
            with suppress(curses.error):  # The window may have shrunk meanwhile.
                window.addnstr(y, 0, _encodable(text), width - 1, self._styles.get(style, 0))
        self._draws += 1
        if self._draws % _DRAWS_BETWEEN_REPAINTS == 0:
            window.redrawwin()  # The middleware may have printed over it.
        window.refresh()

    def last_words(self) -> list[str]:
        """Return all that was to be drawn last, with each piece of advice on one line."""
        width = self._window.getmaxyx()[1] - 1
        return [line.text for line in (*table(self._rows, self._settings, width), *self._below)]

    def _keep(self, advice: Advice, until_s: float, style: str) -> None:
        if text := as_flags(advice):
            self._said[advice.key] = until_s, Line(text, style)

    def _choose(self, diagnoses: Sequence[Advice]) -> list[Line]:
        now_s, wants_all = monotonic(), self.shows_details
        lines = {
            key: line for key, (end_s, line) in self._said.items() if wants_all or now_s < end_s
        }
        for each in diagnoses:
            if wants_all or self._are_named or each.severity is Severity.DOUBT or not self._rows:
                lines[each.key] = Line(as_flags(each), "warning")
        return sorted(lines.values(), key=lambda line: _ORDER.index(line.style))


@contextmanager
def screen(settings: Settings, are_named: bool) -> Iterator[Screen]:
    """Take over the terminal. Give it back as it was, with the last table left in it."""
    window = curses.initscr()
    try:
        curses.noecho()
        curses.cbreak()
        with suppress(curses.error):
            curses.start_color()
        yield (shown := Screen(window, settings, are_named))
    finally:
        with suppress(curses.error):
            curses.endwin()
    print(*map(_encodable, shown.last_words()), sep="\n")


def can_redraw() -> bool:
    """Say whether standard output is a terminal that we may take over and redraw.

    A job in the background, as under ``timeout`` in a script, would be stopped if it tried.
    """
    if not (sys.stdout.isatty() and os.environ.get("TERM")):
        return False
    with suppress(OSError):  # Any terminal but the one that controls us may be taken.
        if os.tcgetpgrp(sys.stdout.fileno()) != os.getpgrp():
            return False
    try:
        curses.setupterm()
    except curses.error:
        return False
    return bool(curses.tigetstr("cup"))


def _reserve_standard_output() -> None:
    """Leave it to ``print`` alone. Zenoh and others write their logs straight to its descriptor."""
    shared = sys.stdout
    sys.stdout = os.fdopen(
        os.dup(shared.fileno()), "w", encoding=shared.encoding, errors=shared.errors
    )
    os.dup2(_STANDARD_ERROR, shared.fileno())


def _encodable(text: str) -> str:
    return text.encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding)
