"""Continuous angles for a whole array. Its calm stretches need no tracker.

Most rows are well clear of the pole, and a small step on from the row before. Their angles move
just as the principal ones do, which numpy works out for all rows at once. Only the other rows go
through the tracker, and the rest are filled in between. So the tracker alone knows the rules.
"""

from collections.abc import Callable
from math import pi, radians, tau

import numpy as np
from numpy.typing import NDArray

from rot_bridge.continuity.tracker import Tracker
from rot_bridge.rotation.maths import ARRAYS, Array, Mask, as_array
from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

FEWEST_ROWS = 48
"""Any fewer are quicker one by one."""

_BLOCK_ROWS = 16_000  # More would leave the processor's cache, and fewer pay for more calls.
_STEP_RAD = radians(18)  # Summed over the three angles.
_LEAST_CLEARANCE_RAD = radians(6)
"""However narrow the band. Any nearer, a few degrees of motion could lead round the pole."""
_ROTATIONS_BETWEEN_PAUSES = 25  # A few milliseconds of work, if every sample is a jump.


def _no_pause() -> None:
    pass


class Series:
    """Sorts unit quaternions into those that a tracker needs, and those that it can miss."""

    def __init__(self, poses: Array, settings: Settings) -> None:
        sequence = SEQUENCES[settings.sequence]
        self._poses, self._scale, self._pole = poses, settings.scale, sequence.poles[0]
        components = np.ascontiguousarray(poses.T)
        first, middle, third = ARRAYS.principal_angles(list(components), sequence)
        self._angles = first, middle, third
        self.lock_distance_rad = np.minimum(middle - self._pole, sequence.poles[1] - middle)

        steps = np.abs(middle[1:] - middle[:-1])
        for outer in (first, third):
            step = np.abs(outer[1:] - outer[:-1])
            wraps = np.flatnonzero(step > pi)
            step[wraps] = tau - step[wraps]
            steps += step
            if len(wraps) and settings.continuity != "principal":
                turns = np.cumsum(np.sign(outer[wraps]))
                counts = np.append(wraps[1:], len(step)) - wraps
                outer[wraps[0] + 1 :] += (tau * turns).repeat(counts)

        clearance_rad = max(radians(settings.band_deg) + 1e-9, _LEAST_CLEARANCE_RAD)
        is_near = self.lock_distance_rad < clearance_rad
        needed = np.ones(len(poses), bool)
        needed[1:] = (steps > _STEP_RAD) | is_near[1:] | is_near[:-1]
        needed[_leading_up_to(needed, components, steps)] = True
        self._needed = np.flatnonzero(needed)

    def track(self, tracker: Tracker, pause: Callable[[], None] = _no_pause) -> Array:
        """Return a row of angles for each pose. ``pause`` lets a caller do other work meanwhile."""
        poses, needed, row = self._poses, self._needed, 0
        rows: list[int] = []
        tracked: list[Triple] = []
        breaks = np.flatnonzero(np.diff(needed) > 1)
        starts = [0, *needed[breaks + 1].tolist()]
        lasts = [*needed[breaks].tolist(), len(poses) - 1]
        for start, last in zip(starts, lasts, strict=True):
            while row < start and not tracker.is_settled:
                tracked += _one_by_one(poses[row : row + 1], tracker, pause)
                rows.append(row)
                row += 1
            if row < start:
                tracker.glide(tuple(poses[start].tolist()), self._change(row - 1, start))
            row = last + 1
            tracked += _one_by_one(poses[start:row], tracker, pause)
            rows += range(start, row)
        angles = as_array(tracked)
        return angles if len(rows) == len(poses) else self._fill(np.array(rows), angles)

    def _change(self, start: int, end: int) -> Triple:
        """Return how far the principal angles move from one row to another, in radians."""
        first, middle, third = (each.item(end) - each.item(start) for each in self._angles)
        return first, middle, third

    def _fill(self, rows: NDArray[np.intp], tracked: Array) -> Array:
        """Return the angles of all rows, given those that were tracked."""
        counts = np.diff(rows, append=len(self._poses))
        # Past a pole, the middle angle runs against its principal value.
        sign = np.copysign(1.0, np.sin(tracked[:, 1] / self._scale - self._pole))
        angles = np.empty((len(self._poses), 3))
        for axis, principal in enumerate(self._angles):
            change = principal[rows].repeat(counts)
            np.subtract(principal, change, out=change)
            if axis == 1 and sign.min() < 0:
                change *= sign.repeat(counts)
            if self._scale != 1:
                change *= self._scale
            np.add(tracked[:, axis].repeat(counts), change, out=angles[:, axis])
        return angles


def _leading_up_to(odd: Mask, components: Array, steps: Array) -> NDArray[np.intp]:
    """A jump is judged by the last three distinct poses. One may also follow the array's end."""
    before = np.flatnonzero(np.append(odd[1:], True))
    if steps.all():  # No pose is repeated.
        return np.concatenate([before, before - 1, before - 2]).clip(0)
    last_of_value = np.flatnonzero((components[:, 1:] != components[:, :-1]).any(axis=0))
    places = np.searchsorted(last_of_value, before)
    earlier = np.concatenate([places - 1, places - 2])
    return np.concatenate([before, last_of_value[earlier[earlier >= 0]]])


def _one_by_one(poses: Array, tracker: Tracker, pause: Callable[[], None]) -> list[Triple]:
    angles: list[Triple] = []
    for start in range(0, len(poses), _ROTATIONS_BETWEEN_PAUSES):
        pause()
        part = poses[start : start + _ROTATIONS_BETWEEN_PAUSES]
        angles += map(tracker.update, map(tuple, part.tolist()))
    return angles


def convert_series(
    batch: Rotations, target: Notation, pause: Callable[[], None] = _no_pause
) -> Array:
    """Return a row of Euler angles for each rotation, continuing those of the row before."""
    sequence = target.representation.sequence
    if sequence is None:
        raise ValueError(
            f"expected an Euler sequence as the target of a continuous series, got {target.name}"
        )
    settings = Settings(sequence=sequence.name, degrees=target.degrees)
    tracker, angles = Tracker(settings), np.empty((len(batch.rows), 3))
    for start in range(0, len(angles), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        try:
            with np.errstate(all="ignore"):  # The formulas look for overflow themselves.
                values = np.ascontiguousarray(batch.rows[block].T)
                poses = np.array(batch.notation.read(list(values), ARRAYS)).T
        except ValueError:
            batch.quaternions()  # This refusal names the row.
            raise
        if len(poses) < FEWEST_ROWS:
            angles[block] = _one_by_one(poses, tracker, pause)
        else:
            angles[block] = Series(poses, settings).track(tracker, pause)
    return angles
