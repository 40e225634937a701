"""Which of a set of labels hold an orientation: the one rule for tables and for the library."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

Group = tuple[int, ...]
"""The places of one orientation's labels."""

_STEM = "q|quat|quaternion|ori|orient|orientation|rot|rotation|att|attitude"
_FUSED = re.compile(rf"({_STEM})([xyzwijkr])|([xyzw])({_STEM})")
_QUATERNION_LIKE = re.compile(rf"{_STEM}|e|element")
_LETTERS = [
    [*vector, scalar]
    for vector, scalars in (("xyz", ["w"]), ("ijk", ["w", "r"]))
    for scalar in (*scalars, "real", "scalar")
]
RATE_WORDS = {"rate", "speed", "dot", "vel", "velocity", "gyro"}
_MOST_WORDS, _MOST_LENGTH = 40, 1000  # More are a sentence, and no label.


@lru_cache(maxsize=4096)
def words(label: str) -> tuple[str, ...]:
    """Split a label at punctuation, digits and changes of case: ``Quat.W [1]`` is quat, w, 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:_MOST_LENGTH]).lower()
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced))


def suggests_quaternion(label: str) -> bool:
    """Say whether a label has a word such as q, quat or orientation."""
    return any(map(_QUATERNION_LIKE.fullmatch, _parts(label)))


def lettered_groups(labels: Sequence[str]) -> list[Group]:
    """Return x, y, z and w of each four labels that differ only in those, as ``q_w`` or ``qw``."""
    return _groups(labels, _LETTERS)


def suffixed_groups(labels: Sequence[str]) -> list[Group]:
    """The same, for labels such as ``rw``, whose stem does not say that they are a quaternion."""
    return lettered_groups([re.sub(r"(?i)([xyzw])\b", r" \1", label) for label in labels])


def numbered_groups(labels: Sequence[str]) -> list[Group]:
    """Return each set such as q0 to q3, in the order of its numbers, which does not tell w."""
    groups = _groups(labels, ["0123", "1234"])
    return [group for group in groups if suggests_quaternion(labels[group[0]])]


def angle_groups(labels: Sequence[str], angles: Sequence[str]) -> list[Group]:
    """Return each set of labels that has these words, such as roll, pitch and yaw, in order."""
    labels = ["" if RATE_WORDS.intersection(words(label)) else label for label in labels]
    found = [[i for i, label in enumerate(labels) if angle in words(label)] for angle in angles]
    if all(len(places) == 1 for places in found):  # Then they may differ in other words too.
        group = tuple(places[0] for places in found)
        return [group] if len(set(group)) == len(angles) else []
    return _groups(labels, [angles])


def _groups(labels: Sequence[str], marker_sets: Sequence[Sequence[str]]) -> list[Group]:
    """Return the sets of labels that are alike, but for the one word that marks each."""
    markers = {marker for wanted in marker_sets for marker in wanted}
    alike: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(dict)
    for index, parts in enumerate(map(_parts, labels)):
        for position, part in enumerate(parts if len(parts) <= _MOST_WORDS else ()):
            if part in markers:
                rest = (*parts[:position], "*", *parts[position + 1 :])
                alike[rest].setdefault(part, []).append(index)
    groups: list[Group] = []
    for places in alike.values():
        for wanted in marker_sets:
            # Two quaternions may have the same labels. But x, y, z, x, y, z, w does not say enough.
            counts = {len(places.get(marker, ())) for marker in wanted}
            longer_run = wanted[0].isdigit() and len(places) > len(wanted)
            if len(counts) == 1 and counts != {0} and not longer_run:
                groups += zip(*(places[marker] for marker in wanted), strict=True)
    return groups


def _parts(label: str) -> list[str]:
    """Split a label into words, and a word such as qx into its two parts."""
    parts: list[str] = []
    for word in words(label):
        match = _FUSED.fullmatch(word)
        parts += filter(None, match.groups()) if match else [word]
    return parts
