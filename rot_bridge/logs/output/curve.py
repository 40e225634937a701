"""What a plot keeps of one frame of one stream."""

from array import array
from collections.abc import Collection, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from rot_bridge.attitude.timing.stamp import REWIND_NS
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.via_transforms3d import Array

_REWIND_S = REWIND_NS / NS_PER_S


class Trace(NamedTuple):
    """A curve, ready to draw. A row of NaN lifts the pen."""

    time: Array
    angles: Array
    others: dict[str, Array]
    near_lock: list[tuple[float, float]]
    """The start and the length of each stretch."""
    restarts: list[int]
    """The rows at which the turn count restarted."""


class Curve:
    """Collects samples, as compactly as floats allow."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._values = array("d")  # Rows of time, three angles, near lock, any further angles.
        self._others: Collection[str] = ()
        self._zeroed_at: list[int] = []

    def add(
        self, time: float, angles: Triple, near_lock: bool, others: Mapping[str, Triple] = {}
    ) -> None:
        """Add a sample. Other angles, given by name for every sample or none, are drawn behind."""
        self._values.extend((time, *angles, near_lock, *chain(*others.values())))
        self._others = others.keys()

    def mark_zeroing(self) -> None:
        """Say that the next sample is measured from a new zero."""
        if self._values:
            self._zeroed_at.append(len(self._values) // self._width)

    def trace(self) -> Trace:
        """Break the curve at each gap and restart, so that no line is drawn where no data is."""
        samples = np.asarray(self._values).reshape(-1, self._width)
        steps = np.nan_to_num(np.diff(samples[:, 0]))
        longest = max(1.0, 20 * float(np.median(steps))) if len(steps) else 1.0
        leaps = (np.flatnonzero((steps > longest) | (steps < -_REWIND_S)) + 1).tolist()
        breaks = sorted({*leaps, *self._zeroed_at})
        restarts = {*self._zeroed_at, *(row for row in leaps if _is_rewind(samples[:, 0], row))}

        rows = np.insert(samples, np.array(breaks, dtype=int), np.nan, axis=0)
        time = rows[:, 0]
        edges = np.flatnonzero(np.diff(rows[:, 4] > 0, prepend=False, append=False)).reshape(-1, 2)
        return Trace(
            time,
            rows[:, 1:4],
            {name: rows[:, 5 + 3 * i : 8 + 3 * i] for i, name in enumerate(self._others)},
            [(time[first], time[end - 1] - time[first]) for first, end in edges],
            [row + inserted for inserted, row in enumerate(breaks, 1) if row in restarts],
        )

    @property
    def _width(self) -> int:
        return 5 + 3 * len(self._others)


def _is_rewind(time: Array, row: int) -> bool:
    """Time went back and stayed there. One wild stamp, early or late, restarts nothing."""
    before, after = time[max(row - 2, 0) : row], time[row : row + 2]
    went_back = before[-1] - after[0] > _REWIND_S
    return bool(went_back and after[0] <= before[0] and after[-1] <= before[-1])
