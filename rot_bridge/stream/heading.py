"""The compass heading."""

from math import atan2, copysign, cos, pi, radians, remainder, sin, tau

from rot_bridge.continuity.hold import limit_slack
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.rotation.sequence import SEQUENCES

_RPY = SEQUENCES["sxyz"]

# Each is an angle between the forward axis and the vertical.
_WOBBLE_RAD = radians(5)
"""A lean this small says nothing about the heading."""
_OVER_THE_TOP_RAD = radians(10)
_EXACT_RAD = radians(20)
_STEEP_RAD = radians(45)
"""From here on, a wobble shows in the roll much larger than it is."""
_STEEP_SINE_SQUARED = sin(_STEEP_RAD) ** 2


class Compass:
    """Follows where a body's forward axis points.

    Straight up or down is no direction on a compass, and a wobble would send the heading all round.
    There the roll is held, so the heading is the one that the body would have if tipped to level.
    """

    def __init__(self) -> None:
        self._before: Quaternion | None = None  # The last pose that was not steep.
        self._roll: float | None = None

    def heading_rad(self, enu_from_flu: Quaternion) -> float:
        """Return the heading, clockwise from north, in [0, 2 pi)."""
        x, y, z, w = enu_from_flu
        east, north = 1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + z * w)
        if east * east + north * north > _STEEP_SINE_SQUARED:
            heading, self._before, self._roll = atan2(east, north) % tau, enu_from_flu, None
        else:
            heading = (pi / 2 - self._steep_yaw(enu_from_flu)) % tau
        return 0.0 if heading > tau - 1e-12 else heading  # Rounding must not make north read 360.

    def _steep_yaw(self, enu_from_flu: Quaternion) -> float:
        """Return the yaw that goes with the held roll, fading into the exact one farther out."""
        roll, pitch, yaw, distance = decompose(enu_from_flu, _RPY)
        gap = roll - self._held_roll(roll, distance)
        allowed_error = _WOBBLE_RAD * max(0.0, 1.0 - distance / _STEEP_RAD)
        slack = limit_slack(remainder(gap, pi), distance, allowed_error)
        half_turn = pi if cos(gap) < 0 and distance < _OVER_THE_TOP_RAD else 0.0
        self._roll = roll - slack - half_turn
        share = (_EXACT_RAD - distance) / (_EXACT_RAD - _WOBBLE_RAD)
        return yaw - copysign(1.0, pitch) * min(max(share, 0.0), 1.0) * slack - half_turn

    def _held_roll(self, roll: float, distance: float) -> float:
        if self._roll is not None:
            return self._roll
        if self._before is not None:
            return decompose(self._before, _RPY)[0]
        return roll if distance > _WOBBLE_RAD else 0.0
