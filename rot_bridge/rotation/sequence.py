"""The 24 Euler sequences, and every way that people spell them."""

import math
import re
from dataclasses import dataclass
from itertools import product

SPELLINGS = (
    "rpy, ypr, sxyz ... rzyz (s: fixed axes, r: rotating axes), "
    "xyz (lower case: fixed), ZYX (upper case: rotating), or digits such as 313 or 3-2-1"
)


@dataclass(frozen=True)
class EulerSequence:
    """Three turns about coordinate axes (0, 1, 2 for x, y, z), and what follows from them.

    Every sequence is the product R(world axis) R(middle axis) R(body axis). Fixed axes list
    those factors right to left and rotating axes left to right; nothing else differs.
    """

    name: str
    rotating: bool
    body_axis: int
    middle_axis: int
    world_axis: int
    spare_axis: int
    """The one that is neither the body axis nor the middle axis."""
    proper: bool
    """The first and last axes agree."""
    parity: float
    """+1 when the middle axis follows the body axis in the cycle x, y, z; otherwise -1."""
    handedness: float
    """At the lower pole, only the body angle plus this times the world angle is defined."""
    poles: tuple[float, float]
    """The middle angles at gimbal lock, which are also the ends of its principal range."""

    @property
    def labels(self) -> tuple[str, str, str]:
        """What to call the three angles, in the order in which they are listed."""
        familiar = {"sxyz": ("roll", "pitch", "yaw"), "rzyx": ("yaw", "pitch", "roll")}
        return familiar.get(self.name, ("first", "second", "third"))

    @property
    def angle_meanings(self) -> list[str]:
        """For example ``["roll about fixed x", ...]``."""
        kind = "rotating" if self.rotating else "fixed"
        pairs = zip(self.labels, self.name[1:], strict=True)
        return [f"{label} about {kind} {axis}" for label, axis in pairs]

    def __str__(self) -> str:
        return f"{self.name} ({', '.join(self.angle_meanings)})"


def _build(name: str) -> EulerSequence:
    rotating = name[0] == "r"
    axes = ["xyz".index(letter) for letter in name[1:]]
    body, middle, world = reversed(axes) if rotating else axes
    proper = body == world
    parity = 1.0 if middle == (body + 1) % 3 else -1.0
    poles = (0.0, math.pi) if proper else (-math.pi / 2, math.pi / 2)
    spare, handedness = 3 - body - middle, 1.0 if proper else parity
    return EulerSequence(
        name, rotating, body, middle, world, spare, proper, parity, handedness, poles
    )


SEQUENCES = {
    kind + i + j + k: _build(kind + i + j + k)
    for kind, i, j, k in product("sr", "xyz", "xyz", "xyz")
    if i != j != k
}


def find_sequence(spelling: object) -> EulerSequence | None:
    """Return the sequence so spelled, or None. Raise ValueError if the spelling is ambiguous."""
    text = str(spelling).strip()
    lower = text.lower()
    if re.fullmatch(r"[123](-?)[123]\1[123]", text):
        return SEQUENCES.get("r" + text.translate(str.maketrans("123", "xyz", "-")))
    if "s" + lower in SEQUENCES:
        if not (text.islower() or text.isupper()):
            raise ValueError(
                f"sequence {text!r} is ambiguous in mixed case: write {lower!r} for fixed axes "
                f"or {text.upper()!r} for rotating axes"
            )
        return SEQUENCES[("s" if text.islower() else "r") + lower]
    return SEQUENCES.get({"rpy": "sxyz", "ypr": "rzyx"}.get(lower, lower))


def parse_sequence(spelling: object) -> EulerSequence:
    """Return the sequence so spelled, or raise a ValueError that lists the spellings."""
    sequence = find_sequence(spelling)
    if sequence is None:
        raise ValueError(
            f"sequence must be {SPELLINGS}, with no axis twice in a row; got {spelling!r}"
        )
    return sequence
