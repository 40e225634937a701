"""A text file as people save it, read as rows of cells: encoding, delimiter and decimal mark."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from rot_bridge.logs.table.cells import PROBE_ROWS, Row, Table

MAX_LINE_LENGTH = 1_000_000
_MAX_LINES_IN_CELL = 20

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%)+")  # Not a spreadsheet's #N/A or #REF!.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class TextFile(Table):
    """Looks at the first lines to learn the format, then streams the rest."""

    def __init__(self, file: io.BufferedReader, least_numbers: int = 4) -> None:
        self.least_numbers = least_numbers
        self._encoding = _detect_encoding(file.peek(io.DEFAULT_BUFFER_SIZE))
        self._text = io.TextIOWrapper(file, self._encoding, errors="replace")
        self._lines = self._read_lines()
        self._head: list[str] = []
        size, self.is_all_probed = 0, True
        for line in self._lines:
            self._head.append(line)
            size += len(line)
            if len(self._head) == PROBE_ROWS or size > 4 * MAX_LINE_LENGTH:
                self.is_all_probed = False
                break

        self._delimiter = max(_DELIMITERS, key=self._fit)
        self.spaced = self._delimiter == " "
        self.probe = list(_rows(self._head, self._delimiter, whole=False))
        cells = [cell.strip() for row in self.probe if not row.comment for cell in row.cells]
        commas = sum(bool(re.fullmatch(r"[-+]?\d*,\d+([eE].*)?", cell)) for cell in cells)
        points = sum(bool(re.fullmatch(r"[-+]?\d*\.\d+([eE].*)?", cell)) for cell in cells)
        self._decimal_comma = commas > points or (self._delimiter == ";" and not points)

        decimals = " and decimal commas" if self._decimal_comma else ""
        encoding = self._encoding.removesuffix("-sig").upper()
        self._description = f"{encoding} text with {_DELIMITERS[self._delimiter]}{decimals}"

    def rows(self) -> Iterator[Row]:
        """Yield every row from the start of the file. This can be done once."""
        return _rows(chain(self._head, self._lines), self._delimiter, whole=True)

    def plain_number(self, cell: str) -> str:
        """Respell a cell so that Python can read it as a number, if it is one."""
        cell = cell.replace("\N{MINUS SIGN}", "-")
        return cell.replace(",", ".") if self._decimal_comma else cell

    def plain_large_number(self, cell: str) -> str:
        """As ``plain_number``, for values in which a spreadsheet may have grouped the thousands."""
        mark = "." if self._decimal_comma else ","
        if re.match(rf"\s*[1-9]\d{{0,2}}([{mark}'\s]\d{{3}})+(?!\d)", cell):
            cell = re.sub(rf"[{mark}'\s]", "", cell)
        return self.plain_number(cell)

    def _read_lines(self) -> Iterator[str]:
        number = 0
        while line := self._text.readline(MAX_LINE_LENGTH + 1):
            number += 1
            if len(line) > MAX_LINE_LENGTH and line[-1] != "\n":
                raise ValueError(
                    f"line {number} is over 1 MB long: expected a table with a sample on each line"
                )
            yield line.replace("\0", "")  # A power cut pads a file with these.

    def _fit(self, delimiter: str) -> tuple[float, int]:
        """Count the rows that this delimiter makes into data, then those that it splits at all."""
        rows = list(_rows(self._head, delimiter, whole=False))
        data = sum(map(self.is_data, rows))
        # Spaces also split much of what other delimiters separate, so they must win by a margin.
        return data / 2 if delimiter == " " else data, sum(
            len(row.cells) >= self.least_numbers for row in rows
        )


def _detect_encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    start = head[:64]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and not min(even, odd):
        return "utf-16-le" if odd else "utf-16-be"
    if re.search(rb"[\x00-\x08]", head.rstrip(b"\0")[:1024]):
        raise ValueError(
            "expected a ROS bag (.bag, .db3, .mcap or its folder) or a text table, got other "
            "binary data: unpack it or export it as CSV (ulog2csv does that for PX4)"
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # A guess that can affect names only: numbers are ASCII in all code pages.
    return "utf-8"


def _rows(lines: Iterable[str], delimiter: str, whole: bool) -> Iterator[Row]:
    """Split lines into cells. Only the whole file is searched for quotes that span lines."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if comment := _COMMENT.match(line):
            line = line[comment.end() :]
        if delimiter == " ":
            cells = line.replace('"', "").split()
        elif '"' not in line or comment:
            cells = line.replace('"', "").rstrip("\n").split(delimiter)
        else:
            cells = _split_quoted(number, line, numbered if whole else iter(()), delimiter)
        if any(map(str.strip, cells)):
            yield Row(number, cells, comment is not None, not line.endswith("\n"))


def _split_quoted(
    number: int, line: str, rest: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    def continued() -> Iterator[str]:
        """The reader asks for a further line only while a quote is open."""
        yield line
        further = False
        for _, text in islice(rest, _MAX_LINES_IN_CELL):
            further = True
            yield text
        if further:  # Otherwise the file merely ends inside the cell.
            raise ValueError(f"line {number} opens a quote that is never closed: remove it")

    try:
        return next(csv.reader(continued(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"line {number} cannot be split into cells ({error}): mend it") from None
