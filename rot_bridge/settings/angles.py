"""How a rotation is written as angles."""

from dataclasses import dataclass
from functools import cached_property
from math import pi

from rot_bridge.rotation.sequence import SPELLINGS, find_sequence
from rot_bridge.settings.kinds import BOOLEAN, Kind, choice, number
from rot_bridge.settings.schema import Group, Scope, setting


def _sequence_name(value: object) -> str | None:
    sequence = find_sequence(value)
    return sequence.name if sequence else None


@dataclass(frozen=True)
class AngleSettings(Group):
    """What the tracker needs to know, and when to unflip it."""

    title = "Angles"

    sequence: str = setting(
        "rpy",
        Kind(f"{SPELLINGS}, with no axis twice in a row", _sequence_name),
        "The Euler sequence: which axes the three angles turn about. The angles come out in "
        "this order, so rpy has roll first and ypr has yaw first.",
        live=True,
        restarts=True,
    )
    degrees: bool = setting(False, BOOLEAN, "Give angles in degrees, not radians.", live=True)
    continuity: str = setting(
        "continuous",
        choice("continuous", "smooth", "unwrapped", "principal"),
        "Which jumps to remove from the angles. continuous: those at 180 degrees and at gimbal "
        "lock. smooth: the same, and a calmer plot near gimbal lock, for up to 5 degrees of "
        "error. unwrapped: only those at 180 degrees. principal: none, as with tf2's getRPY.",
        live=True,
        restarts=True,
    )
    lock_tolerance_deg: float = setting(
        0.5,
        number(90),
        "How many degrees the angles may be off near gimbal lock, so that noise does not swing "
        "them. With 0 they are always exact.",
        live=True,
    )
    lock_band_deg: float = setting(
        5.0,
        number(90),
        "Within this many degrees of gimbal lock, one angle is held still: see lock_hold.",
        live=True,
    )
    lock_hold: str = setting(
        "body",
        choice("body", "world"),
        "Which angle is held still near gimbal lock. body: the one about the body's axis (roll, "
        "in rpy). world: the one about the world's axis (yaw, in rpy).",
        live=True,
    )
    unflip_after_s: float = setting(
        0.0,
        number(),
        "After a tumble, a level body may read a roll and pitch of 180 or 360 degrees. Once it "
        "has rested upright for this many seconds, they jump back to near 0. 0 turns this off.",
        live=True,
        scope=Scope.NODE_AND_LOG,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tolerance_deg > self.band_deg:
            raise ValueError(
                f"lock_tolerance_deg ({self.lock_tolerance_deg:g}) must not exceed lock_band_deg "
                f"({self.lock_band_deg:g}): lower the tolerance or widen the band"
            )

    @cached_property
    def tolerance_deg(self) -> float:
        """The lock tolerance in force."""
        return 5.0 if self.continuity == "smooth" else self.lock_tolerance_deg

    @property
    def band_deg(self) -> float:
        """The lock band in force."""
        return 20.0 if self.continuity == "smooth" else self.lock_band_deg

    @property
    def unit(self) -> str:
        """The symbol of the angles' unit."""
        return "deg" if self.degrees else "rad"

    @cached_property
    def scale(self) -> float:
        """What turns radians into the angles' unit."""
        return 180.0 / pi if self.degrees else 1.0
