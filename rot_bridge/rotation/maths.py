"""What a formula may use besides arithmetic, so that it serves one rotation and many alike.

A formula takes the components of a rotation and a ``Maths``. With ``FLOATS`` each component is a
float. With ``array_maths.ARRAYS`` it is an array, with an entry for each rotation. So a formula
does not branch on a value: it chooses with ``where``, and refuses with ``require``.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import canonical, unit
from rot_bridge.rotation.sequence import EulerSequence

Number: TypeAlias = Any
"""A float or a bool, or an array of them."""

Components: TypeAlias = Sequence[Number]

Complaint: TypeAlias = Callable[[tuple[float, ...]], str]
"""Words a refusal, given the values of the one rotation at fault."""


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


def _require(condition: bool, values: Components, complaint: Complaint) -> None:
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
    require=_require,
    unit=unit,
    canonical=canonical,
    principal_angles=lambda quaternion, sequence: principal_angles(quaternion, sequence)[0],
)
