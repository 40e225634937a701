"""The rows of a table as entries, with those that cannot be trusted left out."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise
from math import hypot, isfinite

from rot_bridge.logs.recording import Entry, Report
from rot_bridge.logs.table.cells import Row, Table, width
from rot_bridge.logs.table.columns import Columns
from rot_bridge.logs.table.header import words
from rot_bridge.logs.table.times import Times
from rot_bridge.messages.imu import drop_missing
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.rotation.representations import parse_representation

_MATRIX = parse_representation("matrix")
_SUSPECT_NORM_CHANGE = 1e-3  # More than rounding changes the norm from one row to the next.
_IMU_COVARIANCE = ["orientation", "covariance", "0"]


class RowReader:
    """A lost or added delimiter, or a cut, leaves numbers that parse but are wrong."""

    def __init__(self, table: Table, columns: Columns, time: Times | None, report: Report) -> None:
        self._table, self._columns, self._time, self._report = table, columns, time, report
        names = columns.header.names
        data = [
            row for row in table.probe if row.line > columns.header.last_line and table.is_data(row)
        ]
        widths = Counter(width(row.cells) for row in data)
        self._usual_width = max(widths, key=widths.__getitem__, default=0)
        unequal = table.spaced and len(names) != self._usual_width
        if names and data and (unequal or len(names) < self._usual_width):
            raise ValueError(
                f"the header has {len(names)} names but the rows have {self._usual_width} values: "
                "mend the header, or give --columns X Y Z W as numbers from 1"
            )
        self._covariance = next(
            (i for i, name in enumerate(names) if words(name)[-3:] == _IMU_COVARIANCE), None
        )
        self._last_good: Sample | None = None

    def entries(self) -> Iterator[Entry]:
        """Yield an entry for each row below the header."""
        start = self._columns.header.last_line
        rows = (row for row in self._table.rows() if row.line > start and not row.comment)
        time_ns, untimed = 0, 0
        for number, (row, following) in enumerate(pairwise(chain(rows, [None])), 1):
            assert row is not None  # Only the row after the last one is.
            sample = self._judge(
                row, unfinished=following is None and not self._table.ends_in_newline
            )
            time_text = str(number)
            if self._time is not None:
                seconds = self._time.seconds(row.cells, number - 1)
                time_text = "" if seconds is None else f"{seconds:f}"
                time_ns = time_ns if seconds is None else int(seconds.scaleb(9))
                untimed += seconds is None and isinstance(sample, Sample)
            yield Entry(row.line, sample, time_ns, time_text)
        if untimed:
            self._report(f"warning: {untimed} rows have no readable time; theirs is left empty")

    def _judge(self, row: Row, unfinished: bool) -> Sample | Skip:
        """``unfinished`` is a last line with no line end, which is often harmless."""
        sample = self._read(row.cells)
        short = len(row.cells) < self._usual_width
        at_risk = unfinished and max(self._columns.indices) == len(row.cells) - 1
        if (short or at_risk) and isinstance(sample, Sample) and self._norm_departs(sample):
            sample = Skip.BAD_ROW

        if unfinished and (short or sample is Skip.BAD_ROW):
            self._report(f"warning: the file is truncated in line {row.line}, which is left out")
            return Skip.BAD_ROW
        if at_risk:
            self._report(f"warning: line {row.line} has no line end; the file may be truncated")
        if isinstance(sample, Sample):
            self._last_good = sample
        else:
            self._refuse_other_header(row)
        return sample

    def _read(self, cells: list[str]) -> Sample | Skip:
        named = len(self._columns.header.names)
        if self._table.spaced and len(cells) != self._usual_width:
            return Skip.BAD_ROW
        if named and any(map(str.strip, cells[named:])):
            return Skip.BAD_ROW
        plain = self._table.plain_number
        try:
            values = [float(plain(cells[index])) for index in self._columns.indices]
            if self._columns.layout == "KITTI":
                finite = all(map(isfinite, values))
                return Sample(_MATRIX.to_quaternion(values)) if finite else Skip.NON_FINITE
            if self._covariance:
                variance = float(plain(cells[self._covariance]) or 0)
                return drop_missing(Sample(tuple(values), covariance=(variance,)))
            return Sample(tuple(values))
        except (ValueError, IndexError):
            return Skip.BAD_ROW

    def _norm_departs(self, sample: Sample) -> bool:
        usual = hypot(*self._last_good.values) if self._last_good else 1.0
        return abs(hypot(*sample.values) - usual) > _SUSPECT_NORM_CHANGE * usual

    def _refuse_other_header(self, row: Row) -> None:
        names, cells = self._columns.header.names, [cell.strip() for cell in row.cells]
        if cells != names and sorted(cells) == sorted(names):
            raise ValueError(f"line {row.line} names the columns in another order: split the file")
