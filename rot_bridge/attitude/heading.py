"""The compass heading."""

from math import pi, tau

from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.rotation.sequence import SEQUENCES


def heading_rad(world_from_body: Quaternion, frames: str) -> float:
    """Return where the body's x axis points, clockwise from north, in [0, 2 pi)."""
    yaw = decompose(world_from_body, SEQUENCES["sxyz"])[2]
    heading = {"enu_flu": pi / 2 - yaw, "ned_frd": yaw, "nwu_flu": -yaw}[frames] % tau
    return 0.0 if heading > tau - 1e-12 else heading  # Rounding must not make north read 360.
