"""The rows of a table as entries, with those that cannot be trusted left out."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress, count, repeat
from math import isnan
from operator import eq

from rot_bridge.logs.recording import Entry, Report
from rot_bridge.logs.table.columns.header import Columns
from rot_bridge.logs.table.row_checker import RowChecker
from rot_bridge.logs.table.sensors import MOST_IDS, Sensors, explain_absence, id_at, plain_id
from rot_bridge.logs.table.text.cells import Grid, Row, Table, cell_at
from rot_bridge.logs.table.timing.times import Times
from rot_bridge.messages.sample import NS_PER_S, Sample

_OF_A_TOTAL = "mtvMTV"  # Each word for a total has one of these, and no number has.


def _has_id(cells: list[str], name: str) -> list[bool]:
    spellings = {cell for cell in set(cells) if plain_id(cell) == name}
    return [cell in spellings for cell in cells]


class RowReader:
    """Picks one sensor's rows and times them, many at once where all are faultless."""

    def __init__(
        self,
        table: Table,
        columns: Columns,
        time: Times | None,
        sensors: Sensors,
        frame: str,
        report: Report,
    ) -> None:
        self._table, self._columns, self._time, self._report = table, columns, time, report
        # The rows are picked here, but the stream lets only those pass that name its frame.
        self._sensors, self._frame = sensors, frame.encode()
        self._time_index = time.index if time else None
        self._checker = RowChecker(table, columns, self._time_index, sensors, report)
        self._time_ns: int | None = None
        self._count = self._untimed = self._repeats = 0
        self._first_ids: dict[int, str] = {}
        self._other_ids: dict[int, dict[str, None]] = {index: {} for index in sensors.wanted}

    def entries(self) -> Iterator[Entry]:
        """Yield an entry for each of the sensor's rows below the header."""
        return chain.from_iterable(self._batches())

    def explain_silence(self) -> str:
        """Say why there was no entry."""
        for index, name in self._sensors.wanted.items():
            if others := list(self._other_ids[index]):
                return explain_absence(self._columns.name(index), name, others)
        return "it holds no samples"

    def _batches(self) -> Iterator[Iterable[Entry]]:
        for part in self._table.parts():
            if isinstance(part, Row):
                yield (entry,) if (entry := self._entry(part)) else ()
            else:
                yield self._all_at_once(part) or filter(None, map(self._entry, part.rows()))
        self._report_times()

    def _all_at_once(self, grid: Grid) -> Iterator[Entry] | None:
        """A shortcut for speed: the same as ``_entry`` on each row, or None if any needs care."""
        if not self._is_regular(grid):
            return None
        matches = [_has_id(grid.column(i), name) for i, name in self._sensors.wanted.items()]
        picked = list(map(all, zip(*matches, strict=True)))
        lines = list(compress(grid.lines, picked)) if picked else grid.lines

        def column(index: int | None) -> list[str]:
            cells = grid.column(index or 0)
            return list(compress(cells, picked)) if picked else cells

        def floats(index: int) -> list[float]:
            return list(map(float, self._table.plain_column(column(index))))

        for index in self._sensors.watched:
            if set(map(plain_id, set(column(index)))) - {"", self._first_ids.get(index)}:
                return None
        covariance_index = self._checker.covariance_index
        try:
            components = list(map(floats, self._columns.indices))
            variances = floats(covariance_index) if covariance_index else []
        except ValueError:
            return None
        if not lines or min(variances, default=0) < 0 or isnan(sum(variances)):
            return None
        if not (times := self._times_at_once(column)):
            return None
        self._count += len(lines)
        values = list(zip(*components, strict=True))
        self._checker.last_good = Sample(values[-1])
        covariances = zip(variances) if variances else repeat(())
        samples = map(Sample, values, repeat(None), repeat(self._frame), covariances)
        return zip(lines, samples, *times, strict=False)

    def _is_regular(self, grid: Grid) -> bool:
        """Say whether the rows have the cells that they should, and no others."""
        checker, named = self._checker, len(self._columns.header.names)
        needed = [*self._columns.indices, *self._sensors.wanted, *self._sensors.watched]
        needed += [checker.covariance_index or 0, self._time_index or 0, checker.usual_width - 1]
        needed += [self._time.nanoseconds_index or 0] if self._time else []
        if grid.width <= max(needed) or (self._table.spaced and grid.width != checker.usual_width):
            return False
        if named and any("".join(grid.column(i)).strip() for i in range(named, grid.width)):
            return False
        numbers = "".join(["".join(grid.column(i)) for i in checker.number_columns])
        if any(letter in numbers for letter in _OF_A_TOTAL):
            return False
        return self._columns.layout != "KITTI"

    def _times_at_once(
        self, column: Callable[[int | None], list[str]]
    ) -> tuple[Iterable[int], Iterable[str]] | None:
        """Return the rows' times in nanoseconds and as text; or None, unless each has one."""
        if self._time is None:
            return repeat(0), map(str, count(self._count + 1))
        cells = column(self._time.index)
        ns, texts = self._time.of_column(cells, column(self._time.nanoseconds_index), self._count)
        if len(ns) < len(cells):
            return None
        self._repeats += sum(map(eq, ns, [self._time_ns, *ns]))
        self._time_ns = ns[-1]
        return ns, texts

    def _entry(self, row: Row) -> Entry | None:
        if row.line <= self._columns.header.last_line or row.comment or self._is_foreign(row.cells):
            return None
        seconds = self._time.seconds(row.cells, self._count) if self._time else None
        if self._checker.is_total(row.cells, is_timed=seconds is not None):
            self._report(f"note: line {row.line} sums up other rows, and is left out")
            return None
        sample = self._checker.check(row)
        self._count += 1
        if isinstance(sample, Sample):
            sample.frame_id = self._frame
            self._watch_ids(row)
        if self._time is None:
            return row.line, sample, 0, str(self._count)
        if seconds is None:
            self._untimed += isinstance(sample, Sample)
            return row.line, sample, self._time_ns or 0, ""
        last_ns, self._time_ns = self._time_ns, int(seconds * NS_PER_S)
        self._repeats += self._time_ns == last_ns
        return row.line, sample, self._time_ns, f"{seconds:f}"

    def _is_foreign(self, cells: list[str]) -> bool:
        """Say whether a row is another sensor's or another topic's, which is no fault."""
        for index, name in self._sensors.wanted.items():
            if index < len(cells) and (other := id_at(cells, index)) != name:
                if len(self._other_ids[index]) < MOST_IDS:
                    self._other_ids[index][other] = None
                return True
        if any(cell_at(cells, index) for index in self._columns.indices):
            return False
        untimed = self._time_index is not None and not cell_at(cells, self._time_index)
        sparse = self._table.sparse or self._columns.header.names[:1] == ["__time"]
        return (sparse or untimed) and len(cells) > max(self._columns.indices)

    def _watch_ids(self, row: Row) -> None:
        for index, flag in list(self._sensors.watched.items()):
            name = id_at(row.cells, index)
            if name and (first := self._first_ids.setdefault(index, name)) != name:
                del self._sensors.watched[index]
                self._report(
                    f"warning: {self._columns.name(index)} changes in line {row.line}, so the "
                    f"output mixes several: choose one, as with {flag} {shlex.quote(first)} or "
                    f"{flag} {shlex.quote(name)}"
                )

    def _report_times(self) -> None:
        if self._untimed:
            self._report(
                f"warning: {self._untimed} rows have no readable time; theirs is left empty"
            )
        if self._repeats > max(1, self._count / 20):
            self._report(
                f"warning: {self._repeats} of {self._count} rows repeat the time of the row "
                "before; if that clock is frozen or coarse, see --time-column and --rate-hz"
            )
