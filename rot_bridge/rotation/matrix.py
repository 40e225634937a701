"""Rotation matrices, as nine components row by row, to and from the unit quaternion."""

from collections.abc import Sequence
from math import hypot

from rot_bridge.rotation.maths import FLOATS, Components, Maths, Number
from rot_bridge.rotation.quaternion import matrix_rows

_TOLERANCE = 0.03  # On the entries of R'R - I. Rounding to two decimals stays below it.
_ROUNDING_NOISE = 2e-15  # On the same entries, for a rotation worked out in full precision.


def to_matrix(quaternion: Components, maths: Maths) -> Components:
    """Return the active matrix."""
    x, y, z, w = quaternion
    top, middle, bottom = matrix_rows((x, y, z, w))
    return *top, *middle, *bottom


def from_matrix(matrix: Components, maths: Maths) -> Components:
    """Return the nearest rotation. Refuse a reflection, and a matrix that scales or shears."""
    a, b, c, d, e, f, g, h, i = matrix
    determinant = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
    gram_errors = (
        abs(a * a + d * d + g * g - 1.0),
        abs(b * b + e * e + h * h - 1.0),
        abs(c * c + f * f + i * i - 1.0),
        abs(a * b + d * e + g * h),
        abs(a * c + d * f + g * i),
        abs(b * c + e * f + h * i),
    )
    deviation = maths.maximum(gram_errors)
    # A maximum can pass over a NaN, but the determinant cannot.
    maths.require((deviation <= _TOLERANCE) & (abs(determinant) > 0), matrix, _not_orthonormal)
    maths.require(determinant > 0, matrix, _reflection)
    return _nearest_rotation(matrix, deviation, maths)


def is_rotation(values: Sequence[float]) -> bool:
    try:
        from_matrix(values, FLOATS)
    except ValueError:
        return False
    return True


def _nearest_rotation(matrix: Components, deviation: Number, maths: Maths) -> Components:
    """Find the leading eigenvector of a symmetric 4x4 matrix, as in Davenport's q-method.

    For an exact rotation q that matrix is 4qq', so its largest column is already the answer.
    Otherwise its other eigenvalues are below ``deviation`` times the leading one, and each
    product with it shrinks the error by that factor.
    """
    a, b, c, d, e, f, g, h, i = matrix
    xx, yy, zz, ww = 1.0 + a - e - i, 1.0 - a + e - i, 1.0 - a - e + i, 1.0 + a + e + i
    xy, xz, yz, wx, wy, wz = b + d, c + g, f + h, h - f, c - g, d - b

    def product(x: Number, y: Number, z: Number, w: Number) -> Components:
        return (
            xx * x + xy * y + xz * z + wx * w,
            xy * x + yy * y + yz * z + wy * w,
            xz * x + yz * y + zz * z + wz * w,
            wx * x + wy * y + wz * z + ww * w,
        )

    quaternion = product(*_mark_largest(xx, yy, zz, ww))
    error = deviation
    while maths.any(rough := error > _ROUNDING_NOISE):
        # Those that are done stay as they are, so that no result depends on its neighbours.
        quaternion = maths.where(rough, product(*quaternion), quaternion)
        error = error * deviation
    return maths.unit(quaternion)


def _mark_largest(a: Number, b: Number, c: Number, d: Number) -> Components:
    """Return 1 for the first of the largest, and 0 for the other three."""
    return (
        1.0 * ((a >= b) & (a >= c) & (a >= d)),
        1.0 * ((b > a) & (b >= c) & (b >= d)),
        1.0 * ((c > a) & (c > b) & (c >= d)),
        1.0 * ((d > a) & (d > b) & (d > c)),
    )


def _not_orthonormal(matrix: tuple[float, ...]) -> str:
    if not any(matrix):
        return "expected a rotation matrix, got all zeros"
    lengths = ", ".join(f"{hypot(*matrix[start : start + 3]):.4g}" for start in (0, 3, 6))
    return (
        "expected a rotation matrix (orthonormal rows, to two decimals or better), "
        f"got one that scales or shears, with rows of length {lengths}"
    )


def _reflection(_: tuple[float, ...]) -> str:
    return (
        "expected a rotation matrix (determinant +1), got a reflection (determinant -1): "
        "look for a flipped or swapped axis"
    )
