"""Text with a delimiter between its cells: CSV and its like, and cells of several numbers."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from statistics import mode

import numpy as np

from rot_bridge.logs.content import MOST_LINE_LENGTH, UNREADABLE, Chunk, Text, lines_of
from rot_bridge.logs.table.cells import MINUS, Batch, Table, count_numbers, width
from rot_bridge.messages.wire import LAYOUTS

BRACKETS = rf"[(\[{{<][-+.,;\s\w{MINUS}]*[)\]}}>]"
IMU_FIELDS = {
    "orientation_covariance": "012345678",
    "angular_velocity": "xyz",
    "angular_velocity_covariance": "012345678",
    "linear_acceleration": "xyz",
    "linear_acceleration_covariance": "012345678",
}
"""What follows the orientation in an Imu, and what the names of each field's columns end in."""

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%)+")  # Not a spreadsheet's #N/A or #REF!.
_MOST_LINES_IN_CELL = 20
_BRACKETED = re.compile(rf'"?({BRACKETS})"?')
_SEPARATORS = [re.compile(form) for form in (r";\s*|,\s+", ":", ",", r"\s+")]
_ONE_VALUE = re.compile(r"\d{1,3}([, ]\d{3})+([.,]\d+)?|\d+:\d\d:\d\d([:.,]\d+)?")
_LENGTH_SEARCHED = 20_000
_TRANSFORM = "geometry_msgs/msg/TransformStamped"


