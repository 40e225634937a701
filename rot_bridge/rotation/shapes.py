"""The kinds of value that callers pass, as rows of numbers."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from rot_bridge.rotation import labels
from rot_bridge.rotation.poses import nine_values
from rot_bridge.rotation.representations import Representation
from rot_bridge.rotation.via_transforms3d import Array

_ORDERS = {"quaternion": "xyzw", "quaternion_wxyz": "wxyz"}


class HasXyzw(Protocol):
    """A quaternion whose values have names, as a message's do."""

    x: float
    y: float
    z: float
    w: float


def by_names(values: Any, representation: Representation) -> Any:
    """Put labelled values, or each of a list of such, in the order of the representation.

    A label is on one number, as in a message or a Series, or on a column, as in a DataFrame.
    Values whose labels name no orientation are left alone, to be read in order.
    """
    if type(values) in (list, tuple):
        first = values[0] if values else 0.0
        if type(first) in (float, int) or by_names(first, representation) is first:
            return values
        return [by_names(each, representation) for each in values]
    order = _ORDERS.get(representation.name)
    if order and hasattr(values, "w") and all(hasattr(values, name) for name in order):
        components = [getattr(values, name) for name in order]
    elif keys := _keys_in_order(_labels_of(values), representation):
        is_named_tuple = isinstance(values, tuple)
        components = [getattr(values, key) if is_named_tuple else values[key] for key in keys]
    else:
        return values
    return np.transpose(components) if hasattr(components[0], "__len__") else components


def _labels_of(values: Any) -> tuple[Hashable, ...]:
    if isinstance(values, np.ndarray | np.void):
        return values.dtype.names or ()
    return tuple(values.keys() if hasattr(values, "keys") else getattr(values, "_fields", ()))


def _keys_in_order(keys: tuple[Hashable, ...], representation: Representation) -> list[Any]:
    if not keys:
        return []
    angles = representation.sequence.labels if representation.sequence else ()
    group = _find_group(keys, _ORDERS.get(representation.name, ""), angles)
    return [keys[index] for index in group]


@lru_cache(maxsize=16)  # A tracker is given the same labels with each sample.
def _find_group(keys: tuple[Hashable, ...], order: str, angles: tuple[str, ...]) -> labels.Group:
    names = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in keys]
    groups = labels.angle_groups(names, angles) if "roll" in angles else []
    if order:
        found = labels.lettered_groups(names) or labels.suffixed_groups(names)
        groups = [tuple(group["xyzw".index(axis)] for axis in order) for group in found]
    if len(groups) > 1:
        choices = " or ".join(str([keys[index] for index in group]) for group in groups[:4])
        raise ValueError(
            f"expected the labels of one rotation, got those of {len(groups)}: pass only {choices}"
        )
    if order and not groups and len(names) == 4 and "w" in names and names[order.index("w")] != "w":
        raise ValueError(
            f"expected the order {', '.join(order)}, got the labels {names}: "
            "use quaternion if w is last, or quaternion_wxyz if it is first"
        )
    return groups[0] if groups else ()


def as_rows(values: ArrayLike, size: int, what: str) -> tuple[Array, bool]:
    """Return the values as N rows of ``size``, and whether they came as one item, not a batch.

    Axes of length one, as OpenCV's arrays have, do not count; but one in front makes a batch.
    """
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex values")
        given = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"expected real numbers for {what}, in rows of {size}, got {values!r:.80}"
        ) from None
    array = nine_values(given.squeeze()) if size == 9 else given.squeeze()
    flat = array.ndim == 1 and array.size > 0 and array.size % size == 0
    if not flat and array.shape[1:] != (size,):
        came = given.size if given.ndim < 2 else f"an array of shape {given.shape}"
        raise ValueError(f"expected {size} values for each {what}, got {came}")
    return array.reshape(-1, size), array.shape == (size,) and len(given) > 1
