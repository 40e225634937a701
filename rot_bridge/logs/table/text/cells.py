"""Rows of cells, whatever kind of file they came from."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

PROBE_ROWS = 2000
"""How much of a table is looked at to find its columns."""

UNREADABLE = "?"
"""Stands in for what cannot be read, so that its row is skipped and counted."""

_NUMBER = re.compile(r"\s*[-+\N{MINUS SIGN}]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)\s*", re.I)


class Row(NamedTuple):
    """A line that is not blank."""

    line: int
    cells: list[str]
    comment: bool = False
    unfinished: bool = False
    """It is the last, and has no line end. That is often harmless, but so ends a truncated file."""


class Grid(NamedTuple):
    """Lines with equally many cells, and no comments, which can be read a column at a time."""

    lines: range
    cells: list[str]
    """Those of each line, and after each line one that marks its end."""
    width: int

    def column(self, index: int) -> list[str]:
        """Return one cell of each line."""
        return self.cells[index :: self.width + 1]

    def rows(self) -> Iterator[Row]:
        """Yield the lines that are not blank."""
        for line, start in zip(self.lines, range(0, len(self.cells), self.width + 1), strict=True):
            if any(map(str.strip, cells := self.cells[start : start + self.width])):
                yield Row(line, cells)


class Table:
    """Rows of cells, and how the numbers in them are spelled."""

    spaced = False
    """Its cells are parted by blanks, so an empty one would shift the rest."""
    decimal_comma = False
    sparse = False
    """It holds several kinds of row, so one without an orientation is no fault."""
    names: list[str] | None = None
    """Those of the columns, if the format gives them and no row does."""
    layout = ""
    """The format's name, if it is a known one."""

    def __init__(self, rows: Iterable[Row], description: str, least_numbers: int = 4) -> None:
        self.least_numbers = least_numbers
        """How many numbers an orientation takes at least."""
        self._rest, self.description = iter(rows), description
        self.probe = list(islice(self._rest, PROBE_ROWS))
        """The first rows."""
        self.is_all_probed = len(self.probe) < PROBE_ROWS

    def parts(self) -> Iterator[Row | Grid]:
        """Yield every row from the start, alone or in a grid. This can be done once."""
        return chain(self.probe, self._rest)

    def is_data(self, row: Row) -> bool:
        """Say whether a row has enough numbers to hold an orientation."""
        least = self.least_numbers
        return not row.comment and count_numbers(row.cells, least) == least

    def plain_number(self, cell: str) -> str:
        """Respell a cell so that Python can read it as a number, if it is one."""
        cell = cell.replace("\N{MINUS SIGN}", "-")
        return cell.replace(",", ".") if self.decimal_comma else cell

    def numbers(self, cells: list[str], indices: Iterable[int]) -> list[float]:
        """Return these cells of a row as numbers; or nothing, if one of them is none."""
        try:
            return [float(self.plain_number(cells[index])) for index in indices]
        except (ValueError, IndexError):
            return []

    def plain_column(self, cells: list[str]) -> list[str]:
        """Respell many cells at once. Those that need more care are left unreadable."""
        if not self.decimal_comma:
            return cells
        return "\n".join(cells).replace(".", UNREADABLE).replace(",", ".").split("\n")

    def plain_large_number(self, cell: str) -> str:
        """As ``plain_number``, for values in which a spreadsheet may have grouped the thousands."""
        mark = "." if self.decimal_comma else ","
        if re.match(rf"\s*[1-9]\d{{0,2}}([{mark}'\s]\d{{3}})+(?!\d)", cell):
            cell = re.sub(rf"[{mark}'\s]", "", cell)
        return self.plain_number(cell)


def cell_at(cells: list[str], index: int | None) -> str:
    """Return a cell without its padding; or nothing, if the row ends before it."""
    return cells[index].strip() if index is not None and index < len(cells) else ""


def width(cells: list[str]) -> int:
    """Count cells, less the empty ones at the end."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def count_numbers(cells: Iterable[str], most: int = 1) -> int:
    """Count the cells that are numbers with either decimal mark, up to ``most``."""
    numbers = (cell for cell in cells if len(cell) < 400 and _NUMBER.fullmatch(cell))
    return len(list(islice(numbers, most)))
