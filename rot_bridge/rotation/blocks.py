"""Running a formula over rows of numbers: one row on floats, and many a block at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from rot_bridge.rotation.array_maths import ARRAYS
from rot_bridge.rotation.maths import FLOATS, Components, RefusalError
from rot_bridge.rotation.via_transforms3d import Array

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
