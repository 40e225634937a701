"""The recent angles of one input, on the time axis that all inputs share."""

from math import inf, nan, pi
from typing import NamedTuple

import numpy as np

from rot_bridge.advice import Adviser
from rot_bridge.continuity.timeline import LEAP_NS, Outlier, Timeline
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.plots import is_gap
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.timing import RecordedClock, Stamper

LONGEST_S = 60.0
TIME, NEAR_LOCK, RESTART = 0, 1, 2
ANGLES, LOWEST, HIGHEST = slice(3, 6), slice(6, 9), slice(9, 12)
"""The columns of a trace. A row whose angles are NaN lifts the pen.

The points of a fast input share a row, which keeps the angles of the last and the extremes of all.
"""

_LEAST_STEP_S = 0.015  # Between rows. It is about a pixel of the shortest span.
_ROWS = round(1.25 * LONGEST_S / _LEAST_STEP_S)
_LAG_S = 2.0  # An input that falls this far behind the others is moved up to them.


class Point(NamedTuple):
    """One message, with its angles in radians."""

    stamp_ns: int
    arrival_s: float
    angles: Triple
    is_principal: bool
    near_lock: bool
    follows_zero: bool = False


class Trace:
    """Advances by the input's own stamps, so a simulation is drawn at its own pace.

    Where those leap or stand still it advances by the time of arrival, so the axis never goes back.
    """

    def __init__(self) -> None:
        self.time_s = -inf
        """Where the latest point is on the axis."""
        self.points = 0
        """How many have been added."""
        self._rows, self._count = np.empty((_ROWS, HIGHEST.stop)), 0
        self._clock, self._latest_ns, self._usual_step_s = RecordedClock(), 0, inf
        self._timeline = Timeline()
        self._last: Point | None = None
        self._stamper = Stamper(Settings(), self._clock, Adviser())

    @property
    def row_time_s(self) -> float:
        """Where the last row is on the axis. Later points change nothing before it."""
        return float(self._rows[self._count - 1, TIME]) if self._count else -inf

    def add(self, point: Point, now_s: float) -> None:
        """Add a point. ``now_s`` is how far the axis has come."""
        last, self._last = self._last, point
        self.points += 1
        self._clock.time_ns = round(point.arrival_s * NS_PER_S)
        time_ns = self._stamper.pace(self._stamper.stamp(point.stamp_ns)[0])[0]
        follows_wild = self._timeline.advance(time_ns).previous is Outlier.WILD
        step_s = 0.0 if follows_wild else max(time_ns - self._latest_ns, 0) / NS_PER_S
        goes_back = time_ns < self._latest_ns - LEAP_NS and not follows_wild
        if abs(time_ns - self._latest_ns) > LEAP_NS or step_s:
            self._latest_ns = time_ns
        if last is None:
            self.time_s = now_s
            self._append(point, restarts=False)
            return
        waited_s = point.arrival_s - last.arrival_s
        if goes_back:
            step_s = waited_s
        elif step_s > LEAP_NS / NS_PER_S:
            step_s = min(step_s, waited_s)
        lags = self.time_s + step_s < now_s - _LAG_S
        breaks = lags or goes_back or is_gap(step_s, self._usual_step_s)
        self.time_s, self._usual_step_s = now_s if lags else self.time_s + step_s, step_s

        jumps = max(abs(a - b) for a, b in zip(point.angles, last.angles, strict=True)) >= pi * 0.99
        restarts = point.follows_zero or (jumps and point.is_principal and not last.is_principal)
        if breaks or jumps or restarts:
            self._append(point._replace(angles=(nan, nan, nan), near_lock=False), restarts=False)
            self._append(point, restarts)
        elif self.time_s - self.row_time_s < _LEAST_STEP_S:
            self._merge(point)
        else:
            self._append(point, restarts=False)

    def since(self, start_s: float) -> Array:
        """Return the rows from this time on, and the one before, which leads up to them."""
        rows = self._rows[: self._count]
        first = int(np.searchsorted(rows[:, TIME], start_s))
        return rows[max(first - 1, 0) if first < len(rows) else first :]

    def _merge(self, point: Point) -> None:
        row = self._rows[self._count - 1]
        row[NEAR_LOCK] = max(row[NEAR_LOCK], point.near_lock)
        row[ANGLES] = point.angles
        row[LOWEST] = np.minimum(row[LOWEST], row[ANGLES])
        row[HIGHEST] = np.maximum(row[HIGHEST], row[ANGLES])

    def _append(self, point: Point, restarts: bool) -> None:
        if self._count == _ROWS:
            dropped = _ROWS // 5
            self._rows[:-dropped], self._count = self._rows[dropped:], _ROWS - dropped
        lowest = highest = angles = point.angles
        self._rows[self._count] = self.time_s, point.near_lock, restarts, *angles, *lowest, *highest
        self._count += 1
