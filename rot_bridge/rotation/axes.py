"""Conventions for the axes of the world and of the body."""

from math import sqrt

from rot_bridge.rotation.quaternion import IDENTITY, Quaternion

_HALF_TURN_ABOUT_X = (1.0, 0.0, 0.0, 0.0)

AXES: dict[str, tuple[Quaternion, Quaternion]] = {
    "enu_flu": ((0.0, 0.0, -sqrt(0.5), sqrt(0.5)), IDENTITY),
    "ned_frd": (_HALF_TURN_ABOUT_X, _HALF_TURN_ABOUT_X),
    "nwu_flu": (IDENTITY, IDENTITY),
}
"""For each convention, ``nwu_from_world`` and ``flu_from_body``."""
