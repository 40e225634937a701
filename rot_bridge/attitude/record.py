"""What a stream gives out for each sample."""

from dataclasses import dataclass

from rot_bridge.attitude.frames.fixed_rotations import FixedRotations
from rot_bridge.messages.sample import Sample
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
    restarts: int
    """How often the turn count has started afresh. After a wild stamp, it falls back by one."""
    slopes: Triple | None = None
    """With ``rate_window_s``, the rates of the angles by the recent poses."""

    @property
    def enu_from_flu(self) -> Quaternion:
        """The body's own attitude, against true north and the true vertical."""
        own = (
            product(self.seen_from, self.world_from_body)
            if self.seen_from
            else self.world_from_body
        )
        return self.rotations.enu_from_flu(own)
