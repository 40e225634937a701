"""Every setting of one stream."""

from dataclasses import dataclass

from rot_bridge.rotation.sequence import SPELLINGS, parse_sequence
from rot_bridge.settings.schema import (
    BOOLEAN,
    TRIPLE,
    Checked,
    Kind,
    choice,
    number,
    setting,
    text,
)

_SEQUENCE = Kind(SPELLINGS, lambda value: parse_sequence(value).name)
_FRAMES = choice("enu_flu", "ned_frd", "nwu_flu")
_PATH_STEP = r"[A-Za-z]\w*(\[\d{1,9}\])?"


@dataclass(frozen=True)
class Settings(Checked):
    """How one stream of orientations becomes angles. Raises ValueError on a bad value."""

    sequence: str = setting(
        "rpy", _SEQUENCE, "The Euler sequence; angles are listed in its order.", live=True
    )
    degrees: bool = setting(False, BOOLEAN, "Give angles in degrees, not radians.", live=True)
    continuity: str = setting(
        "continuous",
        choice("continuous", "unwrapped", "principal"),
        "Remove the jumps at 180 degrees and at the pole, those at 180 degrees only, or none.",
        live=True,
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
        "Which outer angle is held: about the body's axis (roll) or the world's (yaw).",
        live=True,
    )
    input_frames: str = setting(
        "enu_flu", _FRAMES, "The world axes and body axes of the input.", live=True
    )
    output_frames: str = setting(
        "enu_flu", _FRAMES, "The world axes and body axes of the angles.", live=True
    )
    mount_rpy_deg: tuple[float, float, float] = setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "The sensor's roll, pitch and yaw in the body, as in a URDF joint, in the input's axes.",
        live=True,
    )
    max_rate_hz: float = setting(
        0.0,
        number(),
        "Thin the output to this rate, after every sample has been tracked; 0 keeps all.",
        live=True,
    )
    covariance_frame: str = setting(
        "world",
        choice("world", "body", "euler"),
        "Whose axes the input's orientation covariance is about; euler is its roll, pitch, yaw.",
    )
    stamp: str = setting(
        "header",
        choice("header", "receive"),
        "Keep the input's stamps, unless they are zero, or use the time of receipt for all.",
    )
    type: str = setting(
        "",
        text(r"\w+/(msg/)?\w+", "a message type such as sensor_msgs/msg/Imu"),
        "The input's type; discovered if empty.",
    )
    field: str = setting(
        "",
        text(rf"{_PATH_STEP}(\.{_PATH_STEP})*", "a path such as poses[1].orientation"),
        "Where the quaternion, or an array of four, is in the message; found by type if empty.",
    )
    field_order: str = setting(
        "xyzw", choice("xyzw", "wxyz"), "The order of four values that have no names."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lock_tolerance_deg > self.lock_band_deg:
            raise ValueError(
                f"lock_tolerance_deg ({self.lock_tolerance_deg:g}) must not exceed lock_band_deg "
                f"({self.lock_band_deg:g}): lower the tolerance or widen the band"
            )

    @property
    def unit(self) -> str:
        """The symbol of the angles' unit."""
        return "deg" if self.degrees else "rad"
