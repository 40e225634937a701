"""The reframe step: from what the sensor reads to what the user wants to measure from."""

from rot_bridge.attitude.fixed_rotations import FixedRotations
from rot_bridge.attitude.zero import Zero
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.axes import parse_axes
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.frames import FrameSettings


class Reframer:
    """Keeps the fixed rotations of one sensor, and its zero."""

    def __init__(self, settings: FrameSettings) -> None:
        self.zero_pending = settings.zero != "none"
        """The ``zero`` setting has yet to be carried out."""
        self._settings, self._zero = settings, Zero()
        self._waited_ns = 0
        self.rotations = FixedRotations(settings, self._zero)

    def zero_is_due(self, step_ns: int, after_s: float) -> bool:
        """Count the time since the first sample, and say whether it has reached this much."""
        self._waited_ns += step_ns
        return self._waited_ns >= round(after_s * NS_PER_S)

    def zero(self, mode: str, reading: Quaternion) -> None:
        """Make this reading of the sensor the zero, on top of any earlier one."""
        axes = parse_axes(self._settings.output_frames)
        self._zero = self._zero.then(mode, self.rotations.apply(reading), axes)
        self.rotations = FixedRotations(self._settings, self._zero)
        self.zero_pending = False

    def permanent_values(self, prefix: str = "") -> str:
        """Return the parameter values that give the present zero at every start."""
        values = {
            name: f"[{','.join(map(_decimal, angles))}]"
            for name, angles in self.rotations.as_settings().items()
        }
        if self._settings.zero != "none":
            values["zero"] = "none"
        return " ".join(f"{prefix}{name}:={value}" for name, value in values.items())


def _decimal(angle_deg: float) -> str:
    """Always with a point and no exponent, since ROS refuses a list that mixes 1 and 1.5."""
    text = f"{round(angle_deg, 6) + 0.0:f}".rstrip("0")
    return text + "0" if text.endswith(".") else text
