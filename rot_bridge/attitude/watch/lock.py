"""Noticing what gimbal lock has done to a stream's angles, and naming the cures."""

from math import copysign, cos, radians, remainder, tau
from typing import NamedTuple, Protocol

from rot_bridge.attitude.watch.survey import COMFORTABLE_RAD, LockSurvey
from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_MOVED_CLOSENESS = cos(radians(3) / 2)
_GENTLE_CLOSENESS = cos(radians(30) / 2)
_SWING_RAD = radians(60)
_NOWHERE = 0.0, 0.0, 0.0, 0.0  # Close to no attitude.


class Tracked(Protocol):
    """What is looked at of a record."""

    angles: Triple
    world_from_body: Quaternion
    lock_distance_rad: float

    @property
    def settings(self) -> AngleSettings:
        """Those that the angles were made with."""


class LockStatus(NamedTuple):
    """What gimbal lock has done to the angles."""

    swings: int = 0
    flipped: bool = False
    """An upright body reads 180, 180."""
    was_flipped: bool = False
    advice: str = ""
    """Names a sequence that suits every pose so far, or says that there is none."""


class LockWatch:
    """Looks at a record whenever the body has moved 3 degrees, so most samples cost little."""

    def __init__(self) -> None:
        self._survey = LockSurvey()
        self._seen: Tracked | None = None
        self._seen_attitude = _NOWHERE
        self._swing_rad: float | None = 0.0  # None once this pass has been counted.
        self._swings = 0
        self._was_flipped = False

    def observe(self, record: Tracked) -> None:
        """Take in a tracked sample."""
        (x, y, z, w), (a, b, c, d) = record.world_from_body, self._seen_attitude
        near = abs(x * a + y * b + z * c + w * d)
        if near > _MOVED_CLOSENESS:
            return
        seen, self._seen_attitude = self._seen, record.world_from_body
        self._seen = record
        self._survey.add(record.world_from_body)
        if record.lock_distance_rad > COMFORTABLE_RAD:
            self._swing_rad = 0.0
            self._was_flipped = self._was_flipped or is_flipped(record)
        elif seen and near > _GENTLE_CLOSENESS and seen.settings is record.settings:
            self._add_swing(seen, record)

    def restart(self, same_poses: bool) -> None:
        """Take the next record as a first one. Keep the poses unless their frames have changed."""
        self._seen, self._seen_attitude, self._swing_rad = None, _NOWHERE, 0.0
        if not same_poses:
            self._survey = LockSurvey()

    def status(self, settings: AngleSettings) -> LockStatus:
        """Return what has happened so far, and what would suit all the poses."""
        flipped = self._seen is not None and is_flipped(self._seen)
        advice = self._survey.advise(SEQUENCES[settings.sequence])
        return LockStatus(self._swings, flipped, self._was_flipped, advice)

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


def is_flipped(record: Tracked) -> bool:
    """Say whether a body that is upright, and well away from the pole, reads 180, 180."""
    sequence, scale = SEQUENCES[record.settings.sequence], record.settings.scale
    if sequence.proper or record.lock_distance_rad <= COMFORTABLE_RAD:
        return False
    body_angle = record.angles[2 if sequence.rotating else 0]
    return cos(record.angles[1] / scale) < 0 and cos(body_angle / scale) < 0


def explain(lock: LockStatus, settings: AngleSettings, flipped: bool) -> str:
    """Say what happened, a flip or else a swing, and name its cures."""
    symptom = (
        "an upright body reads (180, 180, ...) after" if flipped else "the outer angles swung on"
    )
    smooth = "" if settings.continuity == "smooth" else "continuity:=smooth calms such passes; "
    return (
        f"{symptom} a pass near the gimbal lock of {settings.sequence}: {smooth}{lock.advice}; "
        "the node's ~/reset returns to the principal angles"
    )
