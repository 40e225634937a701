"""Numbers as people paste them: with commas, brackets, exponents or numpy's wrappers."""

import re

from rot_bridge.rotation.notation import Notation
from rot_bridge.rotation.representations import Representation

_DECORATION = re.compile(r"(np\.)?float\d\d\(([^()]*)\)|array|dtype=[\w.]+")
_INNERMOST_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_WORD = re.compile(r"[^\s,;\[\](){}]+")
_UR_POSE = re.compile(r"\bp\s*\[([^\[\]]*)\]")
_MATRIX_WIDTHS = (3, 4, 12, 16)  # A row of a matrix or of a pose; or a whole pose.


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
