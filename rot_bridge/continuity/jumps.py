"""Steps above 90 degrees: telling motion from a jump, and undoing a jump that was a glitch.

A large step is motion if its axis is within 20 degrees of that of the step before, and it is at
most 12 times as large. Any other is a jump, to the principal angles plus the nearest whole turns.

A second jump undoes the first if it lands within 60 degrees of where the body was, or of where a
steady spin would since have taken it. Ordinary motion never does. While a jump can still be undone,
a large step must be steadier to count as motion. A jump that comes again gets the same angles.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, dist, hypot, radians
from typing import NamedTuple

from rot_bridge.rotation.quaternion import Quaternion, Triple, closeness, turn_between, turned

LARGE_STEP_CLOSENESS = cos(radians(90) / 2) - 1e-12
"""Less close than this is a large step. The margin keeps exactly 90 degrees from being one."""

GLITCH_SAMPLES = 100
"""The longest run of corrupt samples that is undone."""

_RETURN_RAD = radians(60)
_RETURN_CLOSENESS = cos(_RETURN_RAD / 2)
_SAME_AXIS_COSINE, _SURE_AXIS_COSINE = cos(radians(20)), cos(radians(3))
_MOST_SAMPLES_IN_STEP = 12 + 1e-6
_NEAR_HALF_TURN_RAD = radians(155)
_SMALL_STEP_RAD, _SAME_STEP_RAD = radians(20), radians(1)
_WOBBLE_SHARE = 0.2
_SAME_PLACE_CLOSENESS = cos(radians(1) / 2)


class Approach(NamedTuple):
    """How to get to the angles of a sample."""

    start: Triple
    via: Sequence[Quaternion] = ()
    """The attitudes to follow from those angles, before the sample's own."""
    broken: bool = False
    """No path leads to the sample, so only the whole turns carry over."""


@dataclass
class _Departure:
    """The last sample before a jump."""

    number: int
    quaternion: Quaternion
    angles: Triple
    spin: Triple | None
    """The turn for each sample, if the body was turning steadily."""
    explained: bool = False
    """The jump seems to have been motion, or to be over. Corrupt samples can feign either, so the
    departure is kept until the stream is calm."""

    def matters(self, number: int, calm: bool) -> bool:
        """Say whether this sample could still be a return to here."""
        hidden = number - self.number - 1
        if self.explained:  # Two more steps, for a fast spin to show itself again.
            return not calm and hidden <= GLITCH_SAMPLES + 2
        return hidden <= GLITCH_SAMPLES

    def endings(self, number: int) -> list[tuple[Quaternion, int]]:
        """Return where the body may be at this sample, and after how many steps of its spin."""
        steps = number - self.number
        if self.spin is None:
            return [(self.quaternion, 0)]
        return [(self.quaternion, 0), (turned(self.quaternion, self.spin, steps), steps)]

    def route(self, steps: int) -> Approach:
        """Return the way on from here, through the steps of its spin that a glitch has hidden."""
        spin = self.spin or (0.0, 0.0, 0.0)
        return Approach(self.angles, [turned(self.quaternion, spin, n) for n in range(1, steps)])


class _Glitch(NamedTuple):
    """The far side of a jump that was undone. It may have been the true side."""

    quaternion: Quaternion
    angles: Triple
    home: Triple
    """The angles on the near side."""

    def recurs(self, last: Triple, landing: Quaternion) -> bool:
        """Say whether a jump from these angles to this attitude is the same one again."""
        return (
            dist(last, self.home) < _RETURN_RAD
            and closeness(landing, self.quaternion) >= _RETURN_CLOSENESS
        )


