"""Which column of a table is the time, and in what unit."""

import shlex
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from rot_bridge.advice import Advice, Adviser
from rot_bridge.logs.sources import Source
from rot_bridge.logs.table import clocks
from rot_bridge.logs.table.cells import Batch, Table
from rot_bridge.logs.table.clocks import UNIT_DECIMALS, UNIT_SECONDS, UNIT_WORDS
from rot_bridge.logs.table.header import Columns, column_index
from rot_bridge.rotation.labels import words

_TIME_WORDS = {"t", "ts", "stamp", "elapsed"} | {
    word + unit for word in ("time", "timestamp") for unit in ("", *UNIT_DECIMALS)
}
_DATE_WORDS = {"date", "datetime", "utc", "clock"}
_NOT_TIME_WORDS = {*"xyzd", "delta"}  # Translations such as t_x, and intervals.
_ONLY_IF_CHOSEN = {"min", "minutes", "hours", "ticks", "fine", "coarse"}  # The unit is in doubt.
_GENERAL_WORDS = {*_TIME_WORDS, *UNIT_WORDS, "header", "field"}
_UNIX_SECONDS = 946_684_800, 4_102_444_800  # The years 2000 to 2100.
_SPREADSHEET_DAYS = 36_526, 73_051  # The same years.
_AS_SPREADSHEET = "a spreadsheet's dates"
_MOST_CANDIDATES = 200


class TimeColumn(NamedTuple):
    """Where each row's time is, and how to read it."""

    place: int
    read: Callable[[Batch], list[str]]
    """Gives each row's seconds as text, or an empty one. It takes the rows in order."""
    description: str
    assumed_unit: str = ""
    is_coin_toss: bool = False
    """The unit is assumed of whole numbers, which could as well count any other."""


class _Candidate(NamedTuple):
    place: int
    values: list[Decimal]
    """Those in the first rows, as they are written."""
    nanoseconds: int | None = None
    """The other column of a ROS stamp."""
    written: TimeColumn | None = None


def find_time(
    table: Table, columns: Columns, head: Batch, source: Source, adviser: Adviser
) -> TimeColumn | None:
    """Find the time of these first rows. Raises ValueError if a flag or a date is not clear."""
    chosen, unit = source.time_column, source.time_unit
    if source.rate_hz is not None:
        if chosen or unit:
            raise ValueError("--rate-hz replaces the time column: omit it, or the other time flags")
        return None
    if unit is not None:
        clocks.parse_unit(unit)

    first = best = None
    for candidate in _candidates(table, columns, head, chosen):
        first = first or candidate
        if len(set(candidate.values)) > 1:
            best = candidate
            break
    if first is None:
        if chosen:
            raise ValueError(
                f"--time-column {chosen!r} holds no numbers, dates or times of day: choose "
                "another column, or pass --rate-hz in its place"
            )
        return None
    if best is not first and len(first.values) > 2 and not chosen and (best or table.is_all_head):
        instead = "another is used" if best else "it is not used: see --rate-hz"
        text = f"the time in {columns.name(first.place)} stands still, so {instead}"
        adviser.say(Advice("still time", text))
        if best is None:
            return None
    best = best or first
    return best.written or _with_unit(table, columns, best, unit)


def explain_no_time(table: Table, columns: Columns) -> str:
    """Say that rows are numbered, and name a column that rises and may be a device's clock."""
    for index, name in enumerate(map(words, columns.header.names[:_MOST_CANDIDATES])):
        if {*name} & {*_TIME_WORDS, "tick", "ticks"} and not {*name} & _NOT_TIME_WORDS:
            values = table.readable([index])
            if len(values) and values[0] < values[-1]:
                flag = f"--time-column {shlex.quote(columns.name(index))}"
                return f"rows are numbered; for a time, try {flag}, with its tick as --time-unit"
    return "no time column (see --time-column and --rate-hz), so rows are numbered"


def _candidates(
    table: Table, columns: Columns, head: Batch, chosen: str | None
) -> Iterator[_Candidate]:
    """Yield the columns that hold a time, best first. Numbers come before dates."""
    names = columns.header.names
    if chosen:
        seconds, _, nanoseconds = (chosen, "", "") if chosen in names else chosen.partition("+")
        partner = column_index(nanoseconds, names) if nanoseconds else None
        partners, dated = {column_index(seconds, names): partner}, []
    else:
        named = {index: _nanoseconds_partner(names, index) for index in _by_name(columns)}
        partners = {index: named[index] for index in named if index not in named.values()}
        dated = [i for i, name in enumerate(names) if _DATE_WORDS.intersection(words(name))]

    oriented = table.having(head, columns.indices)
    for index, partner in partners.items():
        read = _counter(table, index, partner, Decimal(1))
        values = list(map(Decimal, filter(None, read(head))))
        # Another topic's stamp is blank wherever there is an orientation.
        beside = oriented is head or any(read(oriented))
        if values and (chosen or (beside and (len(values) == 1 or any(values)))):
            yield _Candidate(index, values, partner)
    for index in [*partners, *dated[:_MOST_CANDIDATES]]:
        cells = oriented.column(index)
        if len(cells) > 1 and len(set(cells)) == 1 and index in dated:
            continue  # When the recording began.
        if found := clocks.written(cells):
            make_reading, meaning = found
            if values := list(map(Decimal, filter(None, make_reading()(cells)))):
                time = _written(table, columns, index, make_reading(), meaning)
                yield _Candidate(index, values, written=time)


