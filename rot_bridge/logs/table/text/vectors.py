"""Tables in which one cell holds several numbers, such as ``(0.0, 0.0, 0.6, 0.8)``."""

import csv
import re
from collections.abc import Iterator

from rot_bridge.logs.table.text.cells import UNREADABLE, Row, Table, count_numbers, width
from rot_bridge.logs.table.text.lines import Lines

BRACKETS = r"[(\[{<][-+.,;\s\w\N{MINUS SIGN}]*[)\]}>]"

_BRACKETED = re.compile(rf'"?({BRACKETS})"?')
_SEPARATORS = [re.compile(form) for form in (r"\s*;\s*|,\s+", ":", ",", r"\s+")]
_ONE_VALUE = re.compile(r"\d{1,3}([, ]\d{3})+([.,]\d+)?|\d+:\d\d:\d\d([:.,]\d+)?")
_DELIMITERS = "\t;|, "
_LENGTH_SEARCHED = 20_000


def unpack(cell: str) -> list[str]:
    """Return the three or more numbers of a cell, with decimal points; or else the cell alone."""
    inner = cell.strip().strip("()[]{}<>").strip().replace("\N{MINUS SIGN}", "-")
    for separator in () if _ONE_VALUE.fullmatch(cell.strip()) else _SEPARATORS:
        parts = separator.split(inner)
        if len(parts) > 2 and count_numbers(parts, len(parts)) == len(parts):
            return [part.replace(",", ".") for part in parts]
    return [inner.replace(",", ".") if count_numbers([inner]) else cell]


def find_vectors(lines: Lines, least_numbers: int) -> tuple[str, list[int]] | None:
    """Return the delimiter and how many numbers each cell holds, if one holds an orientation."""
    searched = 0
    for line in lines.filled_head:
        if (searched := searched + len(line)) > _LENGTH_SEARCHED:
            break
        for delimiter in _DELIMITERS:
            cells = _split(line, delimiter)
            # A plain row is one cell of many numbers to any delimiter but its own.
            if width(cells) > 1 or _BRACKETED.fullmatch(line.strip()) or ":" in line:
                sizes = [len(unpack(cell)) for cell in cells[: width(cells)]]
                if max(sizes, default=0) >= least_numbers:
                    return delimiter, sizes
    return None


def spread(lines: Lines, least_numbers: int, axes: str = "0123") -> Table:
    """Return the table with a column for each number. Those of a quaternion end in ``axes``."""
    found = find_vectors(lines, least_numbers)
    if found is None:
        raise ValueError(f"found no cell with {least_numbers} numbers: expected one per sensor")
    description = f"{lines.encoding} text with several numbers in a cell"
    return Table(_rows(lines, *found, axes), description, least_numbers)


def _rows(lines: Lines, delimiter: str, sizes: list[int], axes: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        text = line.lstrip("#%")
        cells = _split(text, delimiter)
        if not width(cells):
            continue
        cells = cells[: max(width(cells), len(sizes))]
        parts, unfinished = list(map(unpack, cells)), not line.endswith("\n")
        if len(cells) == len(sizes) and not any(map(count_numbers, parts)):
            parts = [_names(cell, size, axes) for cell, size in zip(cells, sizes, strict=True)]
        elif max(map(len, parts)) > 1:
            parts = [
                [""] * size if part == [""] else part
                for part, size in zip(parts, sizes, strict=False)
            ]
            if len(cells) != len(sizes) or list(map(len, parts)) != sizes:
                parts = [[UNREADABLE]]  # Its numbers would be in other columns.
        yield Row(number, [cell for part in parts for cell in part], text != line, unfinished)


def _names(name: str, size: int, axes: str) -> list[str]:
    if size == 1:
        return [name]
    return [f"{name.strip()}.{end}" for end in (axes if size == len(axes) else range(size))]


def _split(line: str, delimiter: str) -> list[str]:
    quoted = _BRACKETED.sub(lambda m: f'"{m[1]}"' if len(unpack(m[1])) > 1 else m[0], line)
    try:
        return next(csv.reader([quoted.strip(" \n")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]
