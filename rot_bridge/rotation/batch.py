"""One rotation or many, in any representation, to and from quaternions: shapes, units, errors."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rot_bridge.rotation.quaternion import Quaternion, canonical
from rot_bridge.rotation.representations import Representation, Values
from rot_bridge.rotation.via_transforms3d import Array


def as_rows(values: ArrayLike, size: int, what: str) -> tuple[Array, bool]:
    """Return the values as N rows of ``size``, and whether they came as one item, not a batch."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex values")
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"expected real numbers for {what}, in rows of {size}, got {values!r:.80}"
        ) from None
    if size == 9 and array.shape[-2:] == (3, 3):
        array = array.reshape(*array.shape[:-2], 9)
    flat = array.ndim == 1 and array.size > 0 and array.size % size == 0
    if not flat and array.shape[1:] != (size,):
        came = array.size if array.ndim < 2 else f"an array of shape {array.shape}"
        raise ValueError(f"expected {size} values for each {what}, got {came}")
    return array.reshape(-1, size), array.shape == (size,)


@dataclass(frozen=True)
class Batch:
    """Rotations as a caller gave them. Errors name the rotation at fault."""

    rows: Array
    single: bool
    representation: Representation
    degrees: bool

    @classmethod
    def of(cls, values: ArrayLike, representation: Representation, degrees: bool) -> "Batch":
        """Check the shape: one rotation, N rows, or N rotations end to end."""
        rows, single = as_rows(values, representation.size, f"rotation as {representation}")
        return cls(rows, single, representation, degrees)

    def quaternions(self) -> Iterator[Quaternion]:
        """Yield each rotation as a unit quaternion."""
        for index, row in enumerate(self.rows.tolist()):
            try:
                if not all(map(math.isfinite, row)):
                    raise ValueError(f"expected finite values, got {tuple(row)}")
                if self.degrees:
                    for position in self.representation.angular:
                        row[position] = math.radians(row[position])
                yield self.representation.to_quaternion(row)
            except ValueError as error:
                raise self._with_index(index, error) from None

    def express(
        self, quaternions: Iterable[Quaternion], target: Representation
    ) -> Iterator[Values]:
        """Yield each quaternion, one for each rotation of this batch, in another representation."""
        for index, quaternion in enumerate(quaternions):
            try:
                row = [value + 0.0 for value in target.from_quaternion(canonical(quaternion))]
            except ValueError as error:
                raise self._with_index(index, error) from None
            if self.degrees:
                for position in target.angular:
                    row[position] = math.degrees(row[position])
            yield row

    def stack(self, rows: Iterable[Values], size: int) -> Array:
        """Gather results: a flat array for a single rotation, otherwise one row for each."""
        return np.array(list(rows), dtype=np.float64).reshape(size if self.single else (-1, size))

    def _with_index(self, index: int, error: ValueError) -> ValueError:
        place = f"rotation {index + 1} of {len(self.rows)} (index {index}): "
        return ValueError(f"{'' if self.single else place}{error}")
