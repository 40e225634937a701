"""What a formula may use besides arithmetic, so that it serves one rotation and many alike.

A formula takes the components of a rotation and a ``Maths``. With ``FLOATS`` each component is a
float. With ``ARRAYS`` it is an array, with an entry for each rotation. So a formula
does not branch on a value: it chooses with ``where``, and refuses with ``require``.

For arrays, ``unit``, ``canonical`` and ``principal_angles`` mirror their namesakes in
``quaternion.py`` and ``euler.py``, which branch because they run for every sample. Tests hold each
pair together.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain, pairwise, starmap
from math import pi
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rot_bridge.rotation.euler import ALMOST_MINUS_PI, EXACT_LOCK_RAD, principal_angles
from rot_bridge.rotation.quaternion import NoRotationError, canonical, unit
from rot_bridge.rotation.sequence import EulerSequence

Array = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Number: TypeAlias = Any
"""A float or a bool, or an array of them."""

Components: TypeAlias = Sequence[Number]

Complaint: TypeAlias = Callable[[tuple[float, ...]], str]
"""Words a refusal, given the values of the one rotation at fault."""


def as_array(rows: Sequence[Sequence[float]]) -> Array:
    """Return rows of equal length as an array, sooner than ``numpy.array`` would."""
    return np.fromiter(chain.from_iterable(rows), float).reshape(len(rows), -1)


def runs_of(values: NDArray[Any]) -> list[slice]:
    """Return each run of equal values."""
    changes = (np.flatnonzero(values[1:] != values[:-1]) + 1).tolist()
    return list(starmap(slice, pairwise([0, *changes, len(values)]))) if len(values) else []


class RefusalError(ValueError):
    """A formula has refused the rotation at ``index`` among those that it was given."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Maths:
    """The functions that differ between floats and arrays."""

    sin: Callable[[Number], Number]
    cos: Callable[[Number], Number]
    atan2: Callable[[Number, Number], Number]
    hypot: Callable[..., Number]
    maximum: Callable[[Components], Number]
    all_finite: Callable[[Components], Number]
    any: Callable[[Number], Number]
    """Whether a condition holds for any of the rotations."""
    where: Callable[[Number, Number, Number], Number]
    """Both alternatives are worked out, so neither may divide by zero."""
    require: Callable[[Number, Components, Complaint], None]
    """Raises RefusalError for the first rotation that does not meet a condition."""
    unit: Callable[[Any], Components]
    canonical: Callable[[Any], Components]
    principal_angles: Callable[[Any, EulerSequence], Components]


Formula: TypeAlias = Callable[[Components, Maths], Components]


def _require_of_one(condition: bool, values: Components, complaint: Complaint) -> None:
    if not condition:
        raise RefusalError(complaint(tuple(values)))


FLOATS = Maths(
    sin=math.sin,
    cos=math.cos,
    atan2=math.atan2,
    hypot=math.hypot,
    maximum=max,
    all_finite=lambda values: all(map(math.isfinite, values)),
    any=bool,
    where=lambda condition, if_true, if_false: if_true if condition else if_false,
    require=_require_of_one,
    unit=unit,
    canonical=canonical,
    principal_angles=lambda quaternion, sequence: principal_angles(quaternion, sequence)[0],
)


def _require(condition: Number, values: Components, complaint: Complaint) -> None:
    if not condition.all():
        index = int(condition.argmin())
        raise RefusalError(complaint(tuple(float(each[index]) for each in values)), index)


def _maximum(values: Components) -> Number:
    return reduce(np.maximum, values)


def _all_finite(values: Components) -> Number:
    return reduce(np.logical_and, map(np.isfinite, values))


def _plain_norm(*values: Number) -> Number:
    """Several times quicker than numpy's hypot, but the squares may overflow or lose digits."""
    first, *rest = values
    total = first * first
    for each in rest:
        total += each * each
    return np.sqrt(total, out=total)


def _is_ordinary(norm: Number) -> Number:
    """Whether a plain norm can be trusted."""
    return (norm > 1e-150) & (norm < 1e150)


def _all_ordinary(norm: Number) -> Number:
    return _is_ordinary(norm.min()) and _is_ordinary(norm.max())


def _hypot(*values: Number) -> Number:
    norm = _plain_norm(*values)
    if _all_ordinary(norm):
        return norm
    return np.where(_is_ordinary(norm), norm, reduce(np.hypot, values))


def _unit(quaternion: Components) -> Components:
    norm = _plain_norm(*quaternion)
    if not _all_ordinary(norm):
        largest = _maximum([abs(each) for each in quaternion])
        _require(largest > 0, quaternion, _why_no_rotation)
        divisor = np.where(_is_ordinary(norm), 1.0, largest)
        quaternion = [each / divisor for each in quaternion]
        norm = _plain_norm(*quaternion)
    return [each / norm for each in quaternion]


def _why_no_rotation(quaternion: tuple[float, ...]) -> str:
    """Borrow the wording of ``unit``."""
    try:
        unit(quaternion)
    except NoRotationError as error:
        return str(error)
    raise AssertionError(f"{quaternion} is a rotation")


def _canonical(quaternion: Components) -> Components:
    x, y, z, leading = quaternion
    if not leading.all():
        for each in (x, y, z):
            leading = np.where(leading == 0, each, leading)
    sign = np.copysign(1.0, leading)
    return [each * sign for each in quaternion]


def _principal_angles(quaternion: Components, sequence: EulerSequence) -> Components:
    a = quaternion[3]
    b = quaternion[sequence.body_axis]
    c = quaternion[sequence.middle_axis]
    d = quaternion[sequence.spare_axis]
    if sequence.parity < 0:
        d = -d
    if not sequence.proper:
        a, b, c, d = a - c, b + d, c + a, d - b

    # A unit quaternion's squares cannot overflow, and one that underflows is far within the lock.
    tilt = 2.0 * np.arctan2(_plain_norm(c, d), _plain_norm(a, b))
    if min(tilt.min(), pi - tilt.max()) < EXACT_LOCK_RAD:
        # The vector that is left stands in for the lost one, and takes the turn.
        low, high = tilt < EXACT_LOCK_RAD, pi - tilt < EXACT_LOCK_RAD
        a, b, c, d = *np.where(high, (c, d), (a, b)), *np.where(low, (a, b), (c, d))

    ac, ad, bc, bd = a * c, a * d, b * c, b * d
    body, world = np.arctan2(bc - ad, ac + bd), np.arctan2(bc + ad, ac - bd)
    if sequence.handedness < 0:
        world = -world
    for angle in (body, world):
        angle[angle < ALMOST_MINUS_PI] = pi
    middle = tilt + sequence.poles[0]
    return (world, middle, body) if sequence.rotating else (body, middle, world)


ARRAYS = Maths(
    sin=np.sin,
    cos=np.cos,
    atan2=np.arctan2,
    hypot=_hypot,
    maximum=_maximum,
    all_finite=_all_finite,
    any=np.any,
    where=np.where,
    require=_require,
    unit=_unit,
    canonical=_canonical,
    principal_angles=_principal_angles,
)
