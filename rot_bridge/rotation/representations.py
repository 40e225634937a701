"""Each representation of a rotation, as a pair of functions to and from the unit quaternion.

A ``_from_*`` function is given the right count of finite numbers, in radians, and raises
ValueError if they are no rotation. A ``_to_*`` function is given a unit quaternion with w >= 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import atan2, hypot, isfinite

import numpy as np

from rot_bridge.rotation import via_transforms3d
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, canonical, inverse, unit
from rot_bridge.rotation.sequence import SPELLINGS, EulerSequence, find_sequence

Values = Sequence[float]

_MATRIX_TOLERANCE = 0.03  # On the entries of R'R - I. Rounding to two decimals stays below it.
_HALF_TURN_W = 1e-14  # Below this, w is rounding noise and so is the size of a Gibbs vector.


@dataclass(frozen=True)
class Representation:
    """One way of writing a rotation down."""

    name: str
    size: int
    layout: str
    to_quaternion: Callable[[Values], Quaternion]
    from_quaternion: Callable[[Quaternion], Values]
    angular: tuple[int, ...] = ()
    """The positions of the values that ``degrees`` applies to."""
    sequence: EulerSequence | None = None

    def __str__(self) -> str:
        return f"{self.name} ({self.layout})"


def _from_wxyz(values: Values) -> Quaternion:
    w, x, y, z = values
    return unit((x, y, z, w))


def _to_wxyz(quaternion: Quaternion) -> Values:
    x, y, z, w = quaternion
    return w, x, y, z


def _from_matrix(values: Values) -> Quaternion:
    if not any(values):
        raise ValueError("expected a rotation matrix, got all zeros")
    matrix = np.array(values).reshape(3, 3)
    with np.errstate(all="ignore"):
        deviation = np.abs(matrix.T @ matrix - np.eye(3)).max()
    if not deviation <= _MATRIX_TOLERANCE:
        lengths = ", ".join(f"{hypot(*row):.4g}" for row in matrix)
        raise ValueError(
            "expected a rotation matrix (orthonormal rows, to two decimals or better), "
            f"got one that scales or shears, with rows of length {lengths}"
        )
    if np.linalg.det(matrix) < 0:
        raise ValueError(
            "expected a rotation matrix (determinant +1), got a reflection (determinant -1): "
            "look for a flipped or swapped axis"
        )
    return via_transforms3d.quaternion_from_matrix(matrix)


def _to_matrix(quaternion: Quaternion) -> Values:
    values: list[float] = via_transforms3d.matrix_from_quaternion(quaternion).ravel().tolist()
    return values


def _from_dcm(values: Values) -> Quaternion:
    return inverse(_from_matrix(values))


def _to_dcm(quaternion: Quaternion) -> Values:
    return _to_matrix(inverse(quaternion))


def _from_axis_angle(values: Values) -> Quaternion:
    *axis, angle = values
    if not any(axis):
        raise ValueError(
            f"expected a non-zero axis (the identity is 1, 0, 0, 0), got {tuple(axis)}"
        )
    return via_transforms3d.quaternion_from_axis_angle(unit((*axis, 0.0))[:3], angle)


def _to_axis_angle(quaternion: Quaternion) -> Values:
    x, y, z, w = quaternion
    sine = hypot(x, y, z)
    if sine == 0:
        return 1.0, 0.0, 0.0, 0.0
    return *unit((x, y, z, 0.0))[:3], 2.0 * atan2(sine, w)  # acos(w) would lose small angles.


def _from_rotation_vector(values: Values) -> Quaternion:
    angle = hypot(*values)
    if not isfinite(angle):
        raise ValueError(f"expected a rotation vector of finite length, got {tuple(values)}")
    return _from_axis_angle((*values, angle)) if angle else IDENTITY


def _to_rotation_vector(quaternion: Quaternion) -> Values:
    *axis, angle = _to_axis_angle(quaternion)
    return [component * angle for component in axis]


def _from_gibbs(values: Values) -> Quaternion:
    return unit((*values, 1.0))


def _to_gibbs(quaternion: Quaternion) -> Values:
    x, y, z, w = quaternion
    if w < _HALF_TURN_W:
        raise ValueError(
            "expected less than 180 degrees for gibbs, got a half turn, whose Gibbs vector is "
            "infinite: use mrp instead"
        )
    return x / w, y / w, z / w


def _from_mrp(values: Values) -> Quaternion:
    norm = hypot(*values)
    if norm > 1:  # The shadow set: mapping it back first keeps the square below from overflowing.
        values, norm = [-value / norm / norm for value in values], 1 / norm
    return unit((*values, (1.0 - norm * norm) / 2))


def _to_mrp(quaternion: Quaternion) -> Values:
    x, y, z, w = quaternion
    return x / (1.0 + w), y / (1.0 + w), z / (1.0 + w)


def _from_cayley_klein(values: Values) -> Quaternion:
    return unit(reversed(values))  # a = w + iz and b = y + ix.


def _to_cayley_klein(quaternion: Quaternion) -> Values:
    return quaternion[::-1]


_NAMED = {
    each.name: each
    for each in (
        Representation("quaternion", 4, "x, y, z, w", unit, canonical),
        Representation("quaternion_wxyz", 4, "w, x, y, z", _from_wxyz, _to_wxyz),
        Representation("matrix", 9, "active, row by row", _from_matrix, _to_matrix),
        Representation("dcm", 9, "passive, row by row", _from_dcm, _to_dcm),
        Representation("axis_angle", 4, "x, y, z, angle", _from_axis_angle, _to_axis_angle, (3,)),
        Representation(
            "rotation_vector",
            3,
            "axis times angle",
            _from_rotation_vector,
            _to_rotation_vector,
            (0, 1, 2),
        ),
        Representation("gibbs", 3, "axis times tan(angle/2)", _from_gibbs, _to_gibbs),
        Representation("mrp", 3, "axis times tan(angle/4)", _from_mrp, _to_mrp),
        Representation(
            "cayley_klein", 4, "Re a, Im a, Re b, Im b", _from_cayley_klein, _to_cayley_klein
        ),
    )
}

CHOICES = f"{', '.join(_NAMED)}, or an Euler sequence: {SPELLINGS}"


def parse_representation(name: object) -> Representation:
    """Return the representation or Euler sequence of this name, or raise ValueError."""
    if named := _NAMED.get(str(name).strip().lower()):
        return named
    sequence = find_sequence(name)
    if sequence is None:
        raise ValueError(f"expected one of {CHOICES}; got {name!r:.80}")
    return Representation(
        sequence.name,
        3,
        ", ".join(sequence.angle_meanings),
        lambda angles: via_transforms3d.quaternion_from_euler(angles, sequence.name),
        lambda quaternion: principal_angles(quaternion, sequence)[0],
        angular=(0, 1, 2),
        sequence=sequence,
    )
