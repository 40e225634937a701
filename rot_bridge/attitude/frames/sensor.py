"""One sensor's fixed rotations, as its zero and its mount from TF change them."""

from rot_bridge.attitude.context import Context
from rot_bridge.attitude.frames.fixed_rotations import FixedRotations
from rot_bridge.attitude.frames.zero import Zero
from rot_bridge.attitude.relative.frame_filter import name_of
from rot_bridge.attitude.relative.tree import NoRouteError, Route
from rot_bridge.attitude.timing.clock import RecordedClock
from rot_bridge.messages.sample import Sample, Skipped
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.advice import Named
from rot_bridge.settings.stream import Settings

_WORLD_FRAMES = ("earth", "map", "odom", "world")  # REP 105's, and the simulators'.


class SensorFrames:
    """With no ``context``, it has no TF."""

    def __init__(self, settings: Settings, context: Context | None = None) -> None:
        self._settings, self._zero = settings, Zero()
        self._context = context or Context(RecordedClock())
        self._tree = self._context.tree if settings.mount_from_tf else None
        self._mount: Quaternion | None = None
        self._mount_found_for: tuple[int, bytes] | None = None
        self.rotations = FixedRotations(settings, self._zero)

    @property
    def needs_mount(self) -> bool:
        """Whether its mount comes from TF."""
        return self._tree is not None

    def look_up_mount(self, sample: Sample, stamp_ns: int, max_gap_ns: int) -> None:
        """Take the frame's mount at that time, if it comes from TF. Raises NoRouteError."""
        tree, frame = self._tree, sample.frame
        if tree is None or self._mount_found_for == (tree.version, frame):
            return
        if not frame:
            raise NoRouteError(
                "the messages name no frame: use ", Named("mount_rpy_deg"), " instead"
            )
        route = tree.route(name_of(frame), self._settings.mount_from_tf)
        _refuse_own_motion(sample, route)
        for advice in route.bad_norms("tf norm"):
            self._context.adviser.say(advice)
        self._mount_found_for = None if route.moving else (tree.version, frame)
        # A fixed mount that is published on /tf is not waited for, and may have any clock.
        is_fixed = all(edge.history.stands_still for edge in route.moving)
        mount = route.rotation(None if is_fixed else stamp_ns, max_gap_ns)
        if isinstance(mount, Skipped):
            raise NoRouteError.of(mount.advice)
        if mount != self._mount:
            self._mount = mount
            self.rotations = FixedRotations(self._settings, self._zero, mount)

    def zero(self, mode: str, pose: Quaternion) -> None:
        """Make a pose, as it reads now, the zero. That adds to any earlier one."""
        self._zero = self._zero.then(mode, pose, self._settings.output_axes)
        self.rotations = FixedRotations(self._settings, self._zero, self._mount)

    @property
    def replaces_mount_from_tf(self) -> bool:
        """Whether the zero has turned the body away from the frame that TF gave."""
        return bool(self._settings.mount_from_tf) and not self.rotations.is_of_tf_body

    def permanent_values(self) -> dict[str, object]:
        """Return the parameters that give the present zero at every start."""
        values: dict[str, object] = {**self.rotations.as_settings()}
        if self.rotations.is_of_tf_body:
            del values["mount_rpy_deg"]
        if self._settings.zero != "none":
            values["zero"] = "none"
        return values


def _refuse_own_motion(sample: Sample, route: Route) -> None:
    """A header may name the world. The way from there to the body is no mount, but its pose."""
    frame = name_of(sample.frame)
    names_sensor = sample.child_frame_id or (
        sample.is_imu and frame.rpartition("/")[2] not in _WORLD_FRAMES
    )
    if not names_sensor and not all(edge.static for edge in route.from_reference):
        raise NoRouteError(
            f"the messages name no frame but the world's ({route.reference} moves in {frame}), so "
            "their mount cannot come from TF: ",
            ("leave out ", Named("mount_from_tf"), " for this input"),
            (", or use ", Named("mount_rpy_deg")),
        )
