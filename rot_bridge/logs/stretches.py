"""A recording's entries through its stream, with the calm stretches filled in on arrays."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, compress, groupby, islice
from typing import Any, NamedTuple

import numpy as np

from rot_bridge.continuity.series import FEWEST_ROWS, Stretches
from rot_bridge.continuity.timeline import LEAP_NS
from rot_bridge.logs.recording import Block, Entry, single_entries
from rot_bridge.messages.sample import Sample
from rot_bridge.rotation.maths import Array, Mask
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.representations import MOST_RADIANS
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.normalise import NORM_TOLERANCE
from rot_bridge.stream.record import Record
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import SUSPECT_STEP_NS

NEED_EVERY_ROW = ("max_rate_hz", "mount_from_tf", "rate_window_s", "stamp_field", "unflip_after_s")
"""With any of these settings, there are no calm stretches."""

DISTANCE_DIGITS = 7
"""Distances to lock that agree so far are equal, whether floats or arrays have rounded them."""

_LONGEST_STEP_NS = LEAP_NS // 2  # Of a calm row, and of a stretch. Together they make no leap.
_SURE_TOLERANCE = 0.99 * NORM_TOLERANCE  # A norm at the very limit is for the stream to judge.


class Rows(NamedTuple):
    """Consecutive rows of one stream's output."""

    records: list[Record]
    """Of the rows that went through the stream."""
    counts: Sequence[int]
    """For each record, its own row and the calm ones after it, which share its state."""
    times: list[str]
    stamps_ns: list[int]
    angles: Array
    poses: Array


def in_rows(records: Iterable[Record], size: int) -> Iterator[Rows]:
    """Gather records, so many at a time."""
    records = iter(records)
    while some := list(islice(records, size)):
        stamps_ns = [each.stamp_ns for each in some]
        times = _as_text([each.sample.origin[1] for each in some], stamps_ns)
        poses = _as_array([each.world_from_body for each in some])
        angles = _as_array([each.angles for each in some])
        yield Rows(some, [1] * len(some), times, stamps_ns, angles, poses)


def in_stretches(
    parts: Iterable[Entry | Block],
    stream: Stream,
    update: Callable[[Entry], Sequence[Record]],
    size: int,
) -> Iterator[Rows]:
    """Yield the rows that ``update`` would give, but call it only where the stream needs that."""
    gathered = _gathered(parts, stream.settings.stamp == "header", size)
    for are_many, run in groupby(gathered, _are_many):
        if are_many:
            yield from filter(None, (_through(block, stream, update) for block in run))
        else:
            yield from in_rows(chain.from_iterable(map(update, single_entries(run))), size)


class _Gathered:
    """Entries that can stand in for a block, though each has a sample of its own."""

    def __init__(self, entries: list[Entry], by_stamp: bool) -> None:
        self.entry, self.by_stamp = entries.__getitem__, by_stamp
        samples: Sequence[Any]
        self.places, samples, times_ns, self.time_texts = zip(*entries, strict=True)
        self.values = _as_array([each.values for each in samples])
        # A time that is too large for an array of integers makes one of objects.
        self.times_ns = np.array([each.stamp_ns for each in samples] if by_stamp else times_ns)


def _gathered(parts: Iterable[Entry | Block], use_stamps: bool, size: int) -> Iterator[Any]:
    """Yield the blocks, and the entries: gathered, where there are many alike."""

    def likeness(part: Entry | Block) -> Hashable:
        if isinstance(part, Block) or not isinstance(sample := part[1], Sample):
            return None
        return not sample.stamp_ns, sample.frame_id, sample.child_frame_id, len(sample.values)

    runs: Iterator[tuple[Hashable, Iterator[Any]]] = groupby(parts, likeness)
    for alike, run in runs:
        while alike and (entries := list(islice(run, size))):
            sample = entries[0][1]
            if len(entries) >= FEWEST_ROWS and sample.values:
                yield _Gathered(entries, use_stamps and bool(sample.stamp_ns))
            else:
                yield from entries
        yield from run


