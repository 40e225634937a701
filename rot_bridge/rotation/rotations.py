"""One rotation or many, in any representation, to and from quaternions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rot_bridge.rotation.blocks import evaluate
from rot_bridge.rotation.maths import Components, Maths, RefusalError
from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.shapes import as_rows, by_names, parse_values
from rot_bridge.rotation.via_transforms3d import Array


@dataclass(frozen=True)
class Rotations:
    """Rotations as a caller gave them. Errors name the rotation at fault."""

    rows: Array
    single: bool
    notation: Notation

    @classmethod
    def of(cls, values: Any, notation: Notation) -> "Rotations":
        """Take one rotation, N rows, or N rotations end to end: as numbers, or as pasted text."""
        representation = notation.representation
        if isinstance(values, str):
            values = parse_values(values, notation)
        elif hasattr(values, "__next__"):
            values = list(values)
        values = by_names(values, representation)
        rows, single = as_rows(values, representation.size, f"rotation as {representation}")
        if (
            len(rows) == 2
            and rows.size == 6
            and notation.is_an_arms
            and np.ndim(np.squeeze(values)) == 1
        ):
            raise ValueError(
                f"expected three numbers for {notation.spelling}, got six, as in a pose: leave out "
                f"the position and give {' '.join(f'{value:.15g}' for value in rows[1])}; or for "
                "two rotations, put each in brackets, or in a call of its own"
            )
        return cls(rows, single, notation)

    def quaternions(self) -> Array:
        """Return a unit quaternion for each row."""
        return self.evaluate(self.notation.read, 4, self.rows)

    def convert(self, target: Notation) -> Array:
        """Return each row in another notation."""

        def formula(values: Components, maths: Maths) -> Components:
            return target.write(self.notation.read(values, maths), maths)

        return self.evaluate(formula, target.representation.size, self.rows)

    def evaluate(self, formula: Callable[..., Components], size: int, *tables: Array) -> Array:
        """Run a formula over tables whose rows stand for the rotations of this batch."""
        try:
            return evaluate(formula, size, *tables)
        except ValueError as error:
            index = error.index if isinstance(error, RefusalError) else 0
            place = f"rotation {index + 1} of {len(self.rows)} (index {index}): "
            raise ValueError(f"{'' if self.single else place}{error}") from None

    def shaped(self, results: Array) -> Array:
        """Return a flat array for a single rotation, otherwise one row for each."""
        return results.ravel() if self.single else results
