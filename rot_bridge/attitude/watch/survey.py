"""Finding a sequence whose gimbal lock lies well away from the poses that a stream takes."""

from math import acos, degrees, radians
from typing import Any

import numpy as np

from rot_bridge.rotation.quaternion import Quaternion, matrix_rows
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.advice import Text, cure

_BATCH = 256
_WELL_AWAY_RAD = radians(15)
COMFORTABLE_RAD = radians(30)


class LockSurvey:
    """The closest approach of a set of poses to the lock of all 24 sequences at once.

    A sequence locks when its body axis lines up with its world axis. The cosine between the two
    is one entry of the rotation matrix, so nine running maxima say all.
    """

    def __init__(self) -> None:
        self._peak_cosines = [[0.0] * 3] * 3
        self._poses: list[Quaternion] = []  # Taken in a batch at a time, which is far cheaper.

    def add(self, world_from_body: Quaternion) -> None:
        """Take one more pose into account."""
        self._poses.append(world_from_body)
        if len(self._poses) == _BATCH:
            self._take_in()

    def clearance_rad(self, sequence: EulerSequence) -> float:
        """Return how near the poses came to this sequence's lock."""
        if self._poses:
            self._take_in()
        return acos(min(1.0, self._peak_cosines[sequence.world_axis][sequence.body_axis]))

    def advise(self, current: EulerSequence) -> Text:
        """Name a sequence that stays well away from lock, or say that there is none."""

        def merit(sequence: EulerSequence) -> tuple[bool, float]:
            # Three different axes read more easily, and do not lock when the body is level.
            clearance = self.clearance_rad(sequence)
            return not sequence.proper and clearance >= COMFORTABLE_RAD, clearance

        best = max((s for s in SEQUENCES.values() if s.rotating == current.rotating), key=merit)
        clearance = self.clearance_rad(best)
        if clearance < self.clearance_rad(current) + _WELL_AWAY_RAD:
            return "no other sequence stays well away from lock for these poses"
        away = f" would stay {degrees(clearance):.0f} degrees away from lock"
        return cure(sequence=best.name), away

    def _take_in(self) -> None:
        components: Any = np.array(self._poses).T
        cosines = np.abs(matrix_rows(components)).max(axis=2)
        self._peak_cosines, self._poses = np.maximum(self._peak_cosines, cosines).tolist(), []
