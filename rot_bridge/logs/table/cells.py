"""What every text format becomes: rows of cells, a few thousand at a time."""

import re
import struct
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, islice
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import orjson

from rot_bridge.logs.content import Text
from rot_bridge.rotation.maths import Array, Mask

MINUS = "\N{MINUS SIGN}"
_NUMBER = re.compile(rf"\s*[-+{MINUS}]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)\s*", re.I)


class Row(NamedTuple):
    """One of a table's first rows, which is not blank."""

    line: int
    cells: list[str]
    comment: bool


@dataclass
class Grid(Sequence[Sequence[str]]):
    """Equally long rows that are kept by column, which saves making a list for each."""

    columns: list[list[str]]

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, index: Any) -> Any:
        return [column[index] for column in self.columns]

    def __iter__(self) -> Iterator[Sequence[str]]:
        return zip(*self.columns, strict=True)


@dataclass
class Batch:
    """Rows that follow each other, which need not be equally long."""

    lines: Sequence[int]
    rows: Sequence[Sequence[str]]
    comments: Collection[int] = ()
    """The lines whose rows are comments. Their cells lack the mark, since they may be names."""
    unfinished: int | None = None
    """The last line, if it has no line end. That is often harmless, but so ends a cut file."""

    def lengths(self) -> set[int]:
        return {len(self.rows.columns)} if isinstance(self.rows, Grid) else {*map(len, self.rows)}

    def column(self, index: int) -> list[str]:
        if isinstance(self.rows, Grid) and index < len(self.rows.columns):
            return self.rows.columns[index]
        try:
            return list(map(itemgetter(index), self.rows))
        except IndexError:
            return [cells[index] if index < len(cells) else "" for cells in self.rows]

    def where(self, keep: list[bool]) -> "Batch":
        lines, rows = list(compress(self.lines, keep)), list(compress(self.rows, keep))
        return Batch(lines, rows, self.comments, self.unfinished)

    def below(self, last_line: int) -> "Batch":
        """Return the rows after this line that are no comments."""
        if not self.comments and (not self.lines or self.lines[0] > last_line):
            return self
        return self.where([line > last_line and line not in self.comments for line in self.lines])


@dataclass
class Table:
    """A file's rows, and what its format says about them."""

    text: Text
    batches: Iterator[Batch]
    """They can be read once."""
    description: str
    least_numbers: int
    """How many numbers an orientation takes at least."""
    names: list[str] | None = None
    """Those of the columns, if the format gives them and no row does."""
    layout: str = ""
    """The format's name, if it is a known one."""
    spaced: bool = False
    """Its cells are parted by blanks, so an empty one would shift the rest."""
    decimal_comma: bool = False
    sparse: bool = False
    """It holds several kinds of row, so one without an orientation is no fault."""
    is_echo: bool = False
    """It is what ``ros2 topic echo`` prints, and so holds whole messages."""

    def __post_init__(self) -> None:
        self.first = first = next(self.batches, Batch([], []))
        second = list(islice(self.batches, 1 if self.text.has_ended else 0))
        self.is_all_head = self.text.has_ended and not second
        self.batches = chain([first], second, self.batches)
        self.head = [
            Row(line, list(cells), line in first.comments)
            for line, cells in zip(first.lines, first.rows, strict=True)
            if any(map(str.strip, cells))
        ]

    @cached_property
    def data(self) -> list[Row]:
        """Those of the first rows that have enough numbers to hold an orientation."""
        least = self.least_numbers
        return [r for r in self.head if not r.comment and count_numbers(r.cells, least) == least]

    def numbers(self, batch: Batch, indices: Iterable[int]) -> tuple[Array, Mask]:
        """Return a row of numbers for each row, and whether all those cells were numbers."""
        columns, masks = zip(*(self._floats(batch.column(i)) for i in indices), strict=True)
        return np.column_stack(columns), np.logical_and.reduce(masks)

    def having(self, batch: Batch, indices: Iterable[int]) -> Batch:
        """Return the rows that have numbers in all these columns; or all, if none has."""
        readable = self.numbers(batch, indices)[1]
        return batch.where(readable.tolist()) if 0 < readable.sum() < len(readable) else batch

    def readable(self, indices: Iterable[int]) -> Array:
        """Return the numbers in these columns, of those first rows that have them all."""
        values, readable = self.numbers(self.first.below(0), indices)
        return values[readable]

    def _floats(self, cells: list[str]) -> tuple[Array, Mask]:
        text = ",".join(cells)
        if self.decimal_comma:
            text = "\n".join(cells).replace(",", ".").replace("\n", ",")
        if (values := json_numbers(text, len(cells))) is not None:
            return values, np.ones(len(cells), bool)
        found = list(map(self._float, cells))
        return np.array(found, float), np.array([each is not None for each in found], bool)

    def _float(self, cell: str) -> float | None:
        try:
            cell = cell.replace(MINUS, "-")
            return float(cell.replace(",", ".") if self.decimal_comma else cell) if cell else None
        except ValueError:
            return None


def json_numbers(text: str, count: int) -> Array | None:
    """Read so many numbers between commas, thrice as fast as ``float``, if JSON knows them all."""
    if "u" not in text and "l" not in text:  # true and false would pass for numbers.
        with suppress(ValueError, struct.error):
            return np.frombuffer(struct.pack(f"{count}d", *orjson.loads(f"[{text}]")))
    return None


def cell_at(cells: Sequence[str], index: int | None) -> str:
    """Return a cell without its padding; or nothing, if the row ends before it."""
    return cells[index].strip() if index is not None and index < len(cells) else ""


def width(cells: Sequence[str]) -> int:
    """Count cells, less the empty ones at the end."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def count_numbers(cells: Iterable[str], most: int = 1) -> int:
    """Count the cells that are numbers with either decimal mark, up to ``most``."""
    numbers = (cell for cell in cells if len(cell) < 400 and _NUMBER.fullmatch(cell))
    return len(list(islice(numbers, most)))
