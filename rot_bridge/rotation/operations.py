"""Compose, invert and apply rotations, in any representation.

A rotation named ``a_from_b`` turns coordinates in frame b into coordinates in frame a. It is
also the orientation of b in a, which is what ROS messages carry.
"""

import numpy as np
from numpy.typing import ArrayLike

from rot_bridge.rotation.batch import Batch, as_rows
from rot_bridge.rotation.quaternion import inverse
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.via_transforms3d import Array, matrix_from_quaternion, multiply


def compose(
    a_from_b: ArrayLike,
    b_from_c: ArrayLike,
    representation: str | int = "quaternion",
    *,
    degrees: bool = False,
) -> Array:
    """Return ``a_from_c``: the rotation that applies ``b_from_c`` first, then ``a_from_b``.

    The order is the same in every representation, ``dcm`` too. Each argument is one rotation or
    N, and one pairs with each of N. Raises ValueError on bad input.
    """
    form = parse_representation(representation)
    left, right = Batch.of(a_from_b, form, degrees), Batch.of(b_from_c, form, degrees)
    _check_pairing(len(left.rows), len(right.rows))
    lefts, rights = np.broadcast_arrays(
        np.reshape(list(left.quaternions()), (-1, 4)),
        np.reshape(list(right.quaternions()), (-1, 4)),
    )
    products = map(multiply, lefts.tolist(), rights.tolist())
    larger = right if left.single or len(right.rows) > len(left.rows) else left
    return larger.stack(larger.express(products, form), form.size)


def invert(
    a_from_b: ArrayLike, representation: str | int = "quaternion", *, degrees: bool = False
) -> Array:
    """Return ``b_from_a``, for one rotation or N. Raises ValueError on bad input."""
    form = parse_representation(representation)
    batch = Batch.of(a_from_b, form, degrees)
    return batch.stack(batch.express(map(inverse, batch.quaternions()), form), form.size)


def rotate_vectors(
    a_from_b: ArrayLike,
    vectors_in_b: ArrayLike,
    representation: str | int = "quaternion",
    *,
    degrees: bool = False,
) -> Array:
    """Return the vectors in frame a; equally, the vectors turned by the rotation.

    Each argument is one item or N, and one pairs with each of N. Raises ValueError on bad input.
    """
    batch = Batch.of(a_from_b, parse_representation(representation), degrees)
    vectors, single_vector = as_rows(vectors_in_b, 3, "vector")
    _check_pairing(len(batch.rows), len(vectors))
    for index in np.flatnonzero(~np.isfinite(vectors).all(axis=1)):
        raise ValueError(f"expected finite vectors, got {vectors[index].tolist()} at index {index}")
    matrices = np.reshape([matrix_from_quaternion(q) for q in batch.quaternions()], (-1, 3, 3))
    turned: Array = (matrices @ vectors[:, :, np.newaxis])[:, :, 0]
    return turned.ravel() if batch.single and single_vector else turned


def _check_pairing(first: int, second: int) -> None:
    if first != second and 1 not in (first, second):
        raise ValueError(f"expected equal counts, or a count of one, got {first} and {second}")
