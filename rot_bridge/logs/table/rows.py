"""The rows of a table as entries. All are read a column at a time, and odd ones then looked at."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress
from math import hypot, radians
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rot_bridge.advice import Advice, Adviser
from rot_bridge.logs.content import doubt
from rot_bridge.logs.recording import Block, Entry, block_of_rows, single_entries
from rot_bridge.logs.sources import Source
from rot_bridge.logs.table import clocks
from rot_bridge.logs.table.cells import Batch, Table, cell_at, count_numbers
from rot_bridge.logs.table.delimited import IMU_FIELDS
from rot_bridge.logs.table.header import Columns
from rot_bridge.logs.table.orientation import PX4_TOPICS, usual_width
from rot_bridge.logs.table.sensors import Sensors
from rot_bridge.logs.table.time_column import TimeColumn
from rot_bridge.messages.known_types import PX4
from rot_bridge.messages.sample import Sample, drop_missing
from rot_bridge.messages.skips import Skip
from rot_bridge.rotation.labels import words
from rot_bridge.rotation.maths import Array, Mask
from rot_bridge.rotation.matrix import from_matrix, is_rotation
from rot_bridge.rotation.rotations import evaluate

_SUSPECT_NORM_CHANGE = 1e-3  # More than rounding changes the norm from one row to the next.
_SUSPECT_STEP_DEG = 10
_MOST_LABEL_COLUMNS = 50
_VARIANCE = "orientation", "covariance", "0"  # An Imu with no orientation has -1 there.
_TOTAL = re.compile(
    r"\b((sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|std?(dev)?|count)\b", re.I
)
_OF_A_TOTAL = b"mtvMTV"  # Each of those words has one of these, and no number has.


class RowReader:
    """A lost or added delimiter, or a cut, leaves numbers that parse but are wrong."""

    def __init__(
        self,
        table: Table,
        columns: Columns,
        time: TimeColumn | None,
        sensors: Sensors,
        source: Source,
        adviser: Adviser,
    ) -> None:
        self._table, self._columns, self._time = table, columns, time
        self._sensors, self._adviser, settings = sensors, adviser, source.settings
        self.rate_hz = 0.0 if source.rate_hz is None else clocks.parse_rate(source.rate_hz)
        self._is_paired = source.is_paired
        self._suspect_step = (float if settings.input_degrees else radians)(_SUSPECT_STEP_DEG)
        is_px4 = columns.layout == "PX4" or PX4_TOPICS in str(columns)
        # The rows are picked here, but the stream lets only those pass that name its frame.
        axes = PX4.axes if is_px4 else ""
        self._shared = Sample((), None, settings.only_frame.encode(), axes=axes)

        header = columns.header
        self._width = usual_width(table, header)
        self._least_length = max([self._width, *(index + 1 for index in sensors.wanted)])
        self._used = {*columns.indices, *([time.place] if time else [])}
        first = next((row.cells for row in table.data if row.line > header.last_line), [])
        self._numeric = [i for i, cell in enumerate(first) if count_numbers([cell])]
        del self._numeric[_MOST_LABEL_COLUMNS:]
        own = table.having(table.first.below(header.last_line), columns.indices)
        filled = {index for cells in own for index, cell in enumerate(cells) if cell}
        self._unshared = {*range(len(header.names))} - filled
        """Columns that are empty wherever there is an orientation, as another topic's are."""
        ends = [words(name)[-3:] for name in header.names]
        self._variance = ends.index(_VARIANCE) if _VARIANCE in ends else None
        imu_names = {"orientation.w", "angular_velocity.x", "linear_acceleration.x"}
        self._is_imu = table.is_echo and imu_names <= {*header.names}

        self._last_values: list[float] = []
        self._last_ns: int | None = None
        self._count = self._untimed = self._repeats = 0

    def entries(self) -> Iterator[Entry | Block]:
        for batch in self._table.batches:
            batch = self._sensors.pick(batch.below(self._columns.header.last_line))
            if batch:
                yield from self._read(batch)
        if self._untimed:
            text = f"{self._untimed} rows have no readable time; theirs is left empty"
            self._adviser.say(doubt("no time", text))
        if self._repeats > max(1, self._count / 20):
            text = (
                f"{self._repeats} of {self._count} rows repeat the time of the row before; if that "
                "clock is frozen or coarse, see --time-column and --rate-hz"
            )
            self._adviser.say(doubt("repeated time", text))

    def _read(self, batch: Batch) -> Iterator[Entry | Block]:
        values, usable = self._table.numbers(batch, self._columns.indices)
        if self._columns.layout == "KITTI":
            values = _quaternions_of(values, usable)
        times = self._time.read(batch) if self._time else []
        kept = np.ones(len(values), bool)
        for index in np.flatnonzero(~usable | self._is_odd(batch, times)).tolist():
            if index and usable[index - 1]:
                self._last_values = values[index - 1].tolist()
            found = values[index].tolist() if usable[index] else []
            kept[index] = not self._is_no_sample(batch, index, found, bool(times and times[index]))
            usable[index] = kept[index] and self._is_whole(batch, index, found)
        if usable[-1]:
            self._last_values = values[-1].tolist()
        if not kept.all():
            batch, values, usable = batch.where(kept), values[kept], usable[kept]
            times = list(compress(times, kept))
        if batch:
            yield from self._entries(batch, values, usable, times)

    def _is_odd(self, batch: Batch, times: list[str]) -> Mask:
        odd = (batch.lines == batch.unfinished) | (batch.lengths < self._least_length)
        if most := self._width if self._table.spaced else len(self._columns.header.names):
            odd |= batch.is_wider_than(most)
        if not all(times):
            odd |= [not time for time in times]
        odd |= batch.has_any(_OF_A_TOTAL, {*self._numeric} - self._used)
        return np.asarray(odd)

    def _is_no_sample(self, batch: Batch, index: int, values: list[float], is_timed: bool) -> bool:
        """Say whether a row is blank, another topic's or a total, none of which is a fault."""
        cells, indices, time = batch[index], self._columns.indices, self._time
        label = next(filter(str.strip, cells), "")
        if not label:
            return True
        if len(cells) > max(indices) and not any(cells[i].strip() for i in indices):
            is_sparse = self._table.sparse or self._columns.header.names[:1] == ["__time"]
            is_untimed = time is not None and not cell_at(cells, time.place)
            if is_sparse or is_untimed or count_numbers(cell_at(cells, i) for i in self._unshared):
                return True

        if is_timed or time is None:  # The mean of the times is a time too.
            is_total = bool(_TOTAL.search(" ".join(cell_at(cells, i) for i in self._numeric)))
        elif _TOTAL.search(f"{label} {cell_at(cells, time.place)}"):
            is_total = bool(values)
        else:  # A sum with no label has a norm that is far too large.
            usual = self._last_values
            is_total = len(usual) == 4 and abs(hypot(*usual) - 1) < 0.01 and hypot(*values) > 1.5
        if is_total:
            text = f"line {batch.lines[index]} sums up other rows, and is left out with any like it"
            self._adviser.say(Advice("total", text))
        return is_total

    def _is_whole(self, batch: Batch, index: int, values: list[float]) -> bool:
        """Say whether a row's numbers are all there, and in their own columns."""
        line, cells, names = batch.lines[index], batch[index], self._columns.header.names
        if not values and len(cells) == len(names):
            again = [cell.strip() for cell in cells]
            if again != names and sorted(again) == sorted(names):
                raise ValueError(f"line {line} names the columns in another order: split the file")
        is_short = len(cells) < self._width
        is_last = line == batch.unfinished and index == len(batch) - 1
        may_be_cut = is_last and len(cells) - 1 in self._used and not _ends_as_usual(batch)
        is_whole = bool(
            values
            and all(place < len(cells) for place in self._sensors.wanted)
            and not (self._table.spaced and len(cells) != self._width)
            and not (names and any(map(str.strip, cells[len(names) :])))
            and not ((is_short or may_be_cut) and self._departs(values))
        )
        if is_last and (is_short or not is_whole):
            text = f"the file is truncated in line {line}, which is left out"
            self._adviser.say(doubt("cut", text))
            return False
        if may_be_cut:
            self._adviser.say(
                doubt("cut", f"line {line} has no line end; the file may be truncated")
            )
        return is_whole

    def _departs(self, values: list[float]) -> bool:
        """A quaternion keeps its norm from row to row. Angles have only their last values."""
        if len(values) == 3:
            pairs = zip(values, self._last_values, strict=False)
            return any(abs(new - old) > self._suspect_step for new, old in pairs)
        usual = hypot(*self._last_values) if self._last_values else 1.0
        return abs(hypot(*values) - usual) > _SUSPECT_NORM_CHANGE * usual

    def _entries(
        self, batch: Batch, values: Array, usable: Mask, times: list[str]
    ) -> Iterator[Entry | Block]:
        """Yield the rows that are skipped, which leave no trace in a stream; and then the rest."""
        times, times_ns, timed = self._timed(times, len(values))
        if self._is_paired:  # With the time of the row before, it would meet the wrong partner.
            usable &= timed
        self._untimed += int(np.sum(usable & ~timed))
        goes_back = np.diff(times_ns, prepend=self._last_ns or times_ns[0]) < 0
        self._sensors.watch(batch, usable, goes_back, self._adviser)
        self._last_ns = int(times_ns[-1])

        lines, texts = batch.lines, np.array(times, object)
        faults = {Skip.BAD_ROW: ~usable}
        if self._variance is not None and not self._is_imu:
            faults[Skip.ABSENT] = self._table.numbers(batch, [self._variance])[0][:, 0] == -1
        if not self._is_imu:
            faults[Skip.NON_FINITE] = np.asarray(~np.isfinite(values).all(axis=1))
        kept = np.ones(len(values), bool)
        for skip, has_it in faults.items():
            yield from ((line, skip, 0, "") for line in lines[kept & has_it].tolist())
            kept &= ~has_it
        block = block_of_rows(self._shared, lines[kept], values[kept], times_ns[kept], texts[kept])
        if self._is_imu:
            for entry, fields in zip(
                single_entries([block]), compress(self._imus(batch), kept), strict=True
            ):
                yield entry[0], _as_imu(entry[1], *fields), *entry[2:]
        else:
            yield block

    def _timed(self, times: list[str], count: int) -> tuple[list[str], NDArray[Any], Mask]:
        """Return the rows' times as text and in nanoseconds, and which have one of their own."""
        rows, timed = range(self._count, self._count + count), np.ones(count, bool)
        self._count += count
        if self.rate_hz:
            times = clocks.at_rate(self.rate_hz, rows)
        elif self._time is None:
            return [str(row + 1) for row in rows], np.zeros(count, np.int64), timed
        times_ns = clocks.nanoseconds(times)
        if not all(times):  # The stream takes such a row at the time of the one before.
            timed = np.array(list(map(bool, times)))
            latest = np.maximum.accumulate(np.where(timed, np.arange(1, count + 1), 0))
            times_ns = np.concatenate([[self._last_ns or 0], times_ns])[latest]
        self._repeats += int(np.sum((times_ns[1:] == times_ns[:-1]) & timed[1:]))
        self._repeats += bool(timed[0] and times_ns[0] == self._last_ns)
        return times, times_ns, timed

    def _imus(self, batch: Batch) -> list[tuple[Any, ...]]:
        """Return each row's frame, and its other fields. One that is not printed is empty."""
        places = {name: index for index, name in enumerate(self._columns.header.names)}
        nowhere = len(places)
        fields: list[list[Any]] = [batch.column(places.get("header.frame_id", nowhere))]
        for name, ends in IMU_FIELDS.items():
            indices = [places.get(f"{name}.{end}", nowhere) for end in ends]
            values, readable = self._table.numbers(batch, indices)
            pairs = zip(values.tolist(), readable, strict=True)
            fields.append([tuple(row) if is_readable else () for row, is_readable in pairs])
        return list(zip(*fields, strict=True))


