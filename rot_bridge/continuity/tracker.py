"""Quaternions in, continuous Euler angles out. This runs for every sample, on plain floats."""

from math import copysign, cos, pi, radians, remainder, tau

from rot_bridge.continuity.hold import Hold
from rot_bridge.continuity.jumps import LARGE_STEP_CLOSENESS, JumpMemory
from rot_bridge.continuity.smooth import SmoothHold
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, Triple, closeness
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.stream import Settings

_NEARBY_RAD = pi / 4
"""Two samples this near to a third are no large step apart, and on the same Euler solution."""

_UPSIDE_DOWN_COSINE = cos(radians(120))
"""Not 90, since a body that leans straight sideways off the pole reads that, give or take noise."""
UPRIGHT_COSINE = cos(radians(60))


class Tracker:
    """The state of one stream's angles. The lock attributes describe the latest sample.

    Inside, a triple is about the body, middle and world axes, in radians.
    """

    def __init__(self, settings: Settings) -> None:
        self.lock_distance_rad = pi / 2
        self.lock_error_rad = 0.0
        self._samples = 0
        self._older = self._old = self._previous = IDENTITY
        self._last: Triple | None = None
        # Most samples lie near the last one that was worked out in full, and so differ from their
        # principal angles as it did. update() names the parts; a NamedTuple unpacks too slowly.
        self._shortcut: tuple[float, ...] | None = None
        self._started_near_lock = False  # And has not left the band since.
        self._memory = JumpMemory()
        self.configure(settings)

    @property
    def jumps(self) -> int:
        """How many samples were given as jumps."""
        return self._memory.jumps

    @property
    def attitude(self) -> Quaternion:
        """The latest sample."""
        return self._previous

    @property
    def is_settled(self) -> bool:
        """Whether it is clear of the pole and of any jump, and so can miss calm samples."""
        return self._shortcut is not None and self._memory.is_over(self._samples)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings. The caller must ``reset`` if the angles change their meaning."""
        self._sequence, self._scale = SEQUENCES[settings.sequence], settings.scale
        self._passes_poles = settings.continuity in ("continuous", "smooth")
        self._counts_turns = settings.continuity != "principal"
        hold = SmoothHold if settings.continuity == "smooth" else Hold
        self._hold = hold(self._sequence, settings)
        self.band_rad = self._hold.band_rad

    def reset(self) -> None:
        """Forget the past, so that the next sample is a first one."""
        self._last = self._shortcut = None
        self._memory.clear()
        self._hold.let_go()

    def unflip(self, vertical: int) -> bool:
        """If the body is upright, go on from tilts near 0. Say whether that changes the angles."""
        upright = self._last and upright_solution(self._last, self._sequence, vertical)
        if upright is None or upright == self._last:
            return False
        self._last, self._shortcut = upright, None
        self._hold.let_go()
        return True

    def glide(self, quaternion: Quaternion, change: Triple) -> None:
        """Miss the calm samples before this one, over which the principal angles change so much."""
        if not (self._last and self._shortcut):
            raise RuntimeError("only a settled tracker can miss samples")
        body, middle, world = change[::-1] if self._sequence.rotating else change
        sign, last = self._shortcut[-1], self._last
        self._last, self._shortcut = (
            (last[0] + body, last[1] + sign * middle, last[2] + world),
            None,
        )
        if quaternion != self._previous:
            self._older, self._old, self._previous = self._old, self._previous, quaternion

    def update(self, quaternion: Quaternion) -> Triple:
        """Return the angles of the next unit quaternion, in the sequence's order."""
        body, middle, world, distance = decompose(quaternion, self._sequence)

        angles = None
        if self._shortcut is not None and distance >= self.band_rad:
            body_0, middle_0, world_0, body_shift, middle_shift, world_shift, sign = self._shortcut
            if abs(body - body_0) + abs(middle - middle_0) + abs(world - world_0) < _NEARBY_RAD:
                angles = body + body_shift, sign * middle + middle_shift, world + world_shift
        if angles is None:
            angles = self._follow(quaternion, (body, middle, world), distance)

        self._last = body, middle, world = angles
        if quaternion != self._previous:  # Some drivers repeat a value, which hides no step.
            self._older, self._old, self._previous = self._old, self._previous, quaternion
        elif self._memory.returned_at == self._samples - 1:  # At rest, after a glitch.
            self._older = self._old = quaternion
        self.lock_distance_rad = distance
        self._samples += 1
        scale = self._scale
        if self._sequence.rotating:
            return world * scale, middle * scale, body * scale
        return body * scale, middle * scale, world * scale

    def _follow(self, quaternion: Quaternion, principal: Triple, distance: float) -> Triple:
        """Work out the angles in full."""
        if self._last is None:
            return self._start(quaternion, principal, distance)
        last, broken = self._last, False
        follows_jump = self._memory.just_jumped and quaternion != self._previous
        if follows_jump or closeness(quaternion, self._previous) < LARGE_STEP_CLOSENESS:
            attitudes = self._older, self._old, self._previous, quaternion
            last, via, broken = self._memory.route(self._samples, attitudes, last)
            for each in via:
                body, middle, world, off_pole = decompose(each, self._sequence)
                last = self._nearest((body, middle, world), off_pole, last, broken=False)[0]
        angles, sign = self._nearest(principal, distance, last, broken)

        self._shortcut = None
        if distance >= self.band_rad and not self._memory.just_jumped:
            if self._started_near_lock and sign < 0 and cos(angles[0]) < _UPSIDE_DOWN_COSINE:
                # The start was a guess, and it would leave an upright body reading 180, 180.
                angles, sign = other_solution(angles, self._sequence), 1.0
            self._started_near_lock = False
            body, middle, world = angles
            shifts = body - principal[0], middle - sign * principal[1], world - principal[2]
            self._shortcut = (*principal, *shifts, sign)
        return angles

    def _start(self, quaternion: Quaternion, principal: Triple, distance: float) -> Triple:
        """Give the principal angles; but on a pole, where noise decides those, hold one at 0."""
        self._older = self._old = self._previous = quaternion
        self._started_near_lock = self._passes_poles and distance < self.band_rad
        self.lock_error_rad = 0.0
        if not (self._started_near_lock and distance <= self._hold.tolerance_rad):
            return principal
        (body, middle, world), self.lock_error_rad = self._hold.apply(
            principal, distance, (0, 0, 0)
        )
        return remainder(body, tau), middle, remainder(world, tau)

    def _nearest(
        self, principal: Triple, distance: float, last: Triple, broken: bool
    ) -> tuple[Triple, float]:
        """Of all the triples that describe a rotation, return the one that continues best.

        The sign that comes with it is -1 for the other solution.
        """
        angles, self.lock_error_rad, sign = principal, 0.0, 1.0
        if broken or distance >= self.band_rad:
            self._hold.let_go()
        elif self._passes_poles:
            angles, self.lock_error_rad = self._hold.apply(principal, distance, last)

        body, middle, world = angles
        last_body, last_middle, last_world = last
        if self._passes_poles and not broken:
            # The other solution has both outer angles a half turn on, and the middle one mirrored.
            mirrored = 2.0 * self._sequence.poles[0] - middle
            outer = abs(remainder(body - last_body, tau)) + abs(remainder(world - last_world, tau))
            apart = outer + abs(remainder(middle - last_middle, tau))
            other_apart = tau - outer + abs(remainder(mirrored - last_middle, tau))
            if other_apart < apart:
                body, middle, world, sign = body + pi, mirrored, world + pi, -1.0

        if self._passes_poles:
            middle = _unwrap(middle, last_middle)
        if self._counts_turns:
            body, world = _unwrap(body, last_body), _unwrap(world, last_world)
        return (body, middle, world), sign


