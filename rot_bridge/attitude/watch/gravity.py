"""At rest, an Imu's acceleration, turned by its orientation, points up."""

from collections.abc import Sequence
from math import acos, cos, degrees, hypot, radians
from typing import NamedTuple

import numpy as np

from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.axes import parse_axes
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, closeness, inverse, matrix_rows
from rot_bridge.settings.advice import Advice, Named, Severity, cure
from rot_bridge.settings.stream import Settings

FUSE = (
    "so the driver probably fills no orientation: turn on its fusion, or run a filter such as "
    "imu_filter_madgwick"
)

_KIND = "accelerometer"
# A quiet spell. An aircraft in a long banked turn breaks it by its load, or by its turning.
_SPELL_NS = 3 * NS_PER_S
_LEAST_M_S2, _MOST_M_S2 = 0.9 * 9.81, 1.1 * 9.81
_STILL_CLOSENESS = cos(radians(10) / 2)

_WRONG_DEG, _FITS_DEG = 30, 15
_APART_CLOSENESS = cos(radians(30) / 2)
_MOST_POSES = 8
_Z_DOWN, _Z_UP = ("north-east-down", "ned_frd"), ("east-north-up", "enu_flu")


class _Look(NamedTuple):
    reading: Quaternion
    acceleration: Sequence[float]


class GravityCheck:
    """Warns if all through a quiet spell, as the settings read it, up is somewhere else."""

    def __init__(self, settings: Settings, adviser: Adviser) -> None:
        self._settings, self._adviser = settings, adviser
        axes = parse_axes(settings.input_frames)
        sign = -1 if axes.left_handed else 1  # Those axes are stored reversed.
        self._up = [sign * each for each in matrix_rows(axes.enu_from_world)[2]]
        self._spell: list[_Look] = []
        self._spell_ns = 0
        self._poses: list[_Look] = []  # One of each recent spell, well apart from each other.
        self._has_named_cure = False

    def observe(self, reading: Quaternion, acceleration: Sequence[float], step_ns: int) -> None:
        """Take in a sample, which is ``step_ns`` after the last."""
        if not _LEAST_M_S2 < hypot(*acceleration) < _MOST_M_S2:
            self._spell = []
            return
        if self._spell and closeness(self._spell[0].reading, reading) > _STILL_CLOSENESS:
            self._spell_ns += step_ns
        else:
            self._spell, self._spell_ns = [], 0
        self._spell.append(_Look(reading, acceleration))
        if self._spell_ns >= _SPELL_NS:
            spell, self._spell = self._spell, []
            self._judge(spell)

    def withdraw(self) -> None:
        """Take back the warning."""
        self._adviser.withdraw(_KIND)

    def _judge(self, spell: list[_Look]) -> None:
        last = spell[-1]
        apart = (p for p in self._poses if closeness(p.reading, last.reading) < _APART_CLOSENESS)
        self._poses = [*apart, last][-_MOST_POSES:]
        if self._has_named_cure or any(self._off_deg(*each) <= _WRONG_DEG for each in spell):
            return
        if misreading := self._find_misreading():
            self._has_named_cure = True
            self.withdraw()
        self._adviser.say(
            Advice(_KIND, misreading or self._describe(spell), severity=Severity.DOUBT)
        )

    def _off_deg(self, reading: Quaternion, acceleration: Sequence[float]) -> float:
        """Return the angle between the two sensors' ideas of up."""
        rows = matrix_rows(inverse(reading) if self._settings.invert else reading)
        upward = float(np.dot(self._up, np.dot(rows, acceleration)))
        return degrees(acos(max(-1.0, min(1.0, upward / hypot(*acceleration)))))

    def _find_misreading(self) -> object:
        """Name the cure, if just one fits every pose. In a single pose, a wrong one may fit."""
        settings, poses = self._settings, self._poses
        if len(poses) < 2 or all(self._off_deg(*each) > 180 - _FITS_DEG for each in poses):
            return None
        readings = [each.reading for each in poses]
        candidates: list[tuple[list[Quaternion], object]] = []
        if settings.invert:
            text: object = "is not inverted: turn off ", Named("invert")
        else:
            text = "is inverted: set ", cure(invert=True)
        candidates.append((list(map(inverse, readings)), text))
        if settings.input_representation == "quaternion" and not settings.field:
            text = "has w first: set ", cure(input_representation="quaternion_wxyz")
            candidates.append(([(x, y, z, w) for w, x, y, z in readings], text))
        elif settings.input_representation == "quaternion_wxyz":
            text = "has w last: set ", cure(input_representation="quaternion")
            candidates.append(([(x, y, z, w) for y, z, w, x in readings], text))

        accelerations = [each.acceleration for each in poses]
        fitting = [
            text
            for reread, text in candidates
            if max(map(self._off_deg, reread, accelerations)) < _FITS_DEG
        ]
        start = "the angles are wrong: the orientation fits the accelerometer only if it "
        return (start, fitting[0]) if len(fitting) == 1 else None

    def _describe(self, spell: list[_Look]) -> object:
        off_deg = sum(self._off_deg(*each) for each in spell) / len(spell)
        if off_deg > 180 - _WRONG_DEG and abs(self._up[2]) > 0.5:
            world, axes = _Z_DOWN if self._up[2] > 0 else _Z_UP
            return (
                "at rest, the accelerometer and the orientation are opposed on where up is. If the "
                f"sensor is {world}, set ",
                cure(input_frames=axes),
                "; if only its accelerometer is reversed, the angles are right",
            )
        if all(each.reading == IDENTITY for each in spell):
            return (
                "the orientation is exactly the identity while the accelerometer shows a tilt of "
                f"{off_deg:.0f} degrees, {FUSE}"
            )
        return (
            f"at rest, the accelerometer and the orientation are {off_deg:.0f} degrees apart on "
            "where up is, so the angles may be wrong: check the driver's axes, and ",
            Named("input_frames"),
        )
