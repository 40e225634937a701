"""What the angles are measured against."""

from dataclasses import dataclass

from rot_bridge.rotation.axes import AXES
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.kinds import TRIPLE, choice
from rot_bridge.settings.schema import Group, setting

_FRAMES = choice(*AXES)


@dataclass(frozen=True)
class FrameSettings(Group):
    """The fixed rotations between what a sensor reads and what is given out."""

    title = "Frames"

    input_frames: str = setting(
        "enu_flu", _FRAMES, "The world axes and body axes of the input.", live=True, restarts=True
    )
    output_frames: str = setting(
        "enu_flu", _FRAMES, "The world axes and body axes of the angles.", live=True, restarts=True
    )
    mount_rpy_deg: Triple = setting(
        (0.0, 0.0, 0.0),
        TRIPLE,
        "The sensor's roll, pitch and yaw in the body, as in a URDF joint, in the input's axes.",
        live=True,
        restarts=True,
    )
