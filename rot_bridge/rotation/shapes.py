"""What callers pass, as rows of numbers: labelled values, arrays, poses and pasted text."""

import re
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rot_bridge.rotation import labels
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.matrix import is_rotation
from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.representations import Representation

POSE_ROTATION = (0, 1, 2, 4, 5, 6, 8, 9, 10)
"""Where the rotation is among the values of a pose that is written row by row."""

_LAST_ROW = (0.0, 0.0, 0.0, 1.0)
_LAST_ROW_TOLERANCE = 1e-6  # Inverting a pose in single precision leaves less.
_ORDERS = {"quaternion": "xyzw", "quaternion_wxyz": "wxyz"}
_DECORATION = re.compile(r"(np\.)?float\d\d\(([^()]*)\)|array|dtype=[\w.]+")
_INNERMOST_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_WORD = re.compile(r"[^\s,;\[\](){}]+")
_UR_POSE = re.compile(r"\bp\s*\[([^\[\]]*)\]")
_MATRIX_WIDTHS = (3, 4, 12, 16)  # A row of a matrix or of a pose; or a whole pose.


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


def nine_values(array: Array) -> Array:
    """Make each matrix or pose a row of nine. Leave an array of any other shape alone."""
    if array.ndim == 1 and (height := _pose_height(array)):
        array = array.reshape(-1, height, 4).squeeze()
    elif array.ndim == 2 and array.shape[1] in (12, 16):
        array = array.reshape(len(array), array.shape[1] // 4, 4)
    if array.shape[-2:] == (4, 4):
        _check_last_rows(array[..., 3, :].reshape(-1, 4))
    if array.shape[-2:] in ((3, 3), (3, 4), (4, 4)):
        return array[..., :3, :3].reshape(*array.shape[:-2], 9)
    return array


def _pose_height(flat: Array) -> int | None:
    """Return 3 or 4, if these values are poses end to end.

    A count may fit several sizes, as 36 does four matrices and three poses. Then the first values
    decide. No matrices can pass for 4x4 poses, since their last row would make a row of zeros.
    """
    sizes = {size for size in (9, 12, 16) if flat.size >= size and flat.size % size == 0}
    if sizes == {16} or (16 in sizes and _is_last_row(flat[12:16])):
        return 4
    if 12 not in sizes or (9 in sizes and is_rotation(flat[:9].tolist())):
        return None
    return 3 if 9 not in sizes or is_rotation(flat.take(POSE_ROTATION).tolist()) else None


def _is_last_row(rows: Array) -> NDArray[np.bool_]:
    return np.asarray((np.abs(rows - _LAST_ROW) <= _LAST_ROW_TOLERANCE).all(axis=-1))


def _check_last_rows(rows: Array) -> None:
    """The corner of a transposed pose is a rotation too, but the opposite one."""
    if len(wrong := rows[~_is_last_row(rows)]):
        raise ValueError(
            f"expected a 4x4 pose whose last row is 0, 0, 0, 1, got {wrong[0].tolist()}: "
            "if it is written column by column, transpose it"
        )


def parse_values(text: str, notation: Notation) -> list[float] | list[list[float]]:
    """Return the values of one or more rotations. Raises ValueError if they could be misread."""
    text = _DECORATION.sub(r"\2", text).replace("\N{MINUS SIGN}", "-")
    pieces = text.replace(";", " ").split()
    if "," in text and len(pieces) > 1 and all(re.fullmatch(r"-?\d+(,\d+)?", p) for p in pieces):
        raise ValueError(
            f"expected decimal points, got what may be decimal commas: {text.strip()!r:.80}"
        )
    text = _UR_POSE.sub(lambda pose: _rotation_of_ur_pose(pose, notation), text)
    is_in_rows = _check_rows(text, notation.representation)

    values = []
    for word in _WORD.findall(text):
        try:
            values.append(float(word))
        except ValueError:
            raise ValueError(f"expected numbers only, got {word!r}") from None
    size = notation.representation.size
    if is_in_rows and len(values) % size == 0:
        return [values[start : start + size] for start in range(0, len(values), size)]
    return values


def _rotation_of_ur_pose(pose: re.Match[str], notation: Notation) -> str:
    """URScript writes a position and then a rotation vector, which is always in radians."""
    words = _WORD.findall(pose[1])
    if len(words) != 6:
        raise ValueError(f"expected x, y, z, rx, ry and rz in a UR pose, got {pose[0]!r:.80}")
    if notation.representation.name != "rotation_vector" or notation.degrees:
        raise ValueError(
            f"expected {notation}, got a UR pose, whose rotation vector is in radians: "
            "write ur as the source"
        )
    return f"[{' '.join(words[3:])}]"


def _check_rows(text: str, representation: Representation) -> bool:
    """Say whether each rotation has its brackets. They may also hold one number or matrix row."""
    rows = [len(_WORD.findall(row)) for row in _INNERMOST_BRACKETS.findall(text)]
    size = representation.size
    if len(rows) < 2 or sum(rows) == size:
        return False
    widths = (1, size, *_MATRIX_WIDTHS) if size == 9 else (1, size)
    if len(set(rows)) > 1 or rows[0] not in widths:
        raise ValueError(
            f"expected {size} values for each rotation as {representation}, got rows of {rows[0]}"
        )
    return rows[0] == size
