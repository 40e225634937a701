"""The reframe step: from what the sensors read to what the user wants to measure."""

from rot_bridge.advice import Advice, Cure, Named
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skipped
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, inverse, product
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.corrections import FixedRotations, Zero, ZeroTimer
from rot_bridge.stream.intake import name_of
from rot_bridge.stream.record import Context
from rot_bridge.stream.timing import RecordedClock
from rot_bridge.tf.tree import NoRouteError, Route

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


class Reframer:
    """Owns the mounts and the zero of a body, and of its reference if it has one."""

    def __init__(self, body: SensorFrames, reference: SensorFrames | None, will_zero: bool) -> None:
        self.body, self._reference = body, reference
        self.needs_mounts = body.needs_mount or bool(reference and reference.needs_mount)
        self.zero_timer = ZeroTimer() if will_zero else None
        """Runs until the ``zero`` setting has been carried out, or overtaken by a request."""
        self.is_zeroed = False
        self._readings: tuple[Quaternion, Quaternion | None] | None = None

    @property
    def has_pose(self) -> bool:
        return self._readings is not None

    def look_up_mounts(
        self, sample: Sample, of_reference: Sample, stamp_ns: int, max_gap_ns: int
    ) -> None:
        """Take the mounts that come from TF. Raises NoRouteError if one is not there."""
        self.body.look_up_mount(sample, stamp_ns, max_gap_ns)
        if self._reference:
            self._reference.look_up_mount(of_reference, stamp_ns, max_gap_ns)

    def apply(
        self, reading: Quaternion, of_reference: Quaternion | None
    ) -> tuple[Quaternion, Quaternion | None]:
        """Return the body's attitude; and for a pair, that of the reference that it is seen from.

        Fixed rotations commute with slerp, so the reference may be reframed after the join.
        """
        self._readings, rotations = (reading, of_reference), self.body.rotations
        attitude = reading if rotations.changes_nothing else rotations.apply(reading)
        if not (of_reference and self._reference):
            return attitude, None
        seen_from = self._reference.rotations.apply(of_reference)
        return product(inverse(seen_from), attitude), seen_from

    def zero(self, mode: str) -> Advice:
        """Take the latest pose as zero, and say how to make that permanent."""
        attitude, seen_from = self.apply(*self._readings) if self._readings else (IDENTITY, None)
        sides = [(self.body, attitude)]
        if self._reference and seen_from and mode != "joint":
            sides = [(self.body, product(seen_from, attitude)), (self._reference, seen_from)]
        for side, pose in sides:
            side.zero(mode, pose)
        own, *others = (side.permanent_values() for side, _ in sides)
        self.is_zeroed, self.zero_timer = mode != "none", None
        replaces_tf = any(side.replaces_mount_from_tf for side, _ in sides)
        text = (
            f"zeroed ({mode}); to start this way, set ",
            Cure(own, of_reference=others[0] if others else {}),
            " (in place of mount_from_tf)" if replaces_tf else "",
        )
        return Advice("zeroed", text)
