"""Sets of four column names that differ in one letter or digit, as those of a quaternion do."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from rot_bridge.logs.table.columns.header import words

_STEM = "q|quat|quaternion|ori|orient|orientation|rot|rotation|att|attitude"
_FUSED = re.compile(rf"({_STEM})([xyzwijkr])|([xyzw])({_STEM})")
_QUATERNION_LIKE = re.compile(rf"{_STEM}|e|element")
_LETTERS = [
    [*vector, scalar]
    for vector, scalars in (("xyz", ["w"]), ("ijk", ["w", "r"]))
    for scalar in (*scalars, "real", "scalar")
]

Group = tuple[int, ...]
"""Four column indices."""


def lettered_groups(names: list[str]) -> list[Group]:
    """Return the columns of x, y, z and w for each quaternion whose names say which is which."""
    return list(_groups(names, _LETTERS))


def numbered_groups(names: list[str]) -> list[Group]:
    """Return the columns of each set such as q0 to q3, in the order of their numbers."""
    groups = _groups(names, ["0123", "1234"])
    return [group for group in groups if suggests_quaternion(names[group[0]])]


def suggests_quaternion(name: str) -> bool:
    """Report whether a name has a word such as q, quat or orientation."""
    return any(map(_QUATERNION_LIKE.fullmatch, _parts(name)))


def _groups(names: list[str], marker_sets: Sequence[Sequence[str]]) -> Iterator[Group]:
    markers = {marker for wanted in marker_sets for marker in wanted}
    found: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, name in enumerate(names):
        parts = _parts(name)
        for position, part in enumerate(parts):
            if part in markers:
                rest = (*parts[:position], "*", *parts[position + 1 :])
                found[rest][part].append(index)
    for columns in found.values():
        for wanted in marker_sets:
            # Two quaternions may have the same names. But x, y, z, x, y, z, w does not say enough.
            counts = {len(columns.get(marker, ())) for marker in wanted}
            longer_run = wanted[0].isdigit() and len(columns) > 4
            if len(counts) == 1 and counts != {0} and not longer_run:
                yield from zip(*(columns[marker] for marker in wanted), strict=True)


def _parts(name: str) -> list[str]:
    """Split a name into words, and a word such as qx into its two parts."""
    parts: list[str] = []
    for word in words(name):
        match = _FUSED.fullmatch(word)
        parts += [part for part in match.groups() if part] if match else [word]
    return parts
