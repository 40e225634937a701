"""Continuous Euler angles from quaternions, and conversions between rotation representations.

The names below are the whole public library, and need no ROS. The subpackages are internal.
"""

from rot_bridge.api import EulerTracker, compose, convert, invert, rotate_vectors

__all__ = ["EulerTracker", "compose", "convert", "invert", "rotate_vectors"]
