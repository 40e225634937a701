"""Noticing that a body has come to rest, for ``unflip_after_s``."""

from math import hypot, radians

from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, turn_between, turned

_TREMOR_RAD = radians(2)
_ENDS_REST_RAD = radians(2)
"""So much travel takes the whole wait off the time rested, and less takes off its share."""
_LEAP_SHARE = 0.25


class Rest:
    """Adds up the time for which a body has been nearly still."""

    def __init__(self) -> None:
        self._place = IDENTITY
        self._time_ns: int | None = None
        self._step_ns, self._rested_ns = 0, 0.0

    def has_lasted(self, after_s: float, attitude: Quaternion, time_ns: int) -> bool:
        """Take in the next attitude, and say whether the body has now rested so long."""
        wait_ns = after_s * NS_PER_S
        change_ns = self._passed_ns(time_ns, wait_ns) - self._travel(attitude) * wait_ns
        self._rested_ns = min(max(self._rested_ns + change_ns, 0.0), wait_ns)
        return self._rested_ns > wait_ns - 1  # Rounding must not cost a sample.

    def _passed_ns(self, time_ns: int, wait_ns: float) -> float:
        """A sudden leap in time may be a wild stamp, so it counts for only a share of the wait."""
        most_ns = max(self._step_ns, _LEAP_SHARE * wait_ns)
        self._step_ns = 0 if self._time_ns is None else max(time_ns - self._time_ns, 0)
        self._time_ns = time_ns
        return min(self._step_ns, most_ns)

    def _travel(self, attitude: Quaternion) -> float:
        """Drag the resting place to within a tremor of the body. 1 is the drag that ends a rest."""
        turn = turn_between(self._place, attitude)
        apart = hypot(*turn)
        if apart <= _TREMOR_RAD:
            return 0.0
        self._place = turned(attitude, turn, -_TREMOR_RAD / apart)
        return (apart - _TREMOR_RAD) / _ENDS_REST_RAD
