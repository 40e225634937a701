"""Which column of a table is the time, and in what unit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from statistics import median_low

from rot_bridge.logs.table.cells import Table
from rot_bridge.logs.table.columns import Columns, column_index
from rot_bridge.logs.table.header import words

UNIT_DECIMALS = {"s": 0, "ms": 3, "us": 6, "ns": 9}

_UNIT_WORDS = {
    word: unit
    for unit, spellings in {
        "s": "s sec secs second seconds",
        "ms": "ms msec millis millisecond milliseconds",
        "us": "us \N{MICRO SIGN}s \N{GREEK SMALL LETTER MU}s usec micros microsecond microseconds",
        "ns": "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
    }.items()
    for word in spellings.split()
}
_TIME_WORDS = {"t", "ts", "stamp", "elapsed"} | {
    word + unit for word in ("time", "timestamp") for unit in ("", *UNIT_DECIMALS)
}
# Translations such as t_x, intervals, and units that we do not know.
_NOT_TIME_WORDS = {
    "x",
    "y",
    "z",
    "d",
    "delta",
    "min",
    "minutes",
    "hours",
    "ticks",
    "fine",
    "coarse",
}
_LAYOUT_UNITS = {"PX4": "us", "TUM": "s"}
_UNIX_SECONDS = (946_684_800, 4_102_444_800)  # The years 2000 to 2100.


@dataclass(frozen=True)
class TimeColumn:
    """Reads a row's time exactly: a float would round the last digits of a nanosecond stamp."""

    index: int
    unit: str
    description: str
    plain_number: Callable[[str], str]
    nanoseconds_index: int | None = None
    """For a ROS stamp, which is spread over two columns."""

    def seconds(self, cells: list[str]) -> Decimal | None:
        """Return the row's time, or None if it has none."""
        time = self._number(cells, self.index)
        if time is None or self.nanoseconds_index is None:
            return None if time is None else time.scaleb(-UNIT_DECIMALS[self.unit])
        nanoseconds = self._number(cells, self.nanoseconds_index)
        return None if nanoseconds is None else time + nanoseconds.scaleb(-9)

    def _number(self, cells: list[str], index: int) -> Decimal | None:
        try:
            number = Decimal(self.plain_number(cells[index]))
        except (InvalidOperation, IndexError):
            return None
        return number if number.is_finite() and abs(number.adjusted()) < 40 else None


def find_time(
    table: Table, columns: Columns, chosen: str | None, unit: str | None
) -> TimeColumn | None:
    """Find the time, given the values of ``--time-column`` and ``--time-unit``, if any."""
    names = columns.header.names
    rows = [row.cells for row in table.probe if row.line > columns.header.last_line]
    if chosen:
        seconds, _, nanoseconds = chosen.partition("+")
        index = column_index(seconds, names)
        candidates = [(index, column_index(nanoseconds, names) if nanoseconds else None)]
    else:
        indices = [i for i, name in enumerate(names) if _names_time(words(name))]
        # A message's own stamp is what the node would use, so it beats the recorder's time.
        # After that, the plainest name wins.
        indices.sort(key=lambda i: ("header" not in words(names[i]), len(words(names[i]))))
        partners = {index: _nanoseconds_partner(names, index) for index in indices}
        candidates = [pair for pair in partners.items() if pair[0] not in partners.values()]

    usable = []
    for index, partner in candidates:
        raw = TimeColumn(index, "s", "", table.plain_large_number, partner)
        values = [time for time in map(raw.seconds, rows) if time is not None]
        if values and (chosen or len(values) == 1 or any(values)):
            usable.append((raw, values))
    if not usable:
        if chosen:
            raise ValueError(f"--time-column {chosen!r} holds no numbers: choose another column")
        return None

    raw, values = min(usable, key=lambda each: len(set(each[1])) == 1)  # The first that runs.
    found, why = (unit, "as given") if unit else _unit(columns, raw.index, values)
    if raw.nanoseconds_index is not None:
        found, why = "s", f"plus nanoseconds from {columns.name(raw.nanoseconds_index)}"
    description = f"time from {columns.name(raw.index)}, in {found} ({why})"
    return replace(raw, unit=found, description=description)


def _names_time(parts: list[str]) -> bool:
    if len(parts) == 1 and parts[0] in _UNIT_WORDS:
        return parts[0] not in ("s", "ms", "us", "ns", "second", "millisecond")  # Of a calendar.
    return not _NOT_TIME_WORDS.intersection(parts) and bool(_TIME_WORDS.intersection(parts))


def _nanoseconds_partner(names: list[str], index: int) -> int | None:
    *stem, last = words(names[index])
    partners = {"sec": ("nanosec", "nsec"), "secs": ("nsecs",)}.get(last, ())
    wanted = [[*stem, partner] for partner in partners]
    return next((i for i, name in enumerate(names) if words(name) in wanted), None)


def _unit(columns: Columns, index: int, values: list[Decimal]) -> tuple[str, str]:
    """Return the unit, and the evidence for it."""
    label = " ".join([columns.name(index), *columns.header.units[index : index + 1]])
    for word in reversed(words(label)):
        bare = word.removeprefix("timestamp").removeprefix("time")
        if bare in _UNIT_WORDS and word not in ("times", "timestamps"):
            return _UNIT_WORDS[bare], "by its name"

    if label.startswith("field.header.stamp"):
        return "ns", "as rostopic writes it"

    step = median_low([b - a for a, b in pairwise(values) if b > a] or [Decimal(0)])
    for unit, decimals in UNIT_DECIMALS.items():
        # The step tells Unix seconds from microseconds since boot, which can be as large.
        is_unix = _UNIX_SECONDS[0] < values[0].scaleb(-decimals) < _UNIX_SECONDS[1]
        if is_unix and step.scaleb(-decimals) < 100:
            return unit, "it is Unix time"
    if columns.layout in _LAYOUT_UNITS:
        return _LAYOUT_UNITS[columns.layout], f"as {columns.layout} has it"
    unit = "s" if step < 2 else "ms" if step < 1000 else "us" if step < 10**6 else "ns"
    return unit, f"assumed from its step of {step:f}; --time-unit overrides that"
