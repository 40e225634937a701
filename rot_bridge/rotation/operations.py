"""Compose, invert and apply rotations, in any representation.

A rotation named ``a_from_b`` turns coordinates in frame b into coordinates in frame a. It is
also the orientation of b in a, which is what ROS messages carry.
"""

import numpy as np
from numpy.typing import ArrayLike

from rot_bridge.rotation.maths import Array, Components, Maths
from rot_bridge.rotation.matrix import to_matrix
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.quaternion import Quaternion, product
from rot_bridge.rotation.rotations import Rotations, evaluate, paired_count
from rot_bridge.rotation.shapes import as_rows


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
    notation = parse_notation(representation, degrees)
    left, right = Rotations.of(a_from_b, notation), Rotations.of(b_from_c, notation)
    count = paired_count(left.rows, right.rows)
    leader = right if left.single or len(left.rows) != count else left  # Gives shape and index.

    def formula(first: Quaternion, second: Quaternion, maths: Maths) -> Components:
        return notation.write(product(first, second), maths)

    quaternions = left.quaternions(), right.quaternions()
    return leader.shaped(leader.evaluate(formula, notation.representation.size, *quaternions))


def invert(
    a_from_b: ArrayLike, representation: str | int = "quaternion", *, degrees: bool = False
) -> Array:
    """Return ``b_from_a``, for one rotation or N. Raises ValueError on bad input."""
    notation = parse_notation(representation, degrees)
    batch = Rotations.of(a_from_b, notation)

    def formula(values: Components, maths: Maths) -> Components:
        x, y, z, w = notation.read(values, maths)
        return notation.write((-x, -y, -z, w), maths)

    return batch.shaped(batch.evaluate(formula, notation.representation.size, batch.rows))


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
    batch = Rotations.of(a_from_b, parse_notation(representation, degrees))
    vectors, single_vector = as_rows(vectors_in_b, 3, "vector")
    paired_count(batch.rows, vectors)
    if not (finite := np.isfinite(vectors)).all():
        index = finite.all(axis=1).argmin()
        raise ValueError(f"expected finite vectors, got {vectors[index].tolist()} at index {index}")
    turned = evaluate(_rotate, 3, batch.quaternions(), vectors)
    return batch.shaped(turned) if single_vector else turned


def _rotate(quaternion: Components, vector: Components, maths: Maths) -> Components:
    (a, b, c, d, e, f, g, h, i), (x, y, z) = to_matrix(quaternion, maths), vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z
