"""What a plot keeps of one stream."""

from array import array
from collections.abc import Collection, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from rot_bridge.plots.style import is_gap, stretches
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.via_transforms3d import Array


class Polyline(NamedTuple):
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
        self._values = array("d")  # Rows of time, three angles, near lock, restarts, other angles.
        self._others: Collection[str] = ()

    def add(
        self, time: float, angles: Triple, near_lock: bool, others: Mapping[str, Triple] = {}
    ) -> None:
        """Add a sample. Other angles, given by name for every sample or none, are drawn behind."""
        self._values.extend((time, *angles, near_lock, 0, *chain(*others.values())))
        self._others = others.keys()

    def extend(self, times: Array, angles: Array, near_lock: Array, restarts: Array) -> None:
        """Add samples. ``restarts`` is how often the turn count has started afresh by each."""
        self._values.frombytes(np.column_stack([times, angles, near_lock, restarts]).tobytes())

    def trace(self) -> Polyline:
        """Break the curve at each gap and restart, so that no line is drawn where no data is."""
        samples = np.asarray(self._values).reshape(-1, 6 + 3 * len(self._others))
        steps = np.nan_to_num(np.diff(samples[:, 0]))
        usual_step = float(np.median(steps)) if len(steps) else 0.0
        leaps = (np.flatnonzero(is_gap(steps, usual_step)) + 1).tolist()
        # A count that falls again was raised by a wild stamp.
        lasting = np.minimum.accumulate(samples[::-1, 5])[::-1]
        restarts = set((np.flatnonzero(np.diff(lasting)) + 1).tolist())
        breaks = sorted({*leaps, *restarts})

        rows = np.insert(samples, np.array(breaks, dtype=int), np.nan, axis=0)
        time = rows[:, 0]
        near_lock = (time[each] for each in stretches(rows[:, 4] > 0))
        return Polyline(
            time,
            rows[:, 1:4],
            {name: rows[:, 6 + 3 * i : 9 + 3 * i] for i, name in enumerate(self._others)},
            [(times[0], times[-1] - times[0]) for times in near_lock],
            [row + inserted for inserted, row in enumerate(breaks, 1) if row in restarts],
        )
