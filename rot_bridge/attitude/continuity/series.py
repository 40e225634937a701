"""Converting rotations that form a series."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from rot_bridge.attitude.continuity.calm import FEWEST_ROWS, Stretches
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.rotation.array_maths import ARRAYS
from rot_bridge.rotation.blocks import BLOCK_ROWS
from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.rotation.via_transforms3d import Array
from rot_bridge.settings.stream import Settings

_ROTATIONS_BETWEEN_PAUSES = 25  # A few milliseconds of work, if every sample is a jump.


class Series:
    """A tracker that takes arrays. It calls ``pause`` now and then, for a caller's other work."""

    def __init__(self, settings: Settings, pause: Callable[[], None] = lambda: None) -> None:
        self._settings, self._tracker, self._pause = settings, Tracker(settings), pause

    def extend(self, poses: Array) -> Array:
        """Return a row of angles for each of the next unit quaternions."""
        if len(poses) < FEWEST_ROWS:
            return np.array(self._follow(poses)).reshape(-1, 3)
        tracker, stretches = self._tracker, Stretches(poses, self._settings)
        rows: list[int] = []
        tracked: list[Triple] = []
        row, needed = 0, stretches.needed
        breaks = np.flatnonzero(np.diff(needed) > 1)
        starts, lasts = (
            [0, *needed[breaks + 1].tolist()],
            [*needed[breaks].tolist(), len(poses) - 1],
        )
        for start, last in zip(starts, lasts, strict=True):
            while row < start and not tracker.is_settled:
                tracked += self._follow(poses[row : row + 1])
                rows.append(row)
                row += 1
            if row < start:
                tracker.glide(tuple(poses[start].tolist()), stretches.change(row - 1, start))
            row = last + 1
            tracked += self._follow(poses[start:row])
            rows += range(start, row)
        angles = np.fromiter(chain.from_iterable(tracked), float).reshape(-1, 3)
        return angles if len(rows) == len(poses) else stretches.fill(rows, angles)

    def _follow(self, poses: Array) -> list[Triple]:
        angles: list[Triple] = []
        for start in range(0, len(poses), _ROTATIONS_BETWEEN_PAUSES):
            self._pause()
            part = poses[start : start + _ROTATIONS_BETWEEN_PAUSES]
            angles += map(self._tracker.update, map(tuple, part.tolist()))
        return angles


def convert_series(
    batch: Rotations, target: Notation, pause: Callable[[], None] = lambda: None
) -> Array:
    """Return a row of Euler angles for each rotation, continuing those of the row before."""
    sequence = target.representation.sequence
    if sequence is None:
        raise ValueError(
            f"expected an Euler sequence as the target of a continuous series, got {target.name}"
        )
    settings = Settings(sequence=sequence.name, degrees=target.degrees)
    series, angles = Series(settings, pause), np.empty((len(batch.rows), 3))
    # Block by block, since all the quaternions at once would leave the processor's cache.
    for start in range(0, len(angles), BLOCK_ROWS):
        block = slice(start, start + BLOCK_ROWS)
        try:
            with np.errstate(all="ignore"):  # The formulas look for overflow themselves.
                values = np.ascontiguousarray(batch.rows[block].T)
                poses = np.array(batch.notation.read(list(values), ARRAYS)).T
        except ValueError:
            batch.quaternions()  # This refusal names the row.
            raise
        angles[block] = series.extend(poses)
    return angles
