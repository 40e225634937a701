"""What the angles are measured against."""

from dataclasses import dataclass
from functools import partial

from rot_bridge.rotation.axes import SPELLINGS, Axes, parse_axes
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.kinds import BOOLEAN, FRAME_NAME, TRIPLE, Kind, choice, number
from rot_bridge.settings.schema import Group, Scope, setting

ROS_AXES = "enu_flu"
ZERO_MODES = choice("none", "heading", "level", "both", "pose", "joint")


def _axes_name(value: object) -> str:
    name = str(value).lower()
    if name != "auto":
        parse_axes(name)
    return name


_AXES = Kind(f"auto, {SPELLINGS}", _axes_name)
_frame_setting = partial(setting, live=True, restarts=True)


@dataclass(frozen=True)
class FrameSettings(Group):
    """The fixed rotations between what a sensor reads and what is given out, in their order."""

    title = "Frames"

    invert: bool = _frame_setting(
        False,
        BOOLEAN,
        "Invert the input, for a source that gives the world's orientation as seen from the "
        "sensor, as x-io's devices do.",
    )
    input_frames: str = _frame_setting(
        "auto",
        _AXES,
        "Where the input's axes point. auto: ROS's, unless the source is PX4, or an Imu whose "
        "frame ends in _ned, _optical or _optical_frame.",
    )
    output_frames: str = _frame_setting(
        "auto",
        _AXES,
        "Where the output's axes point. auto: the input's, if input_frames is auto too; otherwise "
        "ROS's.",
    )
    mount_rpy_deg: Triple = _frame_setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "How the sensor is mounted on the body: its roll, pitch and yaw in degrees, as in a URDF "
        "joint, about the axes of input_frames. 180,0,0 is upside down.",
    )
    mount_from_tf: str = _frame_setting(
        "",
        FRAME_NAME,
        "Take the sensor's mount from TF, and give the orientation of this frame, such as "
        "base_link.",
        scope=Scope.NODE_AND_LOG,
    )
    declination_deg: float = _frame_setting(
        0.0,
        number(180, least=-180),
        "The magnetic declination: how many degrees east of true north the sensor's north is.",
    )
    world_rpy_deg: Triple = _frame_setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "Measure from axes that are turned by this roll, pitch and yaw, in degrees, from the "
        "world axes of output_frames. With 0,0,90 a yaw of 90 reads 0.",
    )
    zero: str = _frame_setting(
        "none",
        ZERO_MODES,
        "Make the first pose read zero. none: do not. heading: zero its yaw. level: zero its roll "
        "and pitch, as for a crooked mount. both: heading and level together. pose: measure from "
        "its axes, even if they are tilted. joint: zero all three by changing only the mount, for "
        "use with a reference topic.",
    )
    zero_after_s: float = setting(
        0.0,
        number(),
        "Zero this many seconds after the first usable sample, to let the IMU's filter settle.",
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
        if self.mount_from_tf and self.input_axes.left_handed:
            raise ValueError(
                f"input_frames {self.input_frames} is left-handed, which no TF frame is: use "
                "mount_rpy_deg in place of mount_from_tf"
            )

    @property
    def input_axes(self) -> Axes:
        """Until a sample has said otherwise, ``auto`` stands for ROS's."""
        return parse_axes(self.input_frames.replace("auto", ROS_AXES))

    @property
    def output_axes(self) -> Axes:
        return parse_axes(self.output_frames.replace("auto", ROS_AXES))

    @property
    def has_mount(self) -> bool:
        return bool(self.mount_from_tf) or any(self.mount_rpy_deg)

    def describe_frames(self) -> str:
        """Say what is assumed of the input, and what is done to it."""
        changes = [
            name if each.kind is BOOLEAN else f"{name} {getattr(self, name)}"
            for name, each in FrameSettings.definitions().items()
            if each.kind is not _AXES and getattr(self, name) != each.default
        ]
        read = [] if self.input_frames == "auto" else [f"read as {self.input_frames}"]
        output = self.output_frames.replace("auto", ROS_AXES if read else "its own axes")
        return ", ".join([*read, *changes, f"given in {output}"])
