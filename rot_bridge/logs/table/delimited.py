"""Text with a delimiter between its cells: CSV and its like, and cells of several numbers."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, repeat
from statistics import mode

from rot_bridge.logs.content import MOST_LINE_LENGTH, UNREADABLE, Lines, Text
from rot_bridge.logs.table.cells import MINUS, Batch, Grid, Table, count_numbers, width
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


def _split(chunks: Iterable[Lines], delimiter: str) -> Iterator[Batch]:
    open_row: list[str] = []  # Its quote is not closed in the chunk where it starts.
    first = 0
    for first, chunk in chunks:
        first -= len(open_row)
        lines, comments = _uncomment(first, open_row + chunk, delimiter)
        is_unfinished = bool(chunk) and not chunk[-1].endswith("\n")
        if not is_unfinished and (grid := _grid(lines, delimiter)):
            yield Batch(range(first, first + len(lines)), grid, comments)
            continue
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
        batch = Batch(starts[:count], rows[:count], comments, unfinished)
        yield batch if all(batch.rows) else batch.where(list(map(bool, batch.rows)))
    if len(open_row) > 1:
        raise _open_quote(first)
    if open_row:
        yield Batch([first], _rows(open_row, delimiter))


def _grid(lines: list[str], delimiter: str) -> Grid | None:
    """Split lines of equally many cells, all quoted or none, in a third of the time of ``csv``."""
    if delimiter == " " or len(counts := {*map(str.count, lines, repeat(delimiter))}) != 1:
        return None
    text, size = "".join(lines)[:-1], counts.pop() + 1
    if '"' not in text:
        text = text.replace(f"{delimiter} ", delimiter) if " " in text else text
        cells = text.replace("\n", delimiter).split(delimiter)
    else:
        cells = text[1:-1].replace("\n", delimiter).split(f'"{delimiter}"')
        are_quoted = text[0] == text[-1] == '"' and text.count('"') == 2 * len(cells)
        if not are_quoted or len(cells) != size * len(lines):
            return None
    return Grid([cells[index::size] for index in range(size)])


def _open_quote(line: int) -> ValueError:
    return ValueError(
        f"line {line} opens a quote that is not closed in {_MOST_LINES_IN_CELL} lines: remove it"
    )


def _uncomment(first: int, lines: list[str], delimiter: str) -> tuple[list[str], set[int]]:
    """Return the lines without the marks of comments, and the numbers of those that had one."""
    comments, text = set(), "".join(lines)
    if "#" in text or "%" in text or ("/" in text and "//" in text):
        for index, mark in enumerate(map(_COMMENT.match, lines)):
            if mark:
                comments.add(first + index)
                lines[index] = line = lines[index][mark.end() :]
                if line.count('"') % 2:  # A comment ends with its line, even if a quote is open.
                    lines[index] = re.sub(rf'(^|{re.escape(delimiter)}) ?"(?=[^"]*$)', r"\1", line)
    return lines, comments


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
    pairs = zip(batch.lines, batch.rows, strict=True)
    parts = [(line, row[i : i + size]) for line, row in pairs for i in range(0, width(row), size)]
    return replace(batch, lines=[line for line, _ in parts], rows=[cells for _, cells in parts])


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
                chunks = ((n, list(map(_quote_brackets, lines))) for n, lines in text.chunks())
                batches = (
                    replace(batch, rows=[_spread(cells, sizes, axes) for cells in batch.rows])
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
