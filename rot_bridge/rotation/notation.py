"""One side of a conversion: a representation and the unit of its angles, by any of its names."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from math import pi

from rot_bridge.rotation.maths import Components, Maths
from rot_bridge.rotation.representations import (
    NAMED,
    Representation,
    find_representation,
    not_finite,
)
from rot_bridge.rotation.sequence import SPELLINGS

ARMS = {
    "kuka": "rzyx_deg",
    "fanuc": "sxyz_deg",
    "abb": "quaternion_wxyz",
    "ur": "rotation_vector_rad",
}
"""How each maker's pendant shows an orientation. docs/conventions.md gives the sources."""

_ALIASES = {"quat": "quaternion", "rotvec": "rotation_vector", "rvec": "rotation_vector", **ARMS}
_NAMES = [*NAMED, *_ALIASES]

# Names that people try, and that are not clear enough to be taken.
_UNCLEAR = {
    "abc": "write kuka for KUKA's A, B, C; other makers give those letters to other axes",
    "wpr": "write fanuc for FANUC's W, P, R",
    "xyzwpr": "write fanuc, and give only W, P and R",
    "xyzw": "write quaternion if w is last, or quaternion_wxyz if it is first",
    "euler": "name the sequence, such as rpy for the roll, pitch and yaw of ROS, ypr or ZXZ",
    "rodrigues": "write rotation_vector for OpenCV's, or gibbs for that of the textbooks",
}

CHOICES = (
    f"{', '.join(_NAMES)}, or an Euler sequence: {SPELLINGS}. "
    "End a name in _deg or _rad to give the unit of its angles"
)


@dataclass(frozen=True)
class Notation:
    """How a caller writes rotations down."""

    representation: Representation
    degrees: bool
    spelling: str
    """The caller's name for it, less any unit."""
    has_own_unit: bool
    """The name gave the unit, so ``degrees`` of the call does not apply."""

    @property
    def name(self) -> str:
        """The canonical name, with the unit if the caller's name gave one."""
        suffix = "_deg" if self.degrees else "_rad"
        return self.representation.name + (suffix if self.has_own_unit else "")

    @property
    def is_an_arms(self) -> bool:
        """Whether the name is a maker's, whose pendant shows a position before the rotation."""
        return self.spelling.lower() in ARMS

    def read(self, values: Components, maths: Maths) -> Components:
        """The formula from the caller's values to the unit quaternion."""
        maths.require(maths.all_finite(values), values, not_finite)
        if self.degrees:
            values = self._scale_angles(values, pi / 180.0)
        return self.representation.read(values, maths)

    def write(self, quaternion: Components, maths: Maths) -> Components:
        """The formula from a unit quaternion to the caller's values."""
        values = self.representation.write(quaternion, maths)
        return self._scale_angles(values, 180.0 / pi) if self.degrees else values

    def _scale_angles(self, values: Components, factor: float) -> Components:
        scaled = list(values)
        for position in self.representation.angular:
            scaled[position] = scaled[position] * factor
        return scaled

    def __str__(self) -> str:
        if not self.representation.angular:
            return str(self.representation)
        return f"{self.representation} in {'degrees' if self.degrees else 'radians'}"


def parse_notation(name: object, degrees: bool = False) -> Notation:
    """Return what a name stands for, or raise a ValueError that offers the likely one.

    ``degrees`` gives the unit where the name does not.
    """
    return _parse(str(name).strip(), bool(degrees))


@lru_cache  # Parsing would take a good part of the time to convert one rotation.
def _parse(name: str, degrees: bool) -> Notation:
    spelling, unit = _split_unit(name)
    alias = _ALIASES.get(spelling.lower())
    meaning, usual_unit = _split_unit(alias) if alias else (spelling, "")
    representation = find_representation(meaning)
    if representation is None:
        raise ValueError(f"expected a representation, got {name!r:.80}: {_advise(spelling)}")
    if unit and not representation.angular:
        raise ValueError(
            f"expected no unit for {representation}, which holds no angles, got {name!r}: "
            f"write {spelling}"
        )
    if unit := unit or usual_unit:
        degrees = unit == "deg"
    return Notation(representation, degrees, spelling, has_own_unit=bool(unit))


def _split_unit(name: str) -> tuple[str, str]:
    if name.lower().endswith(("_deg", "_rad")):
        return name[:-4], name[-3:].lower()
    return name, ""


def _advise(spelling: str) -> str:
    if re.fullmatch(r"[sr]?[xyz]{2,}|[-\d]+", spelling, re.IGNORECASE):
        return "an Euler sequence has three axes, and none twice in a row, as in xyz or 313"
    known = [*_NAMES, "rpy", "ypr", *_UNCLEAR]
    nearest = get_close_matches(spelling.lower(), known, cutoff=0.55)
    if not nearest:
        return "write one such as quaternion, rpy_deg or matrix; rot_bridge convert -h lists them"
    if nearest[0] in _UNCLEAR:
        return _UNCLEAR[nearest[0]]
    # Names that look alike may differ in their order, so each comes with its layout.
    names = (name for name in nearest if name not in _UNCLEAR)
    offers = (f"{name} ({parse_notation(name).representation.layout})" for name in names)
    return f"did you mean {' or '.join(offers)}?"
