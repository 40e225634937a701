"""The track step: a tracker for each run of time, since a rewind starts the turn count afresh."""

from dataclasses import dataclass

from rot_bridge.attitude.continuity.rest import Rest
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.settings.stream import Settings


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
        """Restart the turn count."""
        self.tracker.reset()
        self._before = None
        self.restarts += 1

    def switch_to(self, run: int) -> None:
        """Take the tracker of another run."""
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
