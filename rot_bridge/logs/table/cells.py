"""What every text format becomes: rows of cells, a few thousand at a time."""

import re
import struct
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import orjson

from rot_bridge.logs.content import UNREADABLE, Text
from rot_bridge.rotation.maths import Array, Ints, Mask

MINUS = "\N{MINUS SIGN}"
_NUMBER = re.compile(rf"\s*[-+{MINUS}]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan|inf)\s*", re.I)


class Row(NamedTuple):
    """One of a table's first rows, which is not blank."""

    line: int
    cells: list[str]
    comment: bool


@dataclass
class Batch:
    """Rows that follow each other, which need not be equally long.

    Their cells stay in one string of bytes. Most are never looked at, and numbers are parsed from
    there a column at a time, so a ``str`` for each would cost more than all the rest.
    """

    lines: Ints
    lengths: Ints
    """How many cells each row has."""
    _firsts: Ints  # The number of each row's first cell.
    _data: bytes  # Each cell ends in a NUL. The last is a spare one, which is empty.
    _starts: Ints  # Of each cell, and of what follows the last.
    comments: Collection[int] = ()
    """The lines whose rows are comments. Their cells lack the mark, since they may be names."""
    unfinished: int | None = None
    """The last line, if it has no line end. That is often harmless, but so ends a cut file."""

    @classmethod
    def of_cells(cls, lines: Ints, lengths: Ints, data: bytes) -> "Batch":
        """Each cell ends in a NUL."""
        starts = np.flatnonzero(np.frombuffer(b"\0" + data + b"\0", np.uint8) == 0)
        return cls(lines, lengths, np.cumsum(lengths) - lengths, data + b"\0", starts)

    @classmethod
    def of_rows(cls, lines: Iterable[int], rows: Sequence[Sequence[str]]) -> "Batch":
        cells = [*chain.from_iterable(rows), ""]
        if (text := "\0".join(cells)).count("\0") >= len(cells):  # JSON can spell a NUL.
            text = "\0".join(cell.replace("\0", UNREADABLE) for cell in cells)
        lengths = np.fromiter(map(len, rows), int)
        return cls.of_cells(np.fromiter(lines, int), lengths, text.encode(errors="replace"))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        first, starts = self._firsts.item(row), self._starts
        start, end = starts.item(first), starts.item(first + self.lengths.item(row))
        return self._data[start:end].decode().split("\0")[:-1]

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.__getitem__, range(len(self)))

    def cells(self, columns: Iterable[int]) -> Ints:
        """Return the number of each row's cell in each column. One that it lacks is empty."""
        indices, spare = np.fromiter(columns, int), len(self._starts) - 2
        return np.where(indices < self.lengths[:, None], self._firsts[:, None] + indices, spare)

    def is_filled(self, cells: Ints) -> Mask:
        return self._starts[cells + 1] - self._starts[cells] > 1

    def is_wider_than(self, count: int) -> Mask:
        """Say which rows have anything after so many cells."""
        ends, extra = self._firsts + self.lengths, np.maximum(self.lengths - count, 0)
        return np.asarray(self._starts[ends] - self._starts[ends - extra] > extra)

    def has_any(self, letters: bytes, columns: Iterable[int]) -> Mask:
        """Say which rows have one of the letters in one of the columns."""
        cells, data = np.zeros(len(self._starts), bool), np.frombuffer(self._data, np.uint8)
        for letter in filter(self._data.__contains__, letters):
            cells[self._starts.searchsorted(np.flatnonzero(data == letter), "right") - 1] = True
        rows = np.zeros(len(self), bool)
        for column in columns if cells.any() else ():
            rows |= cells[self.cells([column])[:, 0]]
        return rows

    def joined(self, cells: Ints) -> bytes:
        """Return these cells, each with a NUL at its end."""
        sizes = self._starts[cells + 1] - self._starts[cells]
        places = (self._starts[cells + 1] - np.cumsum(sizes)).repeat(sizes)
        places += np.arange(len(places))
        return np.frombuffer(self._data, np.uint8).take(places).tobytes()

    def column(self, index: int) -> list[str]:
        return self.joined(self.cells([index])[:, 0]).decode().split("\0")[:-1]

    def where(self, keep: Mask) -> "Batch":
        firsts = self._firsts[keep]
        return replace(self, lines=self.lines[keep], lengths=self.lengths[keep], _firsts=firsts)

    def below(self, last_line: int) -> "Batch":
        """Return the rows after this line that are no comments."""
        return self.where((self.lines > last_line) & ~np.isin(self.lines, [*self.comments]))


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
        self.first = first = next(self.batches, Batch.of_rows([], []))
        second = list(islice(self.batches, 1 if self.text.has_ended else 0))
        self.is_all_head = self.text.has_ended and not second
        self.batches = chain([first], second, self.batches)
        self.head = [
            Row(line, cells, line in first.comments)
            for line, cells in zip(first.lines.tolist(), first, strict=True)
            if any(map(str.strip, cells))
        ]

    @cached_property
    def data(self) -> list[Row]:
        """Those of the first rows that have enough numbers to hold an orientation."""
        least = self.least_numbers
        return [r for r in self.head if not r.comment and count_numbers(r.cells, least) == least]

    def numbers(self, batch: Batch, indices: Iterable[int]) -> tuple[Array, Mask]:
        """Return a row of numbers for each row, and whether all those cells were numbers."""
        cells = batch.cells(indices)
        values, is_number = np.full(cells.shape, np.nan), batch.is_filled(cells)
        with_commas = bytes.maketrans(b"\0,", b",." if self.decimal_comma else b",?")
        data = batch.joined(cells[is_number])[:-1].translate(with_commas)
        if (found := json_numbers(data, is_number.sum())) is not None:
            values[is_number] = found
        else:
            floats = list(map(_float, data.decode().replace(MINUS, "-").split(",")))
            values[is_number] = np.array(floats, float)
            is_number[is_number] = [each is not None for each in floats]
        return values, np.asarray(is_number.all(axis=1))

    def having(self, batch: Batch, indices: Iterable[int]) -> Batch:
        """Return the rows that have numbers in all these columns; or all, if none has."""
        readable = self.numbers(batch, indices)[1]
        return batch.where(readable) if 0 < readable.sum() < len(readable) else batch

    def readable(self, indices: Iterable[int]) -> Array:
        """Return the numbers in these columns, of those first rows that have them all."""
        values, readable = self.numbers(self.first.below(0), indices)
        return values[readable]


def _float(cell: str) -> float | None:
    try:
        return float(cell)
    except ValueError:
        return None


def json_numbers(data: bytes, count: int) -> Array | None:
    """Read so many numbers between commas, thrice as fast as ``float``, if JSON knows them all."""
    if b"u" not in data and b"l" not in data:  # true and false would pass for numbers.
        with suppress(ValueError, struct.error):
            return np.frombuffer(struct.Struct(f"{count}d").pack(*orjson.loads(b"[%b]" % data)))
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
