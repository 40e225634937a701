"""The reframe step: changes of world axes, body axes and mounting."""

from math import radians

from rot_bridge.rotation.axes import AXES
from rot_bridge.rotation.quaternion import Quaternion, inverse
from rot_bridge.rotation.via_transforms3d import (
    matrix_from_quaternion,
    multiply,
    quaternion_from_euler,
)
from rot_bridge.settings.frames import FrameSettings


class Reframe:
    """From the sensor in the input's world to the body in the output's world."""

    def __init__(self, settings: FrameSettings) -> None:
        nwu_from_input, flu_from_input = AXES[settings.input_frames]
        nwu_from_output, flu_from_output = AXES[settings.output_frames]
        mount = quaternion_from_euler([radians(a) for a in settings.mount_rpy_deg], "sxyz")
        self._world_from_input = multiply(inverse(nwu_from_output), nwu_from_input)
        self._sensor_from_body = multiply(inverse(mount), inverse(flu_from_input), flu_from_output)
        self.body_from_sensor = matrix_from_quaternion(inverse(self._sensor_from_body))

    @classmethod
    def between(cls, settings: FrameSettings) -> "Reframe | None":
        """Return the change that the settings ask for, or None if they ask for none."""
        unchanged = settings.input_frames == settings.output_frames
        return None if unchanged and not any(settings.mount_rpy_deg) else cls(settings)

    def apply(self, input_from_sensor: Quaternion) -> Quaternion:
        """Return ``world_from_body``."""
        return multiply(self._world_from_input, input_from_sensor, self._sensor_from_body)
