"""A text file as people save it, read as rows of cells: its delimiter and decimal mark."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from rot_bridge.logs.table.text.cells import Grid, Row, Table
from rot_bridge.logs.table.text.lines import Lines

_MAX_LINES_IN_CELL = 20

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%)+")  # Not a spreadsheet's #N/A or #REF!.
_LINE_END = "\0"  # No line holds one.


class TextFile(Table):
    """Looks at the first lines to learn the format, then streams the rest."""

    def __init__(self, lines: Lines, least_numbers: int = 4) -> None:
        self._lines, self.least_numbers = lines, least_numbers
        self.is_all_probed = lines.is_all_head
        self._delimiter = max(_DELIMITERS, key=self._fit)
        self.spaced = self._delimiter == " "
        self.probe = self._head_rows(self._delimiter)
        cells = [cell.strip() for row in self.probe if not row.comment for cell in row.cells]
        commas = sum(bool(re.fullmatch(r"[-+]?\d*,\d+([eE].*)?", cell)) for cell in cells)
        points = sum(bool(re.fullmatch(r"[-+]?\d*\.\d+([eE].*)?", cell)) for cell in cells)
        self.decimal_comma = commas > points or (self._delimiter == ";" and not points)

        decimals = " and decimal commas" if self.decimal_comma else ""
        self.description = f"{lines.encoding} text with {_DELIMITERS[self._delimiter]}{decimals}"

    def parts(self) -> Iterator[Row | Grid]:
        """Yield every row from the start, alone or in a grid. This can be done once."""
        blocks, pending, number = self._lines.blocks(), deque(self._lines.head), 0

        def further() -> Iterator[str]:
            """Yield the next lines, from beyond this block too: a quote may span them."""
            nonlocal number
            while pending or (block := next(blocks, "")):
                if not pending:
                    pending.extend(io.StringIO(block))
                number += 1
                yield pending.popleft()

        lines = further()
        while True:
            while pending:
                line = next(lines)
                if row := _split(number, line, self._delimiter, lines):
                    yield row
            if not (block := next(blocks, "")):
                return
            if grid := _as_grid(block, self._delimiter, number + 1):
                number = grid.lines[-1]
                yield grid
            else:
                pending.extend(io.StringIO(block))

    def _head_rows(self, delimiter: str) -> list[Row]:
        lines = enumerate(self._lines.head, 1)
        return [row for number, line in lines if (row := _split(number, line, delimiter, iter(())))]

    def _fit(self, delimiter: str) -> tuple[float, int, int]:
        """Count the rows that this delimiter makes into data, splits wide enough, splits at all."""
        if delimiter != " " and not any(delimiter in line for line in self._lines.head):
            return 0, 0, 0
        rows = [row for row in self._head_rows(delimiter) if len(row.cells) > 1]
        wide = [row for row in rows if len(row.cells) >= self.least_numbers]
        data = sum(map(self.is_data, wide))
        # Spaces also split much of what other delimiters separate, so they must win by a margin.
        return data / 2 if delimiter == " " else data, len(wide), len(rows)


def _as_grid(block: str, delimiter: str, first_line: int) -> Grid | None:
    """Split many lines in one go, unless any of them may need more than that."""
    has_marks = any(mark in block for mark in '"#%') or ("/" in block and "//" in block)
    if has_marks or block[-1] != "\n":
        return None
    marked = block.replace("\n", f"{delimiter}{_LINE_END}{delimiter}")
    count = (len(marked) - len(block)) // 2
    cells = marked.split() if delimiter == " " else marked[:-1].split(delimiter)
    grid = Grid(range(first_line, first_line + count), cells, cells.index(_LINE_END))
    is_even = len(cells) == count * (grid.width + 1)
    return grid if is_even and grid.column(grid.width).count(_LINE_END) == count else None


def _split(number: int, line: str, delimiter: str, further: Iterator[str]) -> Row | None:
    """Split a line into cells, unless it is blank. An open quote takes in further lines."""
    if comment := _COMMENT.match(line):
        line = line[comment.end() :]
    if delimiter == " ":
        cells = line.replace('"', "").split()
    elif '"' not in line or comment:
        cells = line.replace('"', "").rstrip("\n").split(delimiter)
    else:
        cells = _split_quoted(number, line, further, delimiter)
    if not any(map(str.strip, cells)):
        return None
    return Row(number, cells, comment is not None, not line.endswith("\n"))


def _split_quoted(number: int, line: str, rest: Iterator[str], delimiter: str) -> list[str]:
    def continued() -> Iterator[str]:
        """The reader asks for a further line only while a quote is open."""
        yield line
        further = ""
        for further in islice(rest, _MAX_LINES_IN_CELL):
            yield further
        if further:  # Otherwise the file merely ends inside the cell.
            raise ValueError(f"line {number} opens a quote that is never closed: remove it")

    try:
        return next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split into cells ({error}): mend it") from None
