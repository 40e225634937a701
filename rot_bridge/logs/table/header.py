"""The names of a table's columns, and finding the row or two rows that hold them."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple

from rot_bridge.advice import suggest
from rot_bridge.logs.table.cells import Row, Table, cell_at, count_numbers, width
from rot_bridge.rotation.labels import Group, words

CHOICES_SHOWN = 20
_MOST_CANDIDATES = 200


class Header(NamedTuple):
    """Column names, and the line after which the data starts."""

    names: list[str]
    last_line: int
    units: Sequence[str] = ()
    """The cells of a row of text directly below the names, if there is one."""


class Columns(NamedTuple):
    """Where the orientation is."""

    header: Header
    indices: Group
    """Of x, y, z and w; of another representation's numbers; or of a pose matrix's rotation."""
    layout: str = ""
    """PX4, TUM or KITTI, where the table is one of those."""

    def name(self, index: int) -> str:
        """Return a column's name, or its number from 1."""
        names = self.header.names
        unique = index < len(names) and names[index] and names.count(names[index]) == 1
        return names[index] if unique else str(index + 1)

    @property
    def shared_words(self) -> set[str]:
        """The words that all their names have, among which is the sensor's name."""
        names = [set(words(cell_at(self.header.names, index))) for index in self.indices]
        return set.intersection(*names)

    @property
    def in_degrees(self) -> bool:
        """Whether the name or the unit of any of them says so."""
        rows = self.header.names, self.header.units
        labels = " ".join(cell_at(row, index) for row in rows for index in self.indices)
        return "\N{DEGREE SIGN}" in labels or bool({"deg", "degree", "degrees"} & {*words(labels)})

    def is_named_after(self, sensor: str | None) -> bool:
        wanted = words(sensor or "")
        return bool(wanted) and self.shared_words.issuperset(wanted)

    def as_flag(self) -> str:
        return f"--columns {shlex.join(map(self.name, self.indices))}"

    def __str__(self) -> str:
        return ", ".join(map(self.name, self.indices))


def column_index(chosen: str, names: list[str]) -> int:
    """Return the index of a column that the user gave by name, or by number from 1."""
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen) - 1
    for spelling in (str, words):
        matches = [i for i, name in enumerate(names) if spelling(name) == spelling(chosen)]
        if len(matches) == 1:
            return matches[0]
    if matches:
        numbers = " or ".join(str(index + 1) for index in matches[:CHOICES_SHOWN])
        raise ValueError(f"{len(matches)} columns are named {chosen!r}: give a number, {numbers}")
    choices = f"{suggest(chosen, names):.600}" if names else "the table has no header"
    raise ValueError(f"no single column is named {chosen!r}: {choices}; or give its number, from 1")


def find_header(table: Table, fits: Callable[[Header], object] = lambda _: False) -> Header:
    """Return the header nearest to the data that fits; or else the row of names above the data.

    It has no names if there is no such row.
    """
    start = _data_start(table)
    if table.names is not None:
        return Header(table.names, 0 if table.sparse or not start else start.line - 1)
    candidates = list(_candidates(table, start))
    if header := next(filter(fits, candidates), None):
        return header
    if start is None:
        return Header([], 0)
    widths = {width(row.cells) for row in table.data}
    titles = {row.line for row in table.head if row.line < start.line and count_numbers(row.cells)}
    for header in candidates:
        named = width(header.names) >= width(start.cells) and not count_numbers(header.names)
        # Between spaces, a name of two words counts as two, and shifts those after it.
        named = named and (not table.spaced or len(header.names) in widths)
        if named and header.last_line < start.line and header.last_line not in titles:
            return header
    first = [cell.strip() for cell in table.data[0].cells if cell.strip()]
    numbered = first == [str(index) for index in range(len(first))]  # pandas' default header.
    return Header([], table.data[0].line - (not numbered))


def _data_start(table: Table) -> Row | None:
    """Return the first row of numbers that is no title: one with no text below it."""
    data = {row.line for row in table.data}
    for row, below in pairwise(table.head):
        if row.line in data and (below.comment or count_numbers(below.cells)):
            return row
    return table.head[-1] if data and table.head[-1].line in data else next(iter(table.data), None)


def _candidates(table: Table, start: Row | None) -> Iterator[Header]:
    """Yield each row of text, then each two adjacent ones joined.

    Rows come nearest to the data first, since titles may mention column names too.
    """
    data, first = {row.line for row in table.data}, start.line if start else 0
    rows = [row for row in table.head if row.line not in data][:_MOST_CANDIDATES]
    rows = [r for r in rows if count_numbers(r.cells, table.least_numbers) < table.least_numbers]
    rows.sort(key=lambda row: (row.line > first, abs(row.line - first)))
    names = {row.line: _names(row, table, width(start.cells) if start else 0) for row in rows}
    all_text = {row.line for row in rows if not (row.comment or count_numbers(row.cells))}
    for line, cells in names.items():
        units = names[line + 1] if line + 1 in all_text else []
        if not _are_units(cells, names.get(line - 1, [])):
            yield Header(cells, line + bool(units), units)
    for line, cells in names.items():
        if line - 1 in names:
            # A merged cell of a spreadsheet is saved in the first of its columns only.
            upper = [name for name, _ in zip_longest(names[line - 1], cells, fillvalue="")]
            groups: Iterator[str] = accumulate(upper, lambda previous, name: name or previous)
            both = zip_longest(upper, groups, cells, fillvalue="")
            yield Header([f"{a:.200} {b}".strip() if b else own for own, a, b in both], line)
    for line, cells in names.items():
        if start and len(set(cells)) < len(cells) and line < first:
            yield Header(_under_parents(cells, start.cells), line)


def _names(row: Row, table: Table, count: int) -> list[str]:
    cells = [cell.strip() for cell in row.cells]
    is_aligned = width(cells) == 1 and len(cells[0].split()) == count  # With spaces, above tabs.
    if is_aligned or (table.spaced and " " not in "".join(cells)):
        # Keep a unit with its name, as in "time [s]".
        return re.findall(r"\S+(?: [\[(][^\])]{0,40}[\])])?", " ".join(cells))
    return cells


def _are_units(cells: list[str], above: list[str]) -> bool:
    """Units repeat, as rad, rad, rad, below names that are all there and all different."""
    repeats = len({*cells} - {""}) < len(cells) - cells.count("")
    return repeats and len({*above} - {""}) == width(above) == width(cells)


def _under_parents(names: list[str], first: list[str]) -> list[str]:
    """A flattened message may give ``orientation`` an empty column, and then x, y, z and w."""
    parent, qualified = "", []
    for index, name in enumerate(names):
        parent = parent if cell_at(first, index) else name
        qualified.append(f"{parent:.200}.{name}" if parent and len(name) == 1 else name)
    return qualified
