"""What a stream gives out: a record for each sample, and its status on request."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from rot_bridge.attitude.fixed_rotations import FixedRotations
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.settings.stream import Settings


@dataclass(slots=True)
class Record:
    """One sample, after all the steps."""

    stamp_ns: int
    angles: Triple
    """In the order and the unit that the settings ask for."""
    world_from_body: Quaternion
    near_lock: bool
    """It lies within the band around a pole."""
    lock_distance_rad: float
    lock_error_rad: float
    sample: Sample
    rotations: FixedRotations
    """What was applied to the sample."""
    settings: Settings


class LockStatus(NamedTuple):
    """What gimbal lock has done to the angles."""

    swings: int = 0
    flipped: bool = False
    """An upright body reads 180, 180."""
    was_flipped: bool = False
    advice: str = ""
    """Names a sequence that suits every pose so far, or says that there is none."""


@dataclass(frozen=True)
class Status:
    """How a stream has fared so far."""

    settings: Settings
    latest: Record | None = None
    tracked: int = 0
    skipped: Counter[Skip] = field(default_factory=Counter)
    jumps: int = 0
    rewinds: int = 0
    near_lock_ns: int = 0
    lock: LockStatus = field(default_factory=LockStatus)
    fault: str = ""
    """What is wrong with the samples that are being tracked, and its cure."""
    notes: dict[str, str] = field(default_factory=dict)

    @property
    def received(self) -> int:
        """How many samples have come, usable or not."""
        return self.tracked + self.skipped.total()
