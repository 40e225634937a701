"""What a stream gives out: a record for each sample, and its status on request."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from rot_bridge.attitude.frames.fixed_rotations import FixedRotations
from rot_bridge.attitude.watch.lock import LockStatus
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.rotation.quaternion import Quaternion, Triple, product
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
    seen_from: Quaternion | None
    """For a pair, the reference's attitude, which ``world_from_body`` is relative to."""
    settings: Settings
    lane: int
    """Numbers the frames that share the stream, from 0."""

    @property
    def enu_from_flu(self) -> Quaternion:
        """The body's own attitude, against true north and the true vertical."""
        own = (
            product(self.seen_from, self.world_from_body)
            if self.seen_from
            else self.world_from_body
        )
        return self.rotations.enu_from_flu(own)


class LaneStatus(NamedTuple):
    """One frame's share of a ``Status``."""

    latest: Record | None
    tracked: int
    jumps: int
    rewinds: int
    near_lock_ns: int
    lock: LockStatus
    fault: str


@dataclass(frozen=True)
class Status:
    """How a stream has fared so far."""

    settings: Settings
    latest: Record | None = None
    tracked: int = 0
    skipped: Counter[Skip] = field(default_factory=Counter)
    skip_advice: dict[Skip, str] = field(default_factory=dict)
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
