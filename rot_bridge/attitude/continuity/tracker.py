"""Quaternions in, continuous Euler angles out. This runs for every sample, on plain floats."""

from math import pi, remainder, tau
from typing import NamedTuple

from rot_bridge.attitude.continuity.hold import Hold
from rot_bridge.attitude.continuity.jumps import JUMP_CLOSENESS, Departure, closeness, find_return
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_NEARBY_RAD = pi / 4
"""Two samples this near to a third are no jump apart, and on the same Euler solution."""


class Shortcut(NamedTuple):
    """How the angles differed from the principal ones, at the last sample worked out in full.

    Most samples lie near that one, and so differ in the same way.
    """

    body: float
    middle: float
    world: float
    body_shift: float
    middle_shift: float
    world_shift: float
    middle_sign: float


class Tracker:
    """The state of one stream's angles. The lock attributes describe the latest sample."""

    def __init__(self, settings: AngleSettings) -> None:
        self.lock_distance_rad = pi / 2
        self.lock_error_rad = 0.0
        self.jumps = 0
        self._samples = 0
        self._quaternion = IDENTITY
        self._last: Triple | None = None  # About the body, middle and world axes, in radians.
        self._departures: list[Departure] = []
        self._shortcut: Shortcut | None = None
        self.configure(settings)

    def configure(self, settings: AngleSettings) -> None:
        """Adopt new settings. The caller must ``reset`` if the angles change their meaning."""
        self._sequence, self._continuity = SEQUENCES[settings.sequence], settings.continuity
        self._hold = Hold(self._sequence, settings)
        self._scale = settings.scale
        self.band_rad = self._hold.band_rad

    def reset(self) -> None:
        """Forget the past, so that the next sample gives its principal angles."""
        self._last = None
        self._departures.clear()
        self._shortcut = None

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
        self._quaternion = quaternion
        self.lock_distance_rad = distance
        self._samples += 1
        scale = self._scale
        if self._sequence.rotating:
            return world * scale, middle * scale, body * scale
        return body * scale, middle * scale, world * scale

    def _follow(self, quaternion: Quaternion, principal: Triple, distance: float) -> Triple:
        """Of all the triples that describe this rotation, return the one that continues best."""
        last, jumped = self._continue_from(quaternion, principal)
        continuity = self._continuity
        near_lock = distance < self.band_rad
        angles, self.lock_error_rad, sign = principal, 0.0, 1.0
        if continuity == "continuous" and not jumped:
            if near_lock:
                angles, self.lock_error_rad = self._hold.apply(principal, distance, last)
            # The other solution: both outer angles a half turn on, the middle one mirrored.
            other = angles[0] + pi, 2.0 * self._sequence.poles[0] - angles[1], angles[2] + pi
            if _apart(other, last) < _apart(angles, last):
                angles, sign = other, -1.0

        body, middle, world = angles
        if continuity == "continuous":
            middle = _unwrap(middle, last[1])
        if continuity != "principal":
            body, world = _unwrap(body, last[0]), _unwrap(world, last[2])

        shifts = body - principal[0], middle - sign * principal[1], world - principal[2]
        self._shortcut = (
            None if near_lock or self._departures else Shortcut(*principal, *shifts, sign)
        )
        return body, middle, world

    def _continue_from(self, quaternion: Quaternion, principal: Triple) -> tuple[Triple, bool]:
        """Return the angles to stay near, and whether no path leads from them to this sample."""
        if self._last is None:
            return principal, True
        to_last = closeness(quaternion, self._quaternion)
        jumped = to_last < JUMP_CLOSENESS
        self.jumps += jumped
        if self._departures and (
            home := find_return(self._departures, self._samples, quaternion, to_last)
        ):
            return home.angles, False
        if jumped:
            self._departures.append(Departure(self._samples, self._quaternion, self._last))
        return self._last, jumped


def _apart(first: Triple, second: Triple) -> float:
    """Sum the differences of two triples, whole turns aside."""
    (a, b, c), (x, y, z) = first, second
    return abs(remainder(a - x, tau)) + abs(remainder(b - y, tau)) + abs(remainder(c - z, tau))


def _unwrap(angle: float, near: float) -> float:
    """Add whole turns to the exact angle afresh, so that no error accumulates."""
    return angle + tau * ((near - angle + pi) // tau)
