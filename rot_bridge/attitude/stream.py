"""One stream from sample to record. A live topic and a recorded log both go through here."""

from collections import Counter
from collections.abc import Callable, Sequence
from copy import deepcopy

from rot_bridge.attitude.check import make_check
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.identity import UNFILLED_HINT, IdentityWatch
from rot_bridge.attitude.lock_watch import LockWatch
from rot_bridge.attitude.notes import Notes
from rot_bridge.attitude.record import Record, Status
from rot_bridge.attitude.reframe import Reframer
from rot_bridge.attitude.stamp import STALLED_HINT, Clock, Leap, Stamper
from rot_bridge.attitude.thin import Thinner
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion
from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.stream import Settings

_GAP_NS = NS_PER_S  # A longer step is a gap in the data, and counts as only this long.


class Stream:
    """The row of steps: check, stamp, reframe, track, thin.

    ``warn`` is told each oddity of the stream once. ``on_skip`` is told of each skipped sample,
    and how many of that kind there have been. ``on_track`` sees each record, even one that is
    then thinned out. ``inform`` is told when the stream zeroes itself.
    """

    def __init__(
        self,
        settings: Settings,
        clock: Clock,
        warn: Callable[[str], None],
        on_skip: Callable[[Skip, int], None],
        on_track: Callable[[Record], None] | None = None,
        inform: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.settings = settings
        self._clock, self._on_skip, self._on_track = clock, on_skip, on_track
        self._notes, self._inform = Notes(warn), inform
        self._stamper = Stamper(settings, clock, self._notes, self._on_leap)
        self._check = make_check(settings, self._notes)
        self._reframer = Reframer(settings)
        self._reading: Quaternion | None = None
        self._tracker = Tracker(settings)
        self._before_rewind: Tracker | None = None
        self._thinner = Thinner()
        self._identity = IdentityWatch(self._notes)
        self._lock = LockWatch()
        self._latest: Record | None = None
        self._skipped: Counter[Skip] = Counter()
        self._tracked = self._rewinds = self._near_lock_ns = 0

    def update(self, sample: Sample | Skip) -> Sequence[Record]:
        """Return the records that are due: none for a sample that is skipped or thinned out."""
        if isinstance(sample, Skip):
            return self._skip(sample)
        quaternion = self._check(sample)
        if isinstance(quaternion, Skip):
            return self._skip(quaternion)  # Before the stamp is looked at, which may be as corrupt.

        stamp_ns, step_ns = self._stamper.stamp(sample.stamp_ns)
        if quaternion[3] == 1.0 or self._identity.turning_ns:
            self._identity.observe(sample, min(step_ns, _GAP_NS))
        self._reading, reframer = quaternion, self._reframer
        if reframer.zero_pending and reframer.zero_is_due(step_ns, self.settings.zero_after_s):
            self._inform(self.zero(self.settings.zero))
        if not reframer.rotations.changes_nothing:
            quaternion = reframer.rotations.apply(quaternion)
        record = self._track(quaternion, stamp_ns, sample)
        if record.near_lock:
            self._near_lock_ns += min(step_ns, _GAP_NS)

        if self.settings.max_rate_hz and not self._is_due(stamp_ns):
            return ()
        return (record,)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings. The turn count survives unless the angles change their meaning."""
        changes = settings.changes_from(self.settings)
        if any(each.restarts for each in changes):
            self.reset()
        if any(each.restarts and each.group != AngleSettings.title for each in changes):
            self._reframer = Reframer(settings)
            self._lock.restart(same_poses=False)
        self.settings = settings
        self._check = make_check(settings, self._notes)
        self._tracker.configure(settings)

    def reset(self) -> None:
        """Restart the turn count."""
        self._tracker.reset()
        self._lock.restart(same_poses=True)
        self._before_rewind = None

    def zero(self, mode: str) -> str:
        """Zero at the latest pose, and say how to keep that. Raises ValueError if none came."""
        if mode != "none" and self._reading is None:
            raise ValueError("no usable sample has come yet, so there is no pose to take as zero")
        self._reframer.zero(mode, self._reading or IDENTITY)
        self.reset()
        self._lock.restart(same_poses=False)
        if mode == "none":
            return "the zero is cleared"
        return f"zeroed ({mode}); to start this way, set {self._reframer.permanent_values()}"

    def status(self) -> Status:
        """Return the counts so far."""
        return Status(
            self.settings,
            self._latest,
            self._tracked,
            self._skipped.copy(),
            self._tracker.jumps,
            self._rewinds,
            self._near_lock_ns,
            self._lock.status(self.settings),
            self._fault(),
            dict(self._notes.by_kind),
        )

    def _track(self, world_from_body: Quaternion, stamp_ns: int, sample: Sample) -> Record:
        tracker = self._tracker
        self._latest = record = Record(
            stamp_ns,
            tracker.update(world_from_body),
            world_from_body,
            tracker.lock_distance_rad < tracker.band_rad,
            tracker.lock_distance_rad,
            tracker.lock_error_rad,
            sample,
            self._reframer.rotations,
            self.settings,
        )
        self._tracked += 1
        self._lock.observe(record)
        if self._on_track is not None:
            self._on_track(record)
        return record

    def _skip(self, reason: Skip) -> Sequence[Record]:
        self._skipped[reason] += 1
        self._on_skip(reason, self._skipped[reason])
        return ()

    def _is_due(self, stamp_ns: int) -> bool:
        if self._stamper.stalled:
            return self._thinner.is_due(self.settings.max_rate_hz, self._clock(), by_receipt=True)
        return self._thinner.is_due(self.settings.max_rate_hz, stamp_ns, self._stamper.by_receipt)

    def _on_leap(self, leap: Leap) -> None:
        """Restart at once on a rewind, but keep the old count until the next stamp confirms it."""
        if leap is Leap.REWIND:
            before = deepcopy(self._tracker)
            self.reset()
            self._thinner.restart()
            self._before_rewind = before
            self._rewinds += 1
        elif self._before_rewind is not None and self._latest is not None:
            self._tracker, self._before_rewind = self._before_rewind, None
            self._tracker.configure(self.settings)
            self._tracker.update(self._latest.world_from_body)
            self._rewinds -= 1

    def _fault(self) -> str:
        if self._identity.unfilled:
            return UNFILLED_HINT
        return STALLED_HINT if self._stamper.stalled else ""