def _are_many(part: object) -> bool:
    return isinstance(part, Block | _Gathered) and len(part.places) >= FEWEST_ROWS


def _through(
    block: Block | _Gathered, stream: Stream, update: Callable[[Entry], Sequence[Record]]
) -> Rows | None:
    shortlist, row, count = None, 0, len(block.places)
    rows: list[int] = []
    records: list[Record] = []
    is_output = np.ones(count, bool)
    while row < count:
        given = update(block.entry(row))
        row += 1
        if not given:
            is_output[row - 1] = False
            continue
        rows.append(row - 1)
        records += given
        if (shortlist and row in shortlist.needed) or (lull_ns := stream.lull()) is None:
            continue
        shortlist = shortlist or _Shortlist(block, given[0])
        start, row = row, shortlist.next_needed(row, lull_ns)
        stream.pass_over(zip(*shortlist.poses[start:row].T.tolist(), strict=True))
    if shortlist is None:
        return next(in_rows(records, count), None)

    tracked = np.array(rows)
    stretches, poses, stamps_ns = shortlist.stretches, shortlist.poses, shortlist.times_ns
    angles = stretches.fill(tracked, _as_array([each.angles for each in records]))
    poses[tracked] = _as_array([each.world_from_body for each in records])
    texts = list(block.time_texts)
    if not is_output.all():
        angles, poses = angles[is_output[rows[0] :]], poses[is_output]
        stamps_ns, texts = list(compress(stamps_ns, is_output)), list(compress(texts, is_output))
    counts = np.diff(np.cumsum(is_output)[tracked], append=len(angles) + 1).tolist()
    return Rows(records, counts, _as_text(texts, stamps_ns), stamps_ns, angles, poses)


class _Shortlist:
    """Which rows of a block its stream needs. Any of its records tells how they are read."""

    def __init__(self, block: Block | _Gathered, record: Record) -> None:
        readings, odd = _readings(block.values, record.settings)
        rotations: Any = record.rotations
        self.poses = (
            readings if rotations.changes_nothing else np.array(rotations.apply(readings.T)).T
        )
        self.times_ns: list[int] = block.times_ns.tolist()

        by_stamp = isinstance(block, _Gathered) and block.by_stamp
        least_ns = SUSPECT_STEP_NS if by_stamp else 0
        steps_ns = np.diff(block.times_ns)
        odd[1:] |= (steps_ns < least_ns) | (steps_ns > _LONGEST_STEP_NS)
        odd[0] = True
        for _ in range(2):  # The step from an odd row is unknown, and the next may settle a doubt.
            odd[1:] |= odd[:-1].copy()
        self.stretches = Stretches(self.poses, record.settings, odd)

        distances = self.stretches.lock_distance_rad.round(DISTANCE_DIGITS)
        distances[self.stretches.needed] = np.inf
        closest = int(distances.argmin())  # The summary names it.
        self.needed = {*self.stretches.needed.tolist(), closest, len(odd)}
        self._in_order = sorted(self.needed)

    def next_needed(self, row: int, next_look_ns: int) -> int:
        """Return the first row from this one on that the stream needs, given its ``lull``."""
        end, times_ns = self._in_order[bisect_left(self._in_order, row)], self.times_ns
        until_ns = min(times_ns[row - 1] + _LONGEST_STEP_NS, next_look_ns)
        return bisect_left(times_ns, until_ns, row, end)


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


def _as_array(rows: Sequence[Sequence[float]]) -> Array:
    return np.fromiter(chain.from_iterable(rows), float).reshape(len(rows), -1)


def _as_text(texts: list[Any], stamps_ns: list[int]) -> list[str]:
    """A table gives the text of its times. A bag gives none."""
    return list(map(seconds_text, stamps_ns)) if texts[0] is None else texts


def seconds_text(stamp_ns: int) -> str:
    """Write a stamp exactly: a float would round its last digits."""
    if stamp_ns < 0:
        return f"-{seconds_text(-stamp_ns)}"
    digits = str(stamp_ns).zfill(10)
    return f"{digits[:-9]}.{digits[-9:]}"
