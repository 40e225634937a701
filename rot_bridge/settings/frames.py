"""What the angles are measured against."""

from dataclasses import dataclass
from functools import partial

from rot_bridge.rotation.axes import SPELLINGS, parse_axes
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.kinds import BOOLEAN, FRAME_NAME, TRIPLE, Kind, choice, number
from rot_bridge.settings.schema import Group, Scope, setting

ZERO_MODES = choice("none", "heading", "level", "both", "pose", "joint")


def _axes_name(value: object) -> str:
    name = str(value).lower()
    parse_axes(name)
    return name


_AXES = Kind(SPELLINGS, _axes_name)
_frame_setting = partial(setting, live=True, restarts=True)


@dataclass(frozen=True)
class FrameSettings(Group):
    """The fixed rotations between what a sensor reads and what is given out, in their order."""

    title = "Frames"

    invert: bool = _frame_setting(
        False,
        BOOLEAN,
        "The input is the world as seen from the sensor, as x-io's devices store it.",
    )
    input_frames: str = _frame_setting("enu_flu", _AXES, "The axes of the input.")
    output_frames: str = _frame_setting("enu_flu", _AXES, "The axes of the angles.")
    mount_rpy_deg: Triple = _frame_setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "The sensor's roll, pitch and yaw in the body, as in a URDF joint, in the input's axes.",
    )
    mount_from_tf: str = _frame_setting(
        "",
        FRAME_NAME,
        "The body's TF frame, such as base_link, in which the message's own frame is looked up.",
        scope=Scope.NODE_AND_LOG,
    )
    declination_deg: float = _frame_setting(
        0.0, number(180, least=-180), "Turns magnetic north into true north; east is positive."
    )
    world_rpy_deg: Triple = _frame_setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "The orientation of the axes to measure from, in the world of output_frames.",
    )
    zero: str = _frame_setting(
        "none",
        ZERO_MODES,
        "What to make of the first pose. heading: its yaw is 0. level: its roll and pitch are 0. "
        "both: all three are. pose: its axes are the ones to measure from. joint: all three are 0, "
        "by turning only the body's mount. none: nothing.",
    )
    zero_after_s: float = setting(
        0.0,
        number(),
        "Take that pose this long after the first usable sample, once a filter has settled.",
        live=True,
        scope=Scope.NODE_AND_LOG,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mount_from_tf and any(self.mount_rpy_deg):
            raise ValueError(
                f"mount_from_tf ({self.mount_from_tf}) and mount_rpy_deg {self.mount_rpy_deg} both "
                "give the mount: remove one"
            )
        if self.mount_from_tf and parse_axes(self.input_frames).left_handed:
            raise ValueError(
                f"input_frames {self.input_frames} is left-handed, which no TF frame is: use "
                "mount_rpy_deg in place of mount_from_tf"
            )

    def describe_frames(self) -> str:
        """Say what is assumed of the input, and what is done to it."""
        changes = [
            name if each.kind is BOOLEAN else f"{name} {getattr(self, name)}"
            for name, each in FrameSettings.definitions().items()
            if each.kind is not _AXES and getattr(self, name) != each.default
        ]
        return ", ".join(
            [f"read as {self.input_frames}", *changes, f"given in {self.output_frames}"]
        )
