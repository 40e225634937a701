"""The reframe step: from what the sensor reads to what the user wants to measure from."""

from collections.abc import Callable

from rot_bridge.attitude.frames.fixed_rotations import FixedRotations
from rot_bridge.attitude.frames.zero import Zero
from rot_bridge.attitude.relative.frame_filter import name_of
from rot_bridge.attitude.relative.tree import NoRouteError, TfTree
from rot_bridge.rotation.axes import parse_axes
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.frames import FrameSettings


class Reframer:
    """Keeps the fixed rotations of one sensor, with its zero and any mount from TF."""

    def __init__(
        self, settings: FrameSettings, tree: TfTree | None = None, prefix: Callable[[], str] = str
    ) -> None:
        self._settings, self._prefix, self._zero = settings, prefix, Zero()
        self._tree = tree if settings.mount_from_tf else None
        self._mount: Quaternion | None = None
        self._mount_found_for: tuple[int, bytes] | None = None
        self.rotations = FixedRotations(settings, self._zero)

    def update_mount(self, frame: bytes) -> None:
        """Look up the latest mount of this frame, if asked to. Raises NoRouteError."""
        tree = self._tree
        if tree is None or self._mount_found_for == (tree.version, frame):
            return
        if not frame:
            raise NoRouteError("the messages name no frame: use mount_rpy_deg instead")
        route = tree.route(name_of(frame), self._settings.mount_from_tf)
        self._mount_found_for = None if route.moving else (tree.version, frame)
        if (mount := route.rotation()) != self._mount:
            self._mount = mount
            self.rotations = FixedRotations(self._settings, self._zero, mount)

    def zero(self, mode: str, reading: Quaternion) -> None:
        """Make this reading of the sensor the zero, on top of any earlier one."""
        axes = parse_axes(self._settings.output_frames)
        self._zero = self._zero.then(mode, self.rotations.apply(reading), axes)
        self.rotations = FixedRotations(self._settings, self._zero, self._mount)

    def permanent_values(self) -> str:
        """Return the parameter values that give the present zero at every start."""
        values = {
            name: f"[{','.join(map(_decimal, angles))}]"
            for name, angles in self.rotations.as_settings().items()
        }
        if self.rotations.is_of_tf_body:
            del values["mount_rpy_deg"]
        if self._settings.zero != "none":
            values["zero"] = "none"
        text = " ".join(f"{self._prefix()}{name}:={value}" for name, value in values.items())
        replaces_tf = self._settings.mount_from_tf and not self.rotations.is_of_tf_body
        return f"{text} (in place of mount_from_tf)" if replaces_tf else text


def _decimal(angle_deg: float) -> str:
    """Always with a point and no exponent, since ROS refuses a list that mixes 1 and 1.5."""
    text = f"{round(angle_deg, 6) + 0.0:f}".rstrip("0")
    return text + "0" if text.endswith(".") else text
