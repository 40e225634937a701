"""What gimbal lock has done to a stream's angles, and which sequence would avoid it."""

from dataclasses import dataclass
from math import acos, copysign, cos, degrees, radians, remainder, tau
from typing import Any, NamedTuple, Protocol

import numpy as np

from rot_bridge.advice import Advice, Severity, Text, cure
from rot_bridge.continuity.tracker import UPRIGHT_COSINE
from rot_bridge.rotation.maths import ARRAYS, FLOATS, Array, Maths
from rot_bridge.rotation.quaternion import Quaternion, Triple, closeness, matrix_rows
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.stream import Settings

_BATCH = 256
_WELL_AWAY_RAD = radians(15)
COMFORTABLE_RAD = radians(30)
MOVED_CLOSENESS = cos(radians(3) / 2)
_GENTLE_CLOSENESS = cos(radians(30) / 2)
_SWING_RAD = radians(60)
_CLOSE_RAD = radians(Settings(continuity="smooth").tolerance_deg)
_NOWHERE = 0.0, 0.0, 0.0, 0.0  # Close to no attitude.


class LockSurvey:
    """The closest approach of a set of poses to the lock of all 24 sequences at once.

    A sequence locks when its body axis lines up with its world axis. The cosine between the two
    is one entry of the rotation matrix, so nine running maxima say all.
    """

    def __init__(self) -> None:
        self._peak_cosines = [[0.0] * 3] * 3
        self._components: list[float] = []  # Taken in a batch at a time, which is far cheaper.

    def add(self, world_from_body: Quaternion) -> None:
        self._components += world_from_body
        if len(self._components) == 4 * _BATCH:
            self._take_in()

    def extend(self, poses: Array) -> None:
        components: Any = poses.T
        cosines = np.abs(matrix_rows(components)).max(axis=2)
        self._peak_cosines = np.maximum(self._peak_cosines, cosines).tolist()

    def clearance_rad(self, sequence: EulerSequence) -> float:
        """Return how near the poses came to this sequence's lock."""
        if self._components:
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
        self.extend(np.fromiter(self._components, float).reshape(-1, 4))
        self._components.clear()


class Tracked(Protocol):
    """What is looked at of a record."""

    angles: Triple
    world_from_body: Quaternion
    lock_distance_rad: float

    @property
    def settings(self) -> Settings:
        """Those that the angles were made with."""


@dataclass(slots=True)
class _Glance:
    angles: Triple
    world_from_body: Quaternion
    lock_distance_rad: float
    settings: Settings


class LockStatus(NamedTuple):
    """What gimbal lock has done to the angles."""

    swings: int = 0
    swung_close: bool = False
    """A pass that swung came near enough to the pole for ``smooth`` to bridge it."""
    flipped: bool = False
    """An upright body reads 180, 180."""
    was_flipped: bool = False
    unflips: int = 0
    """The steps that ``unflip_after_s`` has taken."""
    other_sequence: Text = ""
    """Names a sequence that suits every pose so far, or says that there is none."""


