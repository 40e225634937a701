"""A text table as a recording."""

import io
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from math import hypot, isfinite

from rot_bridge.attitude.sample import Sample, Skip
from rot_bridge.logs.columns import KITTI_ROTATION, Columns, find_columns
from rot_bridge.logs.header import width
from rot_bridge.logs.recording import Record, Recording, Say
from rot_bridge.logs.text import Row, TextFile, is_data
from rot_bridge.logs.time_column import TimeColumn, find_time
from rot_bridge.rotation.representations import parse_representation

_MATRIX = parse_representation("matrix")
_CUT_NORM_CHANGE = 1e-3  # More than rounding changes the norm from one row to the next.


@dataclass(frozen=True)
class TableChoices:
    """What the user has settled by flags."""

    columns: Sequence[str] | None = None
    field_order: str | None = None
    time_column: str | None = None
    time_unit: str | None = None


def open_table(file: io.BufferedReader, title: str, choices: TableChoices, say: Say) -> Recording:
    """Work out what the table is, and say so. Raises ValueError where that is not certain."""
    text = TextFile(file)
    if not text.probe:
        raise ValueError("the file is empty: expected a table of quaternions")
    columns = find_columns(text, choices.columns, choices.field_order)
    time = find_time(text, columns, choices.time_column, choices.time_unit)

    orientation = f"x, y, z, w from {', '.join(map(columns.name, columns.indices))}"
    if columns.indices == KITTI_ROTATION:
        orientation = "a 3x4 pose matrix on each row"
    clock = time.description if time else "no time column (see --time-column), so rows are numbered"
    say(f"{title}: {columns.layout or 'a'} table, {text}; {orientation}; {clock}")
    if columns.layout == "PX4":
        say("PX4 logs are NED/FRD, and stay so unless you pass --input-frames ned_frd")

    size = os.fstat(file.fileno()).st_size if file.seekable() else 0
    records = _TableReader(text, columns, time, say).records()
    return Recording(
        title, records, "line", time is not None, lambda: file.tell() / size if size else 0.0
    )


class _TableReader:
    def __init__(self, text: TextFile, columns: Columns, time: TimeColumn | None, say: Say) -> None:
        self._text, self._columns, self._time, self._say = text, columns, time, say
        data = [row for row in text.probe if row.line > columns.header.last_line and is_data(row)]
        widths = Counter(width(row.cells) for row in data)
        self._usual_width = max(widths, key=widths.__getitem__, default=0)
        named = width(columns.header.names)
        self._widest = max(named, self._usual_width) if named else None
        if text.delimiter == " " and data and named not in (0, self._usual_width):
            raise ValueError(
                f"the header has {named} names but the rows have {self._usual_width} values: "
                "mend the header, or remove it and give --columns X Y Z W by number"
            )

    def records(self) -> Iterator[Record]:
        start = self._columns.header.last_line
        rows = (row for row in self._text.rows() if row.line > start and not row.comment)
        time_ns, untimed = 0, 0
        previous: Sample | Skip = Skip.BAD_ROW
        for number, (row, following) in enumerate(pairwise(chain(rows, [None])), 1):
            assert row is not None  # Only the row after the last one is.
            sample = self._sample(row.cells)
            if following is None and not self._text.ends_in_newline:
                sample = self._last_sample(row, sample, previous)
            time_text = str(number)
            if self._time is not None:
                seconds = self._time.seconds(row.cells)
                time_text = "" if seconds is None else f"{seconds:f}"
                time_ns = time_ns if seconds is None else int(seconds.scaleb(9))
                untimed += seconds is None and isinstance(sample, Sample)
            yield Record(row.line, sample, time_ns, time_text)
            previous = sample
        if untimed:
            self._say(f"warning: {untimed} rows have no readable time; theirs is left empty")

    def _sample(self, cells: list[str]) -> Sample | Skip:
        # A lost or an added delimiter shifts good-looking numbers into the wrong columns.
        if self._text.delimiter == " " and len(cells) != self._usual_width:
            return Skip.BAD_ROW
        if self._widest is not None and any(map(str.strip, cells[self._widest :])):
            return Skip.BAD_ROW
        try:
            values = [float(self._text.plain_number(cells[i])) for i in self._columns.indices]
            if len(values) == 4:
                return Sample(tuple(values))
            if not all(map(isfinite, values)):
                return Skip.NON_FINITE
            return Sample(_MATRIX.to_quaternion(values))
        except (ValueError, IndexError):
            return Skip.BAD_ROW

    def _last_sample(
        self, row: Row, sample: Sample | Skip, previous: Sample | Skip
    ) -> Sample | Skip:
        """Judge a last line with no line end: often harmless, but a cut number still parses."""
        cut = isinstance(sample, Skip) or width(row.cells) < self._usual_width
        at_risk = max(self._columns.indices) == len(row.cells) - 1
        if at_risk and isinstance(sample, Sample) and isinstance(previous, Sample):
            norm, before = hypot(*sample.quaternion), hypot(*previous.quaternion)
            cut = cut or abs(norm - before) > _CUT_NORM_CHANGE * before
        if cut:
            self._say(f"warning: the file is truncated in line {row.line}, which is left out")
            return Skip.BAD_ROW
        if at_risk:
            self._say(f"warning: line {row.line} has no line end; the file may be truncated")
        return sample