def _unwrap(angle: float, near: float) -> float:
    """Add whole turns to the exact angle afresh, so that no error accumulates."""
    return angle + tau * ((near - angle + pi) // tau)


def other_solution(angles: Triple, sequence: EulerSequence) -> Triple:
    """Take half a turn off both outer angles, and mirror the middle one in the nearest pole."""
    body, middle, world = angles
    to_pole = remainder(sequence.poles[0] - middle, pi)
    return body - copysign(pi, body), middle + 2.0 * to_pole, world - copysign(pi, world)


def upright_solution(angles: Triple, sequence: EulerSequence, vertical: int) -> Triple | None:
    """Return the triple whose two tilts are near 0, or None if the body is not upright.

    The tilts are the angles that are not about the vertical axis. The other one keeps its turns.
    """
    if sequence.proper:  # With one axis used twice, there are no two tilts.
        return None
    turn = (sequence.body_axis, sequence.middle_axis, sequence.world_axis).index(vertical)
    for triple in (angles, other_solution(angles, sequence)):
        if cos(triple[turn - 1]) > UPRIGHT_COSINE and cos(triple[turn - 2]) > UPRIGHT_COSINE:
            body, middle, world = (
                angle if index == turn else remainder(angle, tau)
                for index, angle in enumerate(triple)
            )
            return body, middle, world
    return None
