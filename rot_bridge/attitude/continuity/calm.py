"""Calm stretches: the rows of an array whose angles need no tracker.

Most rows are well clear of the pole, and a small step on from the row before. Their angles move
just as the principal ones do, which numpy works out for all rows at once. Only the other rows go
through the tracker, and the rest are filled in between. So the tracker alone knows the rules.
"""

from math import pi, radians, tau

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rot_bridge.rotation.array_maths import ARRAYS
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.rotation.via_transforms3d import Array
from rot_bridge.settings.stream import Settings

Mask = NDArray[np.bool_]

FEWEST_ROWS = 48
"""Any fewer are quicker one by one."""

_STEP_RAD = radians(18)  # Summed over the three angles.
_LEAST_CLEARANCE_RAD = radians(6)
"""However narrow the band. Any nearer, a few degrees of motion could lead round the pole."""


class Stretches:
    """Sorts unit quaternions into those that a tracker needs, and those that it can miss.

    ``odd`` marks the rows that the caller knows not to follow calmly on the one before.
    """

    def __init__(self, poses: Array, settings: Settings, odd: Mask | None = None) -> None:
        sequence = SEQUENCES[settings.sequence]
        self._scale, self._pole = settings.scale, sequence.poles[0]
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
                outer[wraps[0] + 1 :] += np.repeat(tau * turns, np.diff(wraps, append=len(step)))

        clearance_rad = max(radians(settings.band_deg) + 1e-9, _LEAST_CLEARANCE_RAD)
        is_near = self.lock_distance_rad < clearance_rad
        needed = np.ones(len(poses), bool)
        needed[1:] = (steps > _STEP_RAD) | is_near[1:] | is_near[:-1]
        if odd is not None:
            needed |= odd
        needed[_leading_up_to(needed, components)] = True
        self.needed = np.flatnonzero(needed)
        """The tracker must have these rows, and after each any more until it ``is_settled``."""

    def change(self, start: int, end: int) -> Triple:
        """Return how far the principal angles move from one row to another, in radians."""
        first, middle, third = (each.item(end) - each.item(start) for each in self._angles)
        return first, middle, third

    def fill(self, rows: ArrayLike, tracked: Array) -> Array:
        """Return the angles of all rows from the first that was tracked, given those that were."""
        at, count = np.array(rows), len(self.lock_distance_rad)
        counts = np.diff(at, append=count)
        # Past a pole, the middle angle runs against its principal value.
        sign = np.copysign(1.0, np.sin(tracked[:, 1] / self._scale - self._pole))
        angles = np.empty((count - at[0], 3))
        for axis, principal in enumerate(self._angles):
            change = principal[at[0] :] - np.repeat(principal[at], counts)
            change *= np.repeat(sign * self._scale, counts) if axis == 1 else self._scale
            np.add(np.repeat(tracked[:, axis], counts), change, out=angles[:, axis])
        return angles


def _leading_up_to(odd: Mask, components: Array) -> NDArray[np.intp]:
    """A jump is judged by the last three distinct poses. One may also follow the array's end."""
    before = np.flatnonzero(np.append(odd[1:], True))
    last_of_value = np.flatnonzero((components[:, 1:] != components[:, :-1]).any(axis=0))
    places = np.searchsorted(last_of_value, before)
    earlier = np.concatenate([places - 1, places - 2])
    return np.concatenate([before, last_of_value[earlier[earlier >= 0]]])