class LockWatch:
    """Needs a record only when the body has moved 3 degrees from ``seen_attitude``."""

    def __init__(self) -> None:
        self._survey = LockSurvey()
        self._seen: Tracked | None = None
        self.seen_attitude = _NOWHERE
        self._swing_rad: float | None = 0.0  # None once this pass has been counted.
        self._swings = self._unflips = 0
        self._pass_is_close = self._swung_close = self._was_flipped = False

    def observe(self, record: Tracked, near: float) -> None:
        """Take in a tracked sample, whose closeness to ``seen_attitude`` is ``near``."""
        seen, self.seen_attitude = self._seen, record.world_from_body
        self._seen = record
        self._survey.add(record.world_from_body)
        if record.lock_distance_rad > COMFORTABLE_RAD:
            self._swing_rad, self._pass_is_close = 0.0, False
            self._was_flipped = self._was_flipped or is_flipped(record.angles, record.settings)
        elif seen and near > _GENTLE_CLOSENESS and seen.settings is record.settings:
            self._add_swing(seen, record)
            self._pass_is_close |= record.lock_distance_rad < _CLOSE_RAD
            self._swung_close |= self._pass_is_close and self._swing_rad is None

    def extend(self, angles: Array, poses: Array, distances: Array, settings: Settings) -> None:
        """Take in consecutive rows of a recording, and observe those that may be news.

        Once a close pass has swung, further ones are not, and so they are not counted.
        """
        self._survey.extend(poses)
        is_far = distances > COMFORTABLE_RAD
        wanted = np.ones(len(poses), bool)
        wanted[1:-1] = False if self._swung_close else ~(is_far[:-2] & is_far[1:-1] & is_far[2:])
        wanted[np.argmax(is_far & is_flipped(angles.T, settings, ARRAYS))] = True
        rows = np.flatnonzero(wanted)
        for row, pose, far in zip(rows, poses[rows].tolist(), is_far[rows].tolist(), strict=True):
            if (near := closeness(pose, self.seen_attitude)) <= MOVED_CLOSENESS or far:
                self.observe(
                    _Glance(angles[row].tolist(), pose, distances.item(row), settings), near
                )

    def restart(self, same_poses: bool) -> None:
        """Take the next record as a first one. Keep the poses unless their frames have changed."""
        self._seen, self.seen_attitude, self._swing_rad = None, _NOWHERE, 0.0
        self._pass_is_close = False
        if not same_poses:
            self._survey = LockSurvey()

    def note_unflip(self, before: Triple, after: Triple, settings: Settings) -> Advice:
        """Count a step of ``unflip_after_s``, and describe it."""
        self._unflips += 1
        old, new = (
            ", ".join(str(round(degrees(angle / settings.scale))) for angle in angles)
            for angles in (before, after)
        )
        text = f"unflipped at rest: the angles step from ({old}) to ({new}) degrees"
        return Advice("unflipped", text)

    def status(self, settings: Settings) -> LockStatus:
        """Return what has happened so far, and what would suit all the poses."""
        flipped = self._seen is not None and is_flipped(self._seen.angles, self._seen.settings)
        other = self._survey.advise(SEQUENCES[settings.sequence])
        return LockStatus(
            self._swings, self._swung_close, flipped, self._was_flipped, self._unflips, other
        )

    def _add_swing(self, before: Tracked, after: Tracked) -> None:
        """A real turn moves one outer angle. Near the pole, a swing moves both, which cancel."""
        if self._swing_rad is None:
            return
        scale = after.settings.scale
        first, third = (
            remainder((after.angles[i] - before.angles[i]) / scale, tau) for i in (0, 2)
        )
        self._swing_rad += copysign(min(abs(first), abs(third)), first)
        if abs(self._swing_rad) > _SWING_RAD:
            self._swings += 1
            self._swing_rad = None


def is_flipped(angles: Any, settings: Settings, maths: Maths = FLOATS) -> Any:
    """Say whether an upright body reads 180, 180, where its principal angles do not."""
    sequence, scale = SEQUENCES[settings.sequence], settings.scale
    flipped = (maths.cos(angles[1] / scale) < 0) & (not sequence.proper)
    if maths.any(flipped):
        for axis, angle in zip(sequence.name[1:], angles, strict=True):
            if axis != "xyz"[settings.output_axes.vertical]:
                flipped &= maths.cos(angle / scale) < -UPRIGHT_COSINE
    return flipped


def explain_swing(lock: LockStatus, settings: Settings) -> Advice:
    """Say that the outer angles swung, and name what would have kept them calm."""
    helps = lock.swung_close and settings.continuity != "smooth"
    text = (
        f"the outer angles swung on a pass near the gimbal lock of {settings.sequence}: ",
        (cure(continuity="smooth"), " calms such passes; ") if helps else "",
        lock.other_sequence,
    )
    return Advice("swung", text, severity=Severity.DOUBT)


def explain_flip(settings: Settings) -> Advice:
    """Say that an upright body reads 180, 180, and what ends that, in the node and in a log."""
    symptom = "an upright body reads (180, 180, ...) after a tumble or a pass near gimbal lock: "
    end: Text = cure(unflip_after_s=1), " returns to the principal angles whenever it rests"
    if after_s := settings.unflip_after_s:
        end = f"the principal angles return once it has rested for {after_s:g} s"
    return Advice("flipped", (symptom, end), severity=Severity.DOUBT)