def plain_table(text: Text, least_numbers: int) -> Table:
    """Return the table, by the delimiter and the decimal mark that most of its rows have."""
    lines = [line for line in text.head if line.strip() and not _COMMENT.match(line)]
    lines = lines[:20] + lines[20 :: len(lines) // 100 + 1]

    def fit(delimiter: str) -> tuple[float, int, int]:
        """Count the rows that it makes into data, splits wide enough, and splits at all."""
        rows = [cells for line in lines if len(cells := _cells(line, delimiter)) > 1]
        wide = [cells for cells in rows if len(cells) >= least_numbers]
        data = sum(count_numbers(cells, least_numbers) == least_numbers for cells in wide)
        # Spaces also split much of what other delimiters separate, so they must win by a margin.
        return data / 2 if delimiter == " " else data, len(wide), len(rows)

    delimiter = max(_DELIMITERS, key=fit)
    cells = "\n".join(cell.strip() for line in lines for cell in _cells(line, delimiter))
    marks = re.findall(rf"(?m)^[-+{MINUS}]?\d*([.,])\d+(?:[eE].*)?$", cells)
    commas = marks.count(",") > marks.count(".") or (delimiter == ";" and "." not in marks)
    description = f"{text.encoding} text with {_DELIMITERS[delimiter]}"
    description += " and decimal commas" if commas else ""
    batches, spaced = _split(text.chunks(), delimiter), delimiter == " "
    return Table(text, batches, description, least_numbers, spaced=spaced, decimal_comma=commas)


def _rows(lines: list[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        if '"' not in "".join(lines):
            return list(map(str.split, lines))
        lines = [" ".join(line.split()) + "\n" for line in lines]
    csv.field_size_limit(4 * MOST_LINE_LENGTH)
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def _cells(line: str, delimiter: str) -> list[str]:
    return _rows([line], delimiter)[0]


def _split(chunks: Iterable[Chunk], delimiter: str) -> Iterator[Batch]:
    open_row: list[str] = []  # Its quote is not closed in the chunk where it starts.
    first = 0
    for first, chunk in chunks:
        first -= len(open_row)
        text, comments = _uncomment(first, "".join(open_row) + chunk, delimiter)
        if batch := _split_at_once(first, text, delimiter):
            yield replace(batch, comments=comments)
            continue
        lines, is_unfinished = lines_of(text), bool(text) and not text.endswith("\n")
        # The blank line becomes a row of its own, unless an open quote takes it in.
        rows = _rows([*lines, "\n"], delimiter)
        starts: Sequence[int] = range(first, first + len(rows))
        if len(rows) <= len(lines):
            breaks = ["".join(cells).count("\n") for cells in rows]
            starts = list(accumulate((count + 1 for count in breaks[:-1]), initial=first))
            if max(breaks) > _MOST_LINES_IN_CELL:
                raise _open_quote(starts[breaks.index(max(breaks))])
        open_row, first = lines[starts[-1] - first :], starts[-1]
        count = len(rows) - (not (is_unfinished and len(open_row) == 1))  # Or cut within a cell.
        open_row = [] if count == len(rows) else open_row
        unfinished = starts[count - 1] if is_unfinished and count else None
        batch = Batch.of_rows(starts[:count], rows[:count])
        yield replace(batch, comments=comments, unfinished=unfinished).where(batch.lengths > 0)
    if len(open_row) > 1:
        raise _open_quote(first)
    if open_row:
        yield Batch.of_rows([first], _rows(open_row, delimiter))


def _split_at_once(first: int, text: str, delimiter: str) -> Batch | None:
    """Split with no step for each row, if no quote or blank does more than end a cell."""
    ends = f"{delimiter}\n".encode()
    data = (text.replace(f"{delimiter} ", delimiter) if " " in text else text).encode()
    marks = data.translate(None, bytes({*range(256)} - {*ends, *b'"'}))
    data = data.translate(bytes.maketrans(ends, b"\0\0"))
    if b'"' in marks:
        marks, padded = marks.replace(b'""', b""), np.frombuffer(b"\0%b\0" % data, np.uint8)
        is_within_cell = (padded[:-2] != 0) & (padded[2:] != 0)
        if b'"' in marks or (is_within_cell & (padded[1:-1] == ord('"'))).any():
            return None
        data = data.translate(None, b'"')
    is_ragged = delimiter == " " and (b"\0\0" in b"\0" + data or "\t" in text or not text.isascii())
    if is_ragged or not text.endswith("\n"):
        return None
    lengths = np.diff(np.flatnonzero(np.frombuffer(marks, "S1") == b"\n"), prepend=-1)
    batch = Batch.of_cells(first + np.arange(len(lengths)), lengths, data)
    return batch.where((lengths > 1) | batch.is_filled(batch.cells([0])[:, 0]))


def _open_quote(line: int) -> ValueError:
    return ValueError(
        f"line {line} opens a quote that is not closed in {_MOST_LINES_IN_CELL} lines: remove it"
    )


def _uncomment(first: int, text: str, delimiter: str) -> tuple[str, set[int]]:
    """Return the text without the marks of comments, and the lines that had one."""
    comments: set[int] = set()
    if not ("#" in text or "%" in text or ("/" in text and "//" in text)):
        return text, comments
    lines = lines_of(text)
    for index, mark in enumerate(map(_COMMENT.match, lines)):
        if mark:
            comments.add(first + index)
            lines[index] = line = lines[index][mark.end() :]
            if line.count('"') % 2:  # A comment ends with its line, even if a quote is open.
                lines[index] = re.sub(rf'(^|{re.escape(delimiter)}) ?"(?=[^"]*$)', r"\1", line)
    return "".join(lines), comments


def as_echo(table: Table) -> Table:
    """Name the columns of what ``ros2 topic echo --csv`` prints, if the shape tells its type."""
    shapes = [(1 if count_numbers(r.cells[3:4]) else 2, width(r.cells)) for r in table.data]
    strings, count = mode(shapes or [(0, 0)])
    for message_type, layout in LAYOUTS.items():
        names = _echo_names(message_type)
        is_tf = message_type == _TRANSFORM and count % len(names) == 0
        if strings and layout.strings == strings and (is_tf or count == len(names)):
            batches = (_transforms(b, len(names)) if is_tf else b for b in table.batches)
            title = f"ros2 topic echo --csv ({message_type})"
            return replace(table, batches=batches, names=names, layout=title, is_echo=True)
    return table


def _echo_names(message_type: str) -> list[str]:
    field, strings, doubles = LAYOUTS[message_type]
    names = ["header.stamp.sec", "header.stamp.nanosec", "header.frame_id", "child_frame_id"]
    names = names[: 2 + strings] + [""] * doubles.index("d") + [f"{field}.{c}" for c in "xyzw"]
    if message_type.endswith("/Imu"):
        names += [f"{name}.{end}" for name, ends in IMU_FIELDS.items() for end in ends]
    return names + [""] * (2 + strings + len(doubles) - len(names))


def _transforms(batch: Batch, size: int) -> Batch:
    """A message of /tf has any number of them on its line."""
    pairs = zip(batch.lines, batch, strict=True)
    parts = [(line, row[i : i + size]) for line, row in pairs for i in range(0, width(row), size)]
    return _with_rows(batch, [line for line, _ in parts], [cells for _, cells in parts])


def _with_rows(batch: Batch, lines: Iterable[int], rows: list[list[str]]) -> Batch:
    return replace(Batch.of_rows(lines, rows), comments=batch.comments, unfinished=batch.unfinished)


def packed_table(text: Text, least_numbers: int, axes: str = "0123") -> Table | None:
    """Return a table with a column for each number, if a cell holds a whole orientation.

    The names of a quaternion's columns end in ``axes``.
    """
    lengths = accumulate(map(len, text.filled_head))
    searched = [a for a, b in zip(text.filled_head, lengths, strict=True) if b <= _LENGTH_SEARCHED]
    for line in searched:
        for delimiter in "\t;|, ":
            cells = _cells(_quote_brackets(line), delimiter)
            sizes = [len(unpack(cell)) for cell in cells[: width(cells)]]
            # A plain row is one cell of many numbers to any delimiter but its own.
            is_row = len(sizes) > 1 or _BRACKETED.fullmatch(line.strip()) or ":" in line
            if is_row and max(sizes, default=0) >= least_numbers:
                chunks = (
                    (n, "".join(map(_quote_brackets, lines_of(part)))) for n, part in text.chunks()
                )
                batches = (
                    _with_rows(batch, batch.lines, [_spread(cells, sizes, axes) for cells in batch])
                    for batch in _split(chunks, delimiter)
                )
                description = f"{text.encoding} text with several numbers in a cell"
                return Table(text, batches, description, least_numbers)
    return None


def unpack(cell: str) -> list[str]:
    """Return the three or more numbers of a cell, with decimal points; or else the cell alone."""
    inner = cell.strip().strip("()[]{}<>").strip().replace(MINUS, "-")
    for separator in () if _ONE_VALUE.fullmatch(cell.strip()) else _SEPARATORS:
        parts = separator.split(inner)
        if len(parts) > 2 and count_numbers(parts, len(parts)) == len(parts):
            return [part.replace(",", ".") for part in parts]
    return [inner.replace(",", ".") if count_numbers([inner]) else cell]


def _quote_brackets(line: str) -> str:
    return _BRACKETED.sub(lambda m: f'"{m[1]}"' if len(unpack(m[1])) > 1 else m[0], line)


def _spread(cells: Sequence[str], sizes: list[int], axes: str) -> list[str]:
    """Give each number of a row a cell, and each name in a row of names as many."""
    cells = cells[: max(width(cells), len(sizes))] if width(cells) else []
    parts = list(map(unpack, cells))
    if len(cells) == len(sizes) and not any(map(count_numbers, parts)):
        parts = [
            [f"{name.strip()}.{end}" for end in (axes if size == 4 else range(size))]
            if size > 1
            else [name]
            for name, size in zip(cells, sizes, strict=True)
        ]
    elif max(map(len, parts), default=0) > 1:
        parts = [[""] * n if part == [""] else part for part, n in zip(parts, sizes, strict=False)]
        if len(cells) != len(sizes) or list(map(len, parts)) != sizes:
            return [UNREADABLE]  # Its numbers would be in other columns.
    return [cell for part in parts for cell in part]
