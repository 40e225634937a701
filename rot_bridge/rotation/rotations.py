"""One rotation or many, in any representation, to and from quaternions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rot_bridge.rotation.maths import ARRAYS, FLOATS, Array, Components, Maths, RefusalError
from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.representations import MOST_RADIANS
from rot_bridge.rotation.shapes import as_rows, by_names, parse_values

BLOCK_ROWS = 8192
"""Enough to hide the cost of a call to numpy, and few enough to stay in the processor's cache."""


def paired_count(*tables: Array) -> int:
    """Return how many rows the tables make together, where a lone row pairs with each of N."""
    counts = {len(table) for table in tables} - {1}
    if len(counts) > 1:
        got = " and ".join(str(len(table)) for table in tables)
        raise ValueError(f"expected equal counts, or a count of one, got {got}")
    return counts.pop() if counts else 1


def evaluate(formula: Callable[..., Components], size: int, *tables: Array) -> Array:
    """Return rows of ``size`` results, none of them -0.0.

    The formula is given the components of each table, and then a ``Maths``. If it refuses any
    rows, the error is about the first of them.
    """
    count = paired_count(*tables)
    if count == 1:
        row = formula(*[table.tolist()[0] for table in tables], FLOATS)
        return np.array([[value + 0.0 for value in row]])

    results = np.empty((count, size))
    with np.errstate(all="ignore"):  # The formulas look for overflow themselves.
        for start in range(0, count, BLOCK_ROWS):
            stop = start + BLOCK_ROWS
            components = _evaluate_block(formula, tables, start, stop)
            np.add(np.array(components).T, 0.0, out=results[start:stop])
    return results


def _evaluate_block(
    formula: Callable[..., Components], tables: Sequence[Array], start: int, stop: int
) -> Components:
    blocks = (table if len(table) == 1 else table[start:stop] for table in tables)
    try:
        return formula(*(np.ascontiguousarray(block.T) for block in blocks), ARRAYS)
    except RefusalError as error:
        refusal = RefusalError(str(error), start + error.index)
    if refusal.index > start:  # An earlier row may fail a check that the formula had yet to make.
        _evaluate_block(formula, tables, start, refusal.index)
    raise refusal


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
        return self.evaluate(self.notation.read, 4, self.rows)

    def convert(self, target: Notation) -> Array:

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


def summarise(batch: Rotations, target: Notation) -> list[str]:
    """Say how many rotations were read and in which units; then what looks like a mistake."""
    source, count = batch.notation, len(batch.rows)
    lines = [f"{count} {'rotation' if count == 1 else 'rotations'} from {source} to {target}"]
    if _may_be_one_pose(batch):
        lines.append("if these six numbers are a position and a rotation, give only the last three")
    if not source.degrees and (angle := _largest_angle(batch)) > MOST_RADIANS:
        lines.append(
            f"{angle:.4g} radians is more than a whole turn: "
            f"if the angles are in degrees, write {source.spelling}_deg"
        )
    return lines


def _may_be_one_pose(batch: Rotations) -> bool:
    """A pose has x, y and z before its rotation vector. Under an arm's name, it is refused."""
    source = batch.notation
    is_vector = source.representation.name == "rotation_vector"
    return is_vector and not source.is_an_arms and batch.rows.shape == (2, 3)


def _largest_angle(batch: Rotations) -> float:
    representation = batch.notation.representation
    angles = np.abs(batch.rows[:, representation.angular])
    if representation.name == "rotation_vector":
        with np.errstate(over="ignore"):
            angles = np.linalg.norm(angles, axis=1)
    return float(angles.max(initial=0.0))
