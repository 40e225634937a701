"""The compass heading."""

from math import atan2, pi, sin, tau

from rot_bridge.attitude.continuity.hold import Hold
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_RPY = SEQUENCES["sxyz"]
_HOLD = Hold(_RPY, AngleSettings())
_BAND_SQUARED = sin(_HOLD.band_rad) ** 2 * (1 - 1e-9)


class Compass:
    """Follows where a body's forward axis points.

    Straight up or down is no direction on a compass, and noise would send the heading all round.
    There the roll is held, so the heading is the one that the body would have if tipped to level.
    """

    def __init__(self) -> None:
        self._before = IDENTITY
        self._held_roll: float | None = None

    def heading_rad(self, enu_from_flu: Quaternion) -> float:
        """Return the heading, clockwise from north, in [0, 2 pi)."""
        x, y, z, w = enu_from_flu
        east, north = 1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y + z * w)
        if east * east + north * north > _BAND_SQUARED:
            heading, self._before, self._held_roll = atan2(east, north) % tau, enu_from_flu, None
        else:
            heading = (pi / 2 - self._held_yaw(enu_from_flu)) % tau
        return 0.0 if heading > tau - 1e-12 else heading  # Rounding must not make north read 360.

    def _held_yaw(self, enu_from_flu: Quaternion) -> float:
        last_roll = decompose(self._before, _RPY)[0] if self._held_roll is None else self._held_roll
        roll, pitch, yaw, distance = decompose(enu_from_flu, _RPY)
        (roll, pitch, yaw), _ = _HOLD.apply((roll, pitch, yaw), distance, (last_roll, 0, 0))
        over_the_top = abs(pitch) > pi / 2 and distance > _HOLD.tolerance_rad
        self._held_roll = roll + pi * over_the_top
        return yaw + pi * over_the_top