class JumpMemory:
    """Remembers where a stream was before its recent jumps."""

    def __init__(self) -> None:
        self.jumps = 0
        self.just_jumped = False
        """The next step must come to ``route`` even if it is small."""
        self.returned_at = 0
        """The number of the last sample that undid a jump."""
        self._departures: list[_Departure] = []
        self._glitch: _Glitch | None = None

    def clear(self) -> None:
        """Forget all but the count."""
        self.just_jumped, self._departures, self._glitch = False, [], None

    def is_over(self, number: int) -> bool:
        """Say whether no jump is recent enough for this sample, or a later one, to undo it."""
        return not self._departures or number - self._departures[-1].number > GLITCH_SAMPLES + 3

    def route(self, number: int, attitudes: Sequence[Quaternion], last: Triple) -> Approach:
        """Judge the step to sample ``number``.

        ``attitudes`` are the latest four, ending with that sample. ``last`` are the angles of the
        one before it.
        """
        older, old, step = map(turn_between, attitudes, attitudes[1:])
        previous, current = attitudes[-2:]
        calm = _is_calm(older, old)
        self._departures = [each for each in self._departures if each.matters(number, calm)]
        jump = self._departures[-1] if self.just_jumped and self._departures else None
        self.just_jumped = False

        credible = self._is_credible(jump, older, old, step)
        if jump and credible and _goes_on(step, old):  # A spin began with a large step.
            jump.explained = True
            return Approach(jump.angles, [previous])
        if closeness(previous, current) >= LARGE_STEP_CLOSENESS or (
            credible and _goes_on(old, step)
        ):
            return Approach(last)

        self.jumps += 1
        if route := self._find_return(number, current):
            self._glitch = _Glitch(previous, last, route.start)
            return route
        spin = min(older, old, key=lambda turn: hypot(*turn)) if _goes_on(older, old) else None
        self._departures.append(_Departure(number - 1, previous, last, spin))
        self.just_jumped = True
        if self._glitch and self._glitch.recurs(last, current):
            return Approach(self._glitch.angles, broken=True)
        return Approach(last, broken=True)

    def _is_credible(self, jump: _Departure | None, *steps: Triple) -> bool:
        """Steps to and from corrupt samples go the same way now and then, so ask more of them."""
        if any(each is not jump for each in self._departures):
            return _is_steady(*steps[:2])
        return jump is None or jump.spin is None or _is_steady(*steps[1:])

    def _find_return(self, number: int, landing: Quaternion) -> Approach | None:
        matches = [
            (round(near, 9), steps, index)
            for index, departure in enumerate(self._departures)
            for attitude, steps in departure.endings(number)
            if (near := closeness(attitude, landing)) >= _RETURN_CLOSENESS
        ]
        if not matches:
            return None
        # In a tie, a spin that has come full circle beats a body that suddenly stood still.
        _, steps, index = max(matches)
        home, self.returned_at = self._departures[index], number
        for departure in self._departures[min(index for *_, index in matches) :]:
            departure.explained = True
        if not steps and closeness(home.quaternion, landing) > _SAME_PLACE_CLOSENESS:
            home.spin = None
        return home.route(steps)


def _goes_on(before: Triple, after: Triple, least_cosine: float = _SAME_AXIS_COSINE) -> bool:
    """Say whether a turn goes the same way as another, and is no more than lost samples explain."""
    small, large = hypot(*before), hypot(*after)
    if min(small, large) > _NEAR_HALF_TURN_RAD:  # There and back looks like on and on.
        return False
    along = sum(a * b for a, b in zip(before, after, strict=True))
    return along > least_cosine * small * large and large <= _MOST_SAMPLES_IN_STEP * small


def _is_calm(before: Triple, after: Triple) -> bool:
    """Say whether two steps are too small, or too alike, to be between corrupt samples."""
    small = max(hypot(*before), hypot(*after)) < _SMALL_STEP_RAD
    return small or dist(before, after) < _SAME_STEP_RAD


def _is_steady(before: Triple, after: Triple) -> bool:
    """Say whether two steps share an axis, as when samples are lost, or differ by a mere wobble."""
    wobble = dist(before, after) < _WOBBLE_SHARE * hypot(*after)
    return wobble or _goes_on(before, after, _SURE_AXIS_COSINE)
