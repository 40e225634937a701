"""An Imu's orientation, checked against the two other things that its message says.

The accelerometer judges a body at rest: turned by the orientation, it points up. The gyro judges
one that moves: the orientation turns the way that it says. Either can be the one at fault, so one
witness only raises a doubt. No number is given if both name the same misreading, or if the
orientation was never filled in.

The thresholds were chosen on a few dozen real and simulated streams.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from math import acos, cos, degrees, dist, hypot, radians
from typing import NamedTuple

import numpy as np

from rot_bridge.advice import Advice, Adviser, Named, Severity, Text, cure
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.quaternion import (
    IDENTITY,
    Quaternion,
    closeness,
    inverse,
    matrix_rows,
    turn_between,
)
from rot_bridge.settings.stream import Settings

_LOOK_NS = NS_PER_S // 5

# A quiet spell. An aircraft in a long banked turn breaks it by its load, or by its turning.
_SPELL_S = 3.0
_LEAST_M_S2, _MOST_M_S2 = 0.9 * 9.81, 1.1 * 9.81
_STILL_CLOSENESS = cos(radians(10) / 2)
_TILT_WRONG_DEG, _TILT_FITS_DEG = 30, 15
_MOST_POSES = 8

_TURNING_RAD_S = 0.1  # Above the bias of a cheap gyro.
_LARGEST_TURN_RAD = 2.5  # Nearer to half a turn, the orientations do not show which way it went.
_TURN_WRONG_DEG = 60
_TURNS, _WRONG_TURNS, _CLEARING_TURNS, _TURNS_FOR_A_CURE = 10, 9, 2, 3
_UNFILLED_S = 2.0

_Z_DOWN, _Z_UP = ("north-east-down", "ned_frd"), ("east-north-up", "enu_flu")
_KINDS = "accelerometer", "gyro disagrees", "misread", "identity"
_Reread = Callable[[Quaternion], Quaternion]


class _Look(NamedTuple):
    reading: Quaternion
    acceleration: Sequence[float]
    gyro: Sequence[float]


class _Turn(NamedTuple):
    before: Quaternion
    after: Quaternion
    gyro: Sequence[float]


class Witnesses:
    """Looks at five messages a second, so that a fast sensor costs no more than a slow one.

    With ``axes_are_given``, the user has already answered the question of which way is up.
    """

    def __init__(self, settings: Settings, axes_are_given: bool, adviser: Adviser) -> None:
        self.from_ns = self.until_ns = 0
        """It needs no sample between these times, unless it ``has_objection``."""
        self.fault: Advice | None = None
        self.gyro_disagrees = self.has_objection = False
        self._settings, self._axes_are_given, self._adviser = settings, axes_are_given, adviser
        axes = settings.input_axes
        sign = -1 if axes.left_handed else 1  # Those axes are stored reversed.
        self._up = [sign * each for each in matrix_rows(axes.enu_from_world)[2]]
        self._as_given: _Reread = inverse if settings.invert else _unchanged
        self._last: _Look | None = None
        self._spell: list[_Look] = []
        self._spell_s = self._unfilled_s = 0.0
        self._poses: list[tuple[_Look, bool]] = []  # Of spells, and whether each was wrong.
        self._turns: deque[_Turn] = deque(maxlen=_TURNS)
        self._wrong_turns: deque[bool] = deque(maxlen=_TURNS)

    def observe(self, sample: Sample, reading: Quaternion, time_ns: int) -> None:
        if self.fault and self.fault.kind == "identity" and reading != IDENTITY:
            self.withdraw()
        if not self.from_ns < time_ns < self.until_ns:
            step_ns = time_ns - self.until_ns + _LOOK_NS
            self.from_ns, self.until_ns = time_ns - _LOOK_NS, time_ns + _LOOK_NS
            gyro = sample.angular_velocity if sample.is_imu else ()
            self._look(_Look(reading, sample.acceleration, gyro), step_ns / NS_PER_S)
        self.has_objection = self.gyro_disagrees or self.fault is not None

    def withdraw(self) -> None:
        """Take back all that it has said."""
        self.fault, self._last, self._poses = None, None, []
        for kind in _KINDS:
            self._adviser.withdraw(kind)

    def _look(self, look: _Look, step_s: float) -> None:
        last, self._last = self._last, look
        if look.reading != IDENTITY:
            self._unfilled_s = 0.0
        if last and 0 < step_s <= 1 and last.gyro and look.gyro:
            self._ask_gyro(last, look, step_s)
        if look.acceleration:
            self._ask_accelerometer(look, min(max(step_s, 0), 1) if last else 0.0)

    def _ask_gyro(self, last: _Look, look: _Look, step_s: float) -> None:
        """Only a steady turn counts, since the gyro is not read between the two looks."""
        gyro = [(before + after) / 2 for before, after in zip(last.gyro, look.gyro, strict=True)]
        rate = hypot(*gyro)
        if not (rate > _TURNING_RAD_S and dist(last.gyro, look.gyro) < rate):
            return
        if last.reading == look.reading == IDENTITY:
            self._unfilled_s += step_s
            if self._unfilled_s >= _UNFILLED_S:
                self._refuse(_unfilled("the gyro turns"))
            return
        turned_rad = hypot(*turn_between(last.reading, look.reading))
        if turned_rad <= _TURNING_RAD_S * step_s or rate * step_s > _LARGEST_TURN_RAD:
            return
        self._turns.append(turn := _Turn(last.reading, look.reading, gyro))
        self._wrong_turns.append(_is_wrong_turn(turn, self._as_given))
        wrong = sum(self._wrong_turns)
        if wrong >= _WRONG_TURNS:
            self.gyro_disagrees = True
            if not self._name_misreading():
                self._adviser.say(_GYRO_DISAGREES)
        elif wrong <= _CLEARING_TURNS:
            self.gyro_disagrees = False
            self._adviser.withdraw(_GYRO_DISAGREES.kind)

    def _ask_accelerometer(self, look: _Look, step_s: float) -> None:
        if not _LEAST_M_S2 < hypot(*look.acceleration) < _MOST_M_S2:
            self._spell = []
            return
        if self._spell and closeness(self._spell[0].reading, look.reading) > _STILL_CLOSENESS:
            self._spell_s += step_s
        else:
            self._spell, self._spell_s = [], 0.0
        self._spell.append(look)
        if self._spell_s < _SPELL_S - 1e-9:
            return
        spell, self._spell = self._spell, []
        offs_deg = [self._tilt_deg(each, self._as_given) for each in spell]
        is_wrong = min(offs_deg) > _TILT_WRONG_DEG
        # A turn about the vertical shows the accelerometer nothing new, so it is no other pose.
        others = [
            pose
            for pose in self._poses
            if _degrees_between(pose[0].acceleration, look.acceleration) > _TILT_WRONG_DEG
        ]
        self._poses = [*others, (look, is_wrong)][-_MOST_POSES:]
        if not any(was_wrong for _, was_wrong in self._poses):
            self._adviser.withdraw("accelerometer")
        elif is_wrong and not self._name_misreading():
            self._describe_tilt(spell, sum(offs_deg) / len(spell))

    def _tilt_deg(self, look: _Look, reread: _Reread) -> float:
        """Return the angle between the two sensors' ideas of up."""
        in_world = np.dot(matrix_rows(reread(look.reading)), look.acceleration)
        return _degrees_between(self._up, in_world.tolist())

    def _describe_tilt(self, spell: list[_Look], off_deg: float) -> None:
        is_opposed = off_deg > 180 - _TILT_WRONG_DEG and abs(self._up[2]) > 0.5
        start = "at rest, the accelerometer and the orientation are "
        text: Text = (
            f"{start}{off_deg:.0f} degrees apart on where up is, so the angles may be wrong: ",
            _SUSPECTS,
        )
        severity = Severity.DOUBT
        if is_opposed and self._axes_are_given:
            text = f"{start}opposed on where up is, so the accelerometer is taken to be reversed"
            severity = Severity.NOTE
        elif is_opposed and not self.gyro_disagrees:  # Other axes would not satisfy the gyro.
            world, axes = _Z_DOWN if self._up[2] > 0 else _Z_UP
            text = (
                f"{start}opposed on where up is. If the sensor is {world}, set ",
                cure(input_frames=axes),
                "; if only its accelerometer is reversed, say so with ",
                cure(input_frames=self._settings.input_frames),
            )
        elif all(each.reading == IDENTITY for each in spell):
            self._refuse(_unfilled(f"the accelerometer shows a tilt of {off_deg:.0f} degrees"))
            return
        self._adviser.say(Advice("accelerometer", text, severity=severity))

    def _name_misreading(self) -> bool:
        """Name the cure if just one satisfies both witnesses. In one pose, a wrong one may fit."""
        poses, turns = self._poses, self._turns
        if len(poses) < 2 or len(turns) < _TURNS_FOR_A_CURE or not any(each for _, each in poses):
            return False
        fitting = [
            text
            for reread, text in _misreadings(self._settings, self._as_given)
            if all(self._tilt_deg(look, reread) < _TILT_FITS_DEG for look, _ in poses)
            and sum(_is_wrong_turn(each, reread) for each in turns) <= len(turns) / _TURNS
        ]
        if len(fitting) != 1:
            return False
        text = "the orientation fits the accelerometer and the gyro only if it ", fitting[0]
        self._refuse(Advice("misread", text, severity=Severity.FAULT))
        return True

    def _refuse(self, fault: Advice) -> None:
        self.fault = fault
        self._adviser.withdraw("accelerometer")
        self._adviser.withdraw(_GYRO_DISAGREES.kind)
        self._adviser.say(fault)


