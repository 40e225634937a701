"""What a stream gives out: a record for each sample, and its status on request."""

from collections import Counter
from dataclasses import dataclass, field

from rot_bridge.attitude.reframe import Reframe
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
    reframe: Reframe | None
    """What was applied to the sample, if anything."""
    settings: Settings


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
    fault: str = ""
    """What is wrong with the samples that are being tracked, and its cure."""
    notes: dict[str, str] = field(default_factory=dict)

    @property
    def received(self) -> int:
        """How many samples have come, usable or not."""
        return self.tracked + self.skipped.total()
