"""The hold that keeps the outer angles still near gimbal lock.

At a pole only the sum or the difference of the outer angles is defined, so noise swings each of
them freely. Near it we keep one where it was, let the other carry the whole turn, and accept a
small error in return. docs/continuity.md has the pictures.

At a distance d from the pole, a held angle that is g from its exact value misses the true rotation
by 2 asin(sin(d/2) |sin g|). The error that is allowed shrinks to zero at the edge of the band.
"""

from math import asin, atan2, copysign, cos, pi, radians, remainder, sin

from rot_bridge.rotation.euler import EXACT_LOCK_RAD
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import EulerSequence
from rot_bridge.settings.stream import Settings


class Hold:
    """Chooses among the triples that lie within the tolerance of a rotation near a pole."""

    def __init__(self, sequence: EulerSequence, settings: Settings) -> None:
        self.band_rad = max(radians(settings.band_deg), EXACT_LOCK_RAD)
        self.tolerance_rad = radians(settings.tolerance_deg)
        self._held = 0 if settings.lock_hold == "body" else 2
        self._poles = sequence.poles
        self._handedness = sequence.handedness

    def apply(self, exact: Triple, distance: float, last: Triple) -> tuple[Triple, float]:
        """Return the (body, middle, world) angles, up to whole turns, and their error in radians.

        ``exact`` are the principal angles, ``distance`` from the pole; ``last`` were given before.
        """
        body, middle, world = exact
        gap = exact[self._held] - self._wanted(exact, distance, last)
        # A gap of a half turn costs nothing: that is the other Euler solution.
        slack = remainder(gap, pi)
        allowed = self._allowed_slack(slack, distance)
        shift = gap - slack + allowed

        pole, side = self._pole_near(middle)
        # The cosine makes this a signed projection, which carries the angle through the pole.
        middle = pole + side * 2.0 * atan2(sin(distance / 2) * cos(shift), cos(distance / 2))
        partner_shift = side * self._handedness * shift
        error = 2.0 * asin(sin(distance / 2) * abs(sin(allowed)))
        if self._held == 0:
            return (body - shift, middle, world + partner_shift), error
        return (body + partner_shift, middle, world - shift), error

    def let_go(self) -> None:
        """Note that the next sample in the band does not follow on from the last one."""

    def _pole_near(self, middle: float) -> tuple[float, float]:
        """Return the pole near a principal middle angle, and on which side of it that lies."""
        low, high = self._poles
        return (low, 1.0) if middle - low < pi / 2 else (high, -1.0)

    def _wanted(self, exact: Triple, distance: float, last: Triple) -> float:
        """Return what the held angle would be if any error were allowed."""
        return last[self._held]

    def _allowed_slack(self, slack: float, distance: float) -> float:
        """Return how much of the held angle's offset from its exact value may stay."""
        across = distance / self.band_rad
        slack = limit_slack(slack, distance, self.tolerance_rad * (1.0 - across))
        if distance > max(self.tolerance_rad, EXACT_LOCK_RAD):  # Let a still pose settle.
            slack *= 1.0 - across * across
        return slack


def limit_slack(slack: float, distance: float, error: float) -> float:
    """Cut an outer angle's offset down to what costs this error, so far from a pole."""
    if distance <= max(error, EXACT_LOCK_RAD):
        return slack
    return copysign(min(abs(slack), asin(sin(error / 2) / sin(distance / 2))), slack)