def _as_imu(sample: Any, frame: str, *fields: Sequence[float]) -> Sample:
    covariance, sample.angular_velocity, of_gyro, sample.acceleration, of_acceleration = fields
    unknown = (0.0,) * 9
    sample.is_imu, sample.frame_id = True, frame.strip().encode()
    sample.covariance = covariance or unknown
    return drop_missing(sample, (of_gyro or unknown)[0], (of_acceleration or unknown)[0])


def _quaternions_of(matrices: Array, usable: Mask) -> Array:
    """Convert those that are rotations, and mark the other finite ones as not usable."""
    quaternions = np.full((len(matrices), 4), np.nan)
    finite = np.asarray(np.isfinite(matrices).all(axis=1))
    try:
        quaternions[finite] = evaluate(from_matrix, 4, matrices[finite])
    except ValueError:
        usable[finite] = finite[finite] = list(map(is_rotation, matrices[finite].tolist()))
        quaternions[finite] = evaluate(from_matrix, 4, matrices[finite])
    return quaternions


def _ends_as_usual(batch: Batch) -> bool:
    """Say whether the last cell has as many decimals as most in its column, and so is not cut."""
    cells = batch.column(batch.lengths[-1] - 1)[-20:]
    *others, last = [len(cell.strip().replace(",", ".").partition(".")[2]) for cell in cells]
    return bool(others) and last >= max(1, sorted(others)[len(others) // 2])