_SUSPECTS = "check the driver's axes, the order of x, y, z and w, and ", Named("invert")
_GYRO_DISAGREES = Advice(
    "gyro disagrees",
    (
        "the orientation does not turn the way that the gyro says, so the angles may be wrong and "
        "the gyro gives no rates: unless the gyro is badly biased, ",
        _SUSPECTS,
    ),
    severity=Severity.DOUBT,
)


def _unfilled(evidence: str) -> Advice:
    text = (
        f"the orientation is exactly the identity while {evidence}, so the driver does not fill it "
        "in: turn on its fusion, or run a filter such as imu_filter_madgwick"
    )
    return Advice("identity", text, headline="never filled in", severity=Severity.FAULT)


def _misreadings(settings: Settings, as_given: _Reread) -> Iterator[tuple[_Reread, Text]]:
    """Yield each other way to read the same numbers, and how to ask for it."""
    if settings.invert:
        yield _unchanged, ("is not inverted: turn off ", Named("invert"))
    else:
        yield inverse, ("is inverted: set ", cure(invert=True))
    if settings.input_representation == "quaternion" and not settings.field:
        text = "has w first: set ", cure(input_representation="quaternion_wxyz")
        yield lambda q: as_given((q[1], q[2], q[3], q[0])), text
    elif settings.input_representation == "quaternion_wxyz":
        text = "has w last: set ", cure(input_representation="quaternion")
        yield lambda q: as_given((q[3], q[0], q[1], q[2])), text


def _unchanged(reading: Quaternion) -> Quaternion:
    return reading


def _is_wrong_turn(turn: _Turn, reread: _Reread) -> bool:
    in_body = turn_between(inverse(reread(turn.after)), inverse(reread(turn.before)))
    return _degrees_between(in_body, turn.gyro) > _TURN_WRONG_DEG


def _degrees_between(one: Sequence[float], other: Sequence[float]) -> float:
    cosine = sum(a * b for a, b in zip(one, other, strict=True)) / (hypot(*one) * hypot(*other))
    return degrees(acos(max(-1.0, min(1.0, cosine))))
