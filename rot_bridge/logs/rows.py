"""A stream's output as arrays, whether it came record by record or in calm stretches."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from math import nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rot_bridge.rotation.maths import Array, Ints, Mask, as_array
from rot_bridge.stream.rates import rates_and_stddev
from rot_bridge.stream.record import Record


class Rows(NamedTuple):
    """Consecutive rows of one stream."""

    places: Ints
    times: NDArray[Any]
    """In seconds, as they are to be written."""
    stamps_ns: Ints
    angles: Array
    poses: Array
    lock_distance_rad: Array
    near_lock: Mask
    is_due: Mask
    restarts: Ints
    rates: Array
    """It has no columns, unless they were asked for."""


def in_rows(pieces: Iterable[Record | Rows], size: int, with_rates: bool) -> Iterator[Rows]:
    """Gather about so many rows at a time, since numpy is slow on few."""
    gathered: list[Rows] = []
    count = 0
    for rows in _as_arrays(pieces, size, with_rates):
        gathered.append(rows)
        if (count := count + len(rows.places)) >= size / 2:
            yield Rows._make(map(np.concatenate, zip(*gathered, strict=True)))
            gathered, count = [], 0
    if gathered:
        yield Rows._make(map(np.concatenate, zip(*gathered, strict=True)))


def thinned(stream: Iterable[Rows]) -> Iterator[Rows]:
    for rows in stream:
        if rows.is_due.any():
            yield rows if rows.is_due.all() else Rows._make(each[rows.is_due] for each in rows)


def _as_arrays(pieces: Iterable[Any], size: int, with_rates: bool) -> Iterator[Rows]:
    for kind, run in groupby(pieces, type):
        while kind is Record and (records := list(islice(run, size))):
            places, times = zip(*(each.sample.origin for each in records), strict=True)
            stamps_ns = np.array([each.stamp_ns for each in records])
            rates = (rates_and_stddev(each)[0] or (nan, nan, nan) for each in records)
            yield Rows(
                np.array(places),
                as_texts(times, stamps_ns),
                stamps_ns,
                as_array([each.angles for each in records]),
                as_array([each.world_from_body for each in records]),
                np.array([each.lock_distance_rad for each in records]),
                np.array([each.near_lock for each in records]),
                np.array([each.is_due for each in records]),
                np.array([each.restarts for each in records]),
                as_array(list(rates)) if with_rates else np.empty((len(records), 0)),
            )
        yield from run


def as_texts(texts: Any, stamps_ns: Ints) -> NDArray[Any]:
    """A table gives the text of its times. A bag gives none."""
    return np.asarray(
        list(map(seconds_text, stamps_ns.tolist())) if texts[0] is None else texts, object
    )


def seconds_text(stamp_ns: int) -> str:
    """Write a stamp exactly: a float would round its last digits."""
    if stamp_ns < 0:
        return f"-{seconds_text(-stamp_ns)}"
    digits = str(stamp_ns).zfill(10)
    return f"{digits[:-9]}.{digits[-9:]}"
