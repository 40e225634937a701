"""Quaternions as plain tuples in ROS order, x, y, z, w.

``product``, ``inverse`` and ``matrix_rows`` do not branch, so they also serve tuples of arrays.
"""

from collections.abc import Iterable
from math import atan2, cos, hypot, isfinite, sin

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


def nearest_sign(quaternion: Quaternion, other: Quaternion) -> Quaternion:
    """Of q and -q, return the one that is nearer to another quaternion."""
    (x, y, z, w), (a, b, c, d) = quaternion, other
    return quaternion if x * a + y * b + z * c + w * d >= 0 else (-x, -y, -z, -w)


def inverse(quaternion: Quaternion) -> Quaternion:
    """Return the opposite rotation of a unit quaternion."""
    x, y, z, w = quaternion
    return -x, -y, -z, w


def product(a_from_b: Quaternion, b_from_c: Quaternion) -> Quaternion:
    """Return ``a_from_c``, by Hamilton's product."""
    ax, ay, az, aw = a_from_b
    bx, by, bz, bw = b_from_c
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def matrix_rows(quaternion: Quaternion) -> tuple[Triple, Triple, Triple]:
    """Return the active matrix of a unit quaternion."""
    x, y, z, w = quaternion
    xx, yy, zz = x * x, y * y, z * z
    twice = 2.0 / (xx + yy + zz + w * w)  # Cancels the rounding of the norm.
    x2, y2, z2 = x * twice, y * twice, z * twice
    xy, xz, yz, wx, wy, wz = x * y2, x * z2, y * z2, w * x2, w * y2, w * z2
    return (
        (1.0 - twice * (yy + zz), xy - wz, xz + wy),
        (xy + wz, 1.0 - twice * (xx + zz), yz - wx),
        (xz - wy, yz + wx, 1.0 - twice * (xx + yy)),
    )


def closeness(p: Quaternion, q: Quaternion) -> float:
    """Return the cosine of half the angle between two unit quaternions: 1 for equal rotations."""
    return abs(p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3])


def turn_between(start: Quaternion, end: Quaternion) -> Triple:
    """Return the shortest turn from one attitude to another: its axis times its angle."""
    x, y, z, w = canonical(product(end, inverse(start)))
    sine = hypot(x, y, z)
    factor = 2.0 * atan2(sine, w) / sine if sine else 0.0
    return x * factor, y * factor, z * factor


def turned(start: Quaternion, turn: Triple, times: float) -> Quaternion:
    """Return the attitude after so many of a turn from ``turn_between``. A fraction is a slerp."""
    x, y, z = turn
    angle = hypot(x, y, z)
    factor = sin(times * angle / 2) / angle if angle else 0.0
    return product((x * factor, y * factor, z * factor, cos(times * angle / 2)), start)
