"""The calm stretches of a recording, which its stream can take on arrays.

A row is calm if it is sound, and a steady step on in time. All others go to the stream one by one,
with two on each side. So no rule for odd rows is written here.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby, islice
from typing import Any, cast

import numpy as np

from rot_bridge.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.continuity.series import FEWEST_ROWS
from rot_bridge.continuity.timeline import LEAP_NS
from rot_bridge.logs.recording import Block, Entry, single_entries
from rot_bridge.logs.rows import Rows, as_texts
from rot_bridge.messages.sample import Sample
from rot_bridge.rotation.maths import Array, Ints, Mask, as_array
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.representations import MOST_RADIANS
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.normalise import NORM_TOLERANCE
from rot_bridge.stream.record import Record
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import SUSPECT_STEP_NS

LEAD = 2
"""How far a reference's file is read ahead. It takes two rows to tell a gap from a wild stamp."""

_SURE_TOLERANCE = 0.99 * NORM_TOLERANCE  # A norm at the very limit is for the stream to judge.

Place = tuple[Entry, "Stretches | None", int]
"""An entry; and if it is of a block, that one's stretches and its row."""


class Stretches:
    """Those of one block. For a pair, ``max_gap_ns`` is the widest step that is interpolated."""

    def __init__(self, block: Block, settings: Settings, max_gap_ns: int | None) -> None:
        self._block, self.done = block, 0
        """So many rows have reached the stream. ``places`` may have yielded a few more."""
        self._times_ns = block.times_ns
        self._readings, odd = _readings(block.values, settings)
        least_ns = SUSPECT_STEP_NS if self._sample(0).stamp_ns and settings.stamp == "header" else 0
        steps_ns = np.diff(block.times_ns)
        odd[1:] |= (steps_ns < least_ns) | (steps_ns > LEAP_NS)
        if max_gap_ns is not None:
            cosines = np.einsum("ij,ij->i", self._readings[1:], self._readings[:-1])
            odd[1:] |= abs(cosines) < LARGE_STEP_CLOSENESS + 1e-9
            odd[1:] |= (steps_ns == 0) | (steps_ns > max_gap_ns)
        odd[0] = odd[-1] = True
        self._not_calm = np.flatnonzero(np.convolve(odd, np.ones(5), "same")).tolist()

    def glide(self, stream: Stream, last: Record, reference: "Stretches | None") -> Rows | None:
        """Give the stream the calm rows that follow its last record, if there are enough."""
        start, end = self.done, self._end(self.done)
        end = reference._cover(self._times_ns, start, end) if reference and start < end else end
        if end - start < FEWEST_ROWS or not stream.can_glide():
            return None
        block = self._block
        stretch = stream.glide(
            self._times_ns[start:end],
            self._readings[start:end],
            lambda row: self._sample(start + row),
            reference._take_up_to(self._times_ns[end - 1]) if reference else None,
        )
        if stretch is None:
            return None
        self.done += (count := len(stretch.angles))
        rows = slice(start, self.done)
        return Rows(
            block.places[rows],
            as_texts(block.time_texts[rows], self._times_ns[rows]),
            block.times_ns[rows],
            *stretch,
            restarts=np.full(count, last.restarts),
            rates=np.empty((count, 0)),
        )

    def _sample(self, row: int) -> Sample:
        return cast(Sample, self._block.entry(row)[1])

    def _end(self, row: int) -> int:
        """Return the first row from this one on that is not calm."""
        return int(self._not_calm[bisect_left(self._not_calm, min(row, len(self._times_ns) - 1))])

    def _cover(self, times_ns: Ints, start: int, end: int) -> int:
        """As a reference, return the row up to which these times fall among its calm rows.

        They must start within its lead, and leave it room to be as far ahead at their end.
        """
        first, last = self.done - LEAD - 1, self._end(self.done - 1) - LEAD - 1
        if last <= self.done or times_ns[start] < self._times_ns[first]:
            return start
        return bisect_left(times_ns, self._times_ns[last], start, end)

    def _take_up_to(self, time_ns: int) -> tuple[Ints, Array]:
        """As a reference, give the rows that ``interleave`` would have by this time."""
        start = self.done
        self.done = bisect_right(self._times_ns, time_ns, start - LEAD, self._end(start)) + LEAD
        return self._times_ns[start : self.done], self._readings[start : self.done]


def places(
    parts: Iterable[Entry | Block], settings: Settings, max_gap_ns: int | None = None
) -> Iterator[Place]:
    """Yield each row that is not done. A pair also gets the last two that are, for their times."""
    for part in parts:
        # A time that is too large for an array of integers makes one of objects.
        if (
            isinstance(part, Block)
            and len(part.places) >= FEWEST_ROWS
            and part.times_ns.dtype == np.int64
        ):
            stretches, row = Stretches(part, settings, max_gap_ns), 0
            while row < len(part.places):
                yield part.entry(row), stretches, row
                row = max(row + 1, stretches.done - (0 if max_gap_ns is None else LEAD))
        else:
            yield from ((entry, None, 0) for entry in single_entries([part]))


def gathered(parts: Iterable[Entry | Block], settings: Settings, size: int) -> Iterator[Any]:
    """Make blocks of the entries that are alike, as the messages of a bag mostly are."""

    def likeness(part: Entry | Block) -> Hashable:
        if isinstance(part, Block) or not isinstance(sample := part[1], Sample):
            return None
        return len(sample.values), not sample.stamp_ns, sample.frame_id, sample.child_frame_id

    runs: Iterator[tuple[Hashable, Iterator[Any]]] = groupby(parts, likeness)
    for alike, run in runs:
        while alike and (entries := list(islice(run, size))):
            lines, samples, times_ns, texts = zip(*entries, strict=True)
            if len(entries) < FEWEST_ROWS or not samples[0].values:
                yield from entries
                continue
            if settings.stamp == "header" and samples[0].stamp_ns:
                times_ns = tuple(each.stamp_ns for each in samples)
            values = as_array([each.values for each in samples])
            arrays = np.array(lines), values, np.array(times_ns), np.array(texts, object)
            yield Block(entries.__getitem__, *arrays)
        yield from run


def _readings(values: Array, settings: Settings) -> tuple[Array, Mask]:
    """Return a unit quaternion for each row, and the rows that the stream's check must see."""
    notation = parse_notation(settings.input_representation, settings.input_degrees)
    form = notation.representation
    with np.errstate(all="ignore"):
        squares = np.einsum("ij,ij->i", values, values)
    odd = ~np.isfinite(squares)
    if form.name.startswith("quaternion"):
        odd |= np.abs(np.sqrt(squares) - 1) > _SURE_TOLERANCE
    for column in () if settings.input_degrees else form.angular:
        odd |= np.abs(values[:, column]) > MOST_RADIANS
    readings = np.zeros((len(values), 4))
    readings[:, 3] = 1.0
    sound = ~odd if odd.any() else slice(None)
    try:
        readings[sound] = Rotations(values[sound], False, notation).quaternions()
    except ValueError:  # As for a matrix that is no rotation.
        odd[:] = True
    return readings, odd
