"""What a stream gives out, and what it needs from its surroundings: a node or a recording."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rot_bridge.advice import Adviser, Tell
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.tally import OnSkip
from rot_bridge.rotation.maths import Array, Mask
from rot_bridge.rotation.quaternion import Quaternion, Triple, product
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.corrections import FixedRotations
from rot_bridge.stream.timing import Clock
from rot_bridge.tf.tree import TfTree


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
    is_due: bool = True
    """Otherwise ``max_rate_hz`` thins it out."""

    @property
    def enu_from_flu(self) -> Quaternion:
        """The body's own attitude, against true north and the true vertical."""
        own = (
            product(self.seen_from, self.world_from_body)
            if self.seen_from
            else self.world_from_body
        )
        return self.rotations.enu_from_flu(own)


class Stretch(NamedTuple):
    """What the records of a calm stretch would differ in, with a row for each."""

    angles: Array
    world_from_body: Array
    lock_distance_rad: Array
    near_lock: Mask
    is_due: Mask


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Context:
    """The time, TF, and whom to tell."""

    clock: Clock
    adviser: Adviser = field(default_factory=Adviser)
    inform: Tell = _ignore
    """Is told of what the stream has done as it was asked to, such as a zero."""
    on_skip: OnSkip = _ignore
    takes_all: bool = False
    """It is also given the records that are not due."""
    tree: TfTree | None = None
    """Needed for ``mount_from_tf``."""
