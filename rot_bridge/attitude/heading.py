"""The compass heading."""

from math import pi, tau

from rot_bridge.attitude.continuity.hold import Hold
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_RPY = SEQUENCES["sxyz"]
_HOLD = Hold(_RPY, AngleSettings())


class Compass:
    """Follows where a body's forward axis points.

    Straight up or down is no direction on a compass, and noise would send the heading all round.
    There the roll is held, so the heading is the one that the body would have if tipped to level.
    """

    def __init__(self) -> None:
        self._roll = 0.0

    def heading_rad(self, enu_from_flu: Quaternion) -> float:
        """Return the heading, clockwise from north, in [0, 2 pi)."""
        roll, pitch, yaw, distance = decompose(enu_from_flu, _RPY)
        if distance < _HOLD.band_rad:
            (roll, pitch, yaw), _ = _HOLD.apply((roll, pitch, yaw), distance, (self._roll, 0, 0))
            if abs(pitch) > pi / 2 and distance > _HOLD.tolerance_rad:  # Truly over the top.
                roll, yaw = roll + pi, yaw + pi
        self._roll = roll
        heading = (pi / 2 - yaw) % tau
        return 0.0 if heading > tau - 1e-12 else heading  # Rounding must not make north read 360.