def _written(
    table: Table, columns: Columns, index: int, reading: clocks.Reading, meaning: str
) -> TimeColumn:
    # Having seen the table's first row, it knows if a sensor starts after midnight.
    reading(table.first.below(columns.header.last_line).column(index)[:1])
    description = f"time from {columns.name(index)}: {meaning}"
    return TimeColumn(index, lambda batch: reading(batch.column(index)), description)


def _counter(
    table: Table, index: int, nanoseconds: int | None, unit_s: Decimal
) -> Callable[[Batch], list[str]]:
    def read(batch: Batch) -> list[str]:
        times = clocks.counted(batch.column(index), unit_s, table.decimal_comma)
        if nanoseconds is None:
            return times
        parts = clocks.counted(batch.column(nanoseconds), UNIT_SECONDS["ns"], table.decimal_comma)
        return clocks.added(times, parts)

    return read


def _by_name(columns: Columns) -> list[int]:
    """Return the columns whose names speak of time, best first."""
    names = [words(name) for name in columns.header.names]
    owners = {i: {*name} - _GENERAL_WORDS for i, name in enumerate(names) if _names_time(name)}
    ours = columns.shared_words
    theirs = {word for i, name in enumerate(names) if i not in owners for word in name} - ours
    has_own = any(owner and owner <= ours for owner in owners.values())
    # Where the same names repeat for each sensor, its time is the last one before its orientation.
    nearest = {names[i]: i for i in owners if i < min(columns.indices)}

    def rank(index: int) -> tuple[bool, bool, int]:
        """A message's own stamp is what the node would use, so it beats the recorder's time."""
        name = names[index]
        foreign = has_own and not theirs.isdisjoint(owners[index])
        return foreign or nearest.get(name, index) != index, "header" not in name, len(name)

    return sorted(owners, key=rank)[:_MOST_CANDIDATES]


def _names_time(parts: tuple[str, ...]) -> bool:
    if len(parts) == 1 and UNIT_WORDS.get(parts[0]) in UNIT_DECIMALS:
        return parts[0] not in ("s", "ms", "us", "ns", "second", "millisecond")  # Of a calendar.
    return bool({*parts} & _TIME_WORDS) and not {*parts} & (_NOT_TIME_WORDS | _ONLY_IF_CHOSEN)


def _nanoseconds_partner(names: list[str], index: int) -> int | None:
    *stem, last = words(names[index])
    partners = {"sec": ("nanosec", "nsec"), "secs": ("nsecs",)}.get(last, ())
    wanted = [(*stem, partner) for partner in partners]
    # The other half of a stamp stands right beside it, unless the columns were sorted.
    nearby = [*range(index + 1, len(names)), *range(index)] if wanted else []
    return next((i for i in nearby if words(names[i]) in wanted), None)


def _with_unit(table: Table, columns: Columns, found: _Candidate, given: str | None) -> TimeColumn:
    index, values, nanoseconds, _ = found
    is_whole = all(value == value.to_integral_value() for value in values)
    unit, why = (given.strip(), "as given") if given else _unit(columns, index, values, is_whole)
    if nanoseconds is not None:
        unit, why = "s", f"plus nanoseconds from {columns.name(nanoseconds)}"
    read = _counter(table, index, nanoseconds, clocks.parse_unit(unit))
    if why == _AS_SPREADSHEET:
        description = f"time from {columns.name(index)}: {why}, as Unix time (taken for UTC)"
        return TimeColumn(index, lambda batch: clocks.since_1970(read(batch)), description)
    label, is_assumed = unit if unit.isalpha() else f"ticks of {unit} s", why.startswith("assumed")
    return TimeColumn(
        index,
        read,
        f"time from {columns.name(index)}, in {label} ({why})",
        assumed_unit=unit if is_assumed else "",
        is_coin_toss=is_assumed and is_whole,
    )


def _unit(columns: Columns, index: int, values: list[Decimal], is_whole: bool) -> tuple[str, str]:
    """Return the unit, and the evidence for it."""
    label = " ".join([columns.name(index), *columns.header.units[index : index + 1]])
    parts = [word for word in reversed(words(label)) if word not in ("times", "timestamps")]
    named = [UNIT_WORDS.get(word.removeprefix("timestamp").removeprefix("time")) for word in parts]
    for unit in named:
        if unit in UNIT_DECIMALS:
            return unit, "by its name"
    if named and named[0] and "of" not in parts:  # Not "time of day", nor "min_time".
        return named[0], "by its name"
    if label.startswith(("field.header.stamp", "field.transforms")):
        return "ns", "as rostopic writes it"

    step = median_low([b - a for a, b in pairwise(values) if b > a] or [Decimal(0)])
    for unit, decimals in UNIT_DECIMALS.items():
        # The step tells Unix seconds from microseconds since boot, which can be as large.
        is_unix = _UNIX_SECONDS[0] < values[0].scaleb(-decimals) < _UNIX_SECONDS[1]
        if is_unix and step.scaleb(-decimals) < 100:
            return unit, "it is Unix time"
    if columns.layout in ("TUM", "OpenSim") or (columns.layout == "PX4" and is_whole):
        return "us" if columns.layout == "PX4" else "s", f"as {columns.layout} has it"
    # As seconds, such a step would mean over 10,000 samples in each.
    if _SPREADSHEET_DAYS[0] < values[0] < _SPREADSHEET_DAYS[1] and 0 < step < 1e-4:
        return "days", _AS_SPREADSHEET
    unit = "s" if step < 2 else "ms" if step < 1000 else "us" if step < 10**6 else "ns"
    return unit, f"assumed from its step of {step:f}; --time-unit overrides that"
