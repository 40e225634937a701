"""The spin step: how fast the body turns, by its gyro or else by its recent poses."""

from collections import deque
from math import cos, radians

from rot_bridge.attitude.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.attitude.timing.timeline import LEAP_NS
from rot_bridge.attitude.watch.notes import Notes
from rot_bridge.messages.sample import NS_PER_S, Sample
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, Triple, closeness, turn_between
from rot_bridge.settings.stream import Settings

_MOST_POSES = 100_000
_ROUNDING_NS = 1000
_GAP_STEPS = 3  # A step this many times as long as the last is a gap, unless the window is longer.
_MOVED_CLOSENESS, _TURNED_CLOSENESS = cos(radians(0.1) / 2), cos(radians(5) / 2)


class PoseSpin:
    """The mean angular velocity over ``rate_window_s``, about the axes that the poses are in.

    It adds up the turn of each step, so the window may span any number of turns.
    """

    def __init__(self) -> None:
        self._totals: deque[tuple[int, Triple]] = deque(maxlen=_MOST_POSES)
        self._attitude, self._restarts = IDENTITY, 0
        self._step_ns: int | None = None

    def update(
        self, attitude: Quaternion, time_ns: int, restarts: int, settings: Settings
    ) -> Triple | None:
        """Return rad/s; or None, until a whole window has passed with no gap, jump or restart."""
        totals, window_ns = self._totals, round(settings.rate_window_s * NS_PER_S)
        if restarts != self._restarts:
            self._restarts = restarts
            totals.clear()
        step_ns = time_ns - totals[-1][0] if totals else None
        if step_ns is None or not -LEAP_NS <= step_ns <= 0:  # A late sample adds nothing.
            total = 0.0, 0.0, 0.0
            if step_ns and self._follows_on(attitude, step_ns, window_ns, settings):
                (a, b, c), (x, y, z) = totals[-1][1], turn_between(self._attitude, attitude)
                total = a + x, b + y, c + z
            else:
                totals.clear()
            totals.append((time_ns, total))
            self._attitude, self._step_ns = attitude, step_ns and abs(step_ns)

        end_ns, (x, y, z) = totals[-1]
        latest_start_ns = min(end_ns - window_ns + _ROUNDING_NS, end_ns - 1)
        while len(totals) > 1 and totals[1][0] <= latest_start_ns:
            totals.popleft()
        start_ns, (a, b, c) = totals[0]
        if start_ns > latest_start_ns and len(totals) < _MOST_POSES:
            return None
        span_s = (end_ns - start_ns) / NS_PER_S
        return (x - a) / span_s, (y - b) / span_s, (z - c) / span_s

    def _follows_on(
        self, attitude: Quaternion, step_ns: int, window_ns: int, settings: Settings
    ) -> bool:
        longest_ns = settings.max_jittery_gap_ns
        if self._step_ns is not None:
            longest_ns = min(longest_ns, max(window_ns, _GAP_STEPS * self._step_ns))
        is_small = closeness(attitude, self._attitude) >= LARGE_STEP_CLOSENESS
        return 0 < step_ns <= longest_ns and is_small


class GyroCheck:
    """Many drivers leave the angular velocity at zero, which would pass for a body at rest."""

    def __init__(self, notes: Notes) -> None:
        self.is_needed = True
        """No message has yet shown that the gyro is filled in."""
        self._notes, self._has_moved = notes, False
        self._first: Quaternion | None = None

    def check(self, sample: Sample, reading: Quaternion) -> None:
        """Take the angular velocity out of the sample, if it is zero though the body has moved."""
        if any(sample.angular_velocity):
            self.is_needed = False
            return
        self._first = self._first or reading
        near = closeness(reading, self._first)
        self._has_moved = self._has_moved or near < _MOVED_CLOSENESS
        if self._has_moved:
            sample.angular_velocity = ()
        if near < _TURNED_CLOSENESS:
            self._notes.add(
                "gyro",
                "the angular velocity is always zero though the body turns, so it gives no rates; "
                "to get them from the poses, set rate_window_s:=0.1",
            )
