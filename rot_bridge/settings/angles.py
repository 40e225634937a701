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
        "The Euler sequence; angles are listed in its order.",
        live=True,
        restarts=True,
    )
    degrees: bool = setting(False, BOOLEAN, "Give angles in degrees, not radians.", live=True)
    continuity: str = setting(
        "continuous",
        choice("continuous", "smooth", "unwrapped", "principal"),
        "continuous: no jumps at 180 degrees or at the pole. smooth: the same, and a calmer plot "
        "near the pole, for up to 5 degrees of error. unwrapped: no jumps at 180 degrees. "
        "principal: the textbook's angles, with all their jumps.",
        live=True,
        restarts=True,
    )
    lock_tolerance_deg: float = setting(
        0.5,
        number(90),
        "The error allowed at gimbal lock to keep the angles still; 0 is exact everywhere.",
        live=True,
    )
    lock_band_deg: float = setting(
        5.0, number(90), "How near the pole an outer angle is held.", live=True
    )
    lock_hold: str = setting(
        "body",
        choice("body", "world"),
        "Which outer angle is held near the pole. body: the one about the body's axis (roll). "
        "world: the one about the world's axis (yaw).",
        live=True,
    )
    unflip_after_s: float = setting(
        0.0,
        number(),
        "After a tumble, an upright body may read (180, 180, ...), or whole turns of roll or "
        "pitch. Once it has rested this long, step to the principal roll and pitch; 0 never does.",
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
