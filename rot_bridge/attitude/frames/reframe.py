"""The reframe step: from what the sensors read to what the user wants to measure."""

from rot_bridge.attitude.frames.sensor import SensorFrames
from rot_bridge.attitude.frames.zero import ZeroTimer
from rot_bridge.messages.sample import Sample
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, inverse, product
from rot_bridge.settings.advice import Advice, Cure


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
        """Whether there is a pose to take as zero."""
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
