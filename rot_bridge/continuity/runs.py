"""The track step: a tracker for each run of time, since a rewind starts the turn count afresh."""

from dataclasses import dataclass
from math import hypot, radians

from rot_bridge.continuity.tracker import Tracker
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, Triple, turn_between, turned
from rot_bridge.settings.stream import Settings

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


@dataclass(frozen=True)
class _SetAside:
    run: int
    tracker: Tracker


class Runs:
    """Keeps the tracker of the run before, in case the rewind was only a wild stamp."""

    def __init__(self, settings: Settings) -> None:
        self.tracker = Tracker(settings)
        self.run = 0
        self.restarts = 0
        """How often the turn count has started afresh, for any reason."""
        self._settings, self._earlier_jumps = settings, 0
        self._before: _SetAside | None = None
        self._rest = Rest()

    @property
    def jumps(self) -> int:
        """How many samples were given as jumps, in all runs."""
        return self._earlier_jumps + self.tracker.jumps

    def unflip(self, attitude: Quaternion, time_ns: int) -> Triple | None:
        """Return new angles for the latest attitude, if ``unflip_after_s`` calls for them now."""
        settings = self._settings
        if not self._rest.has_lasted(settings.unflip_after_s, attitude, time_ns):
            return None
        if not self.tracker.unflip(settings.output_axes.vertical):
            return None
        self.restarts += 1
        return self.tracker.update(attitude)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings, and keep the turn count."""
        self._settings = settings
        self.tracker.configure(settings)

    def reset(self) -> None:
        self.tracker.reset()
        self._before = None
        self.restarts += 1

    def switch_to(self, run: int) -> None:
        if self._before and self._before.run == run:
            last_attitude = self.tracker.attitude
            self.tracker, self._before = self._before.tracker, None
            self._earlier_jumps -= self.tracker.jumps
            self.restarts -= 1
            self.tracker.configure(self._settings)
            self.tracker.update(last_attitude)  # Only its stamp was wild.
        elif run > self.run:
            self._before = _SetAside(self.run, self.tracker)
            self._earlier_jumps += self.tracker.jumps
            self.restarts += 1
            self.tracker = Tracker(self._settings)
        self.run = run
