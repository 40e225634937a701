"""Quaternions as plain tuples in ROS order, x, y, z, w."""

from collections.abc import Iterable
from math import hypot, isfinite

Quaternion = tuple[float, float, float, float]
Triple = tuple[float, float, float]

IDENTITY: Quaternion = (0.0, 0.0, 0.0, 1.0)


class NoRotationError(ValueError):
    """Four numbers that describe no rotation."""


def unit(quaternion: Iterable[float]) -> Quaternion:
    """Scale a quaternion of any finite, non-zero norm to norm 1."""
    x, y, z, w = quaternion
    norm = hypot(x, y, z, w)
    if 1e-150 < norm < 1e150:
        # float() stops numpy's float32 from spreading into the arithmetic.
        return float(x) / norm, float(y) / norm, float(z) / norm, float(w) / norm

    values = (float(x), float(y), float(z), float(w))
    if not all(map(isfinite, values)):
        raise NoRotationError(f"expected a finite quaternion, got {values}")
    if norm == 0:
        raise NoRotationError(
            f"expected a non-zero quaternion (the identity has w = 1), got {values}"
        )
    largest = max(map(abs, values))  # The norm itself may have overflowed or lost digits.
    return unit(value / largest for value in values)


def canonical(quaternion: Quaternion) -> Quaternion:
    """Of q and -q, return the one whose first non-zero among w, x, y, z is positive."""
    x, y, z, w = quaternion
    return (-x, -y, -z, -w) if (w or x or y or z) < 0 else quaternion


def inverse(quaternion: Quaternion) -> Quaternion:
    """Return the opposite rotation of a unit quaternion."""
    x, y, z, w = quaternion
    return -x, -y, -z, w
