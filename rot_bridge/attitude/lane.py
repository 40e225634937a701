"""The steps that each frame of a stream takes alone: stamp, reframe, join, track and thin."""

from collections.abc import Sequence
from copy import deepcopy

from rot_bridge.attitude.context import Context
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.frames.reframe import Reframer
from rot_bridge.attitude.frames.zero import ZeroTimer
from rot_bridge.attitude.record import LaneStatus, Record
from rot_bridge.attitude.relative.pair import Join, Reference, Waiting
from rot_bridge.attitude.relative.tree import NoRouteError
from rot_bridge.attitude.timing.stamp import STALLED_HINT, Leap, Stamper, Timeline
from rot_bridge.attitude.timing.thin import Thinner
from rot_bridge.attitude.watch.identity import UNFILLED_HINT, IdentityWatch
from rot_bridge.attitude.watch.lock import LockWatch
from rot_bridge.attitude.watch.notes import Notes
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, inverse, product
from rot_bridge.settings.stream import Settings

_GAP_NS = NS_PER_S  # A longer step is a gap in the data, and counts as only this long.


class Lane:
    """One frame's time, zero, turn count and rate. Most streams have one lane."""

    def __init__(
        self,
        number: int,
        settings: Settings,
        context: Context,
        notes: Notes,
        skips: SkipTally,
        reference: Reference | None,
    ) -> None:
        self._number, self._settings, self._context, self._skips = number, settings, context, skips
        self._reference = reference
        self._join = Join(reference, skips) if reference else None
        # A pair's samples wait in a queue, so a leap in time takes effect only as they leave it.
        self._joined_time = Timeline(notes, self._on_leap)
        on_leap = (lambda _: None) if reference else self._on_leap
        self._stamper = Stamper(settings, context.clock, notes, on_leap)
        self._tracker = Tracker(settings)
        self._before_rewind: Tracker | None = None
        self._thinner = Thinner()
        self._identity, self._lock = IdentityWatch(notes), LockWatch()
        self._latest: Record | None = None
        self._tracked = self._rewinds = self._near_lock_ns = 0
        self.start_frames_afresh()

    def update(self, sample: Sample, reading: Quaternion) -> Sequence[Record]:
        """Return the records that are due, now that this checked sample has come."""
        stamp_ns, step_ns = self._stamper.stamp(sample.stamp_ns)
        if reading[3] == 1.0 or self._identity.turning_ns:
            self._identity.observe(sample, min(step_ns, _GAP_NS))
        if self._join is None:
            return self._finish(sample, reading, stamp_ns, step_ns, None)
        self._join.add(Waiting(sample, reading, stamp_ns, step_ns))
        return self.catch_up()

    def catch_up(self) -> list[Record]:
        """Return the records of the samples that the reference has come to cover."""
        records: list[Record] = []
        for waiting, other in self._join.ready(self._settings.max_gap_ns) if self._join else ():
            self._joined_time.advance(waiting.stamp_ns)
            records += self._finish(*waiting, other)
        return records

    @property
    def newest_waiting_ns(self) -> int | None:
        """The stamp of the newest sample that waits for the reference."""
        return self._join.waiting[-1].stamp_ns if self._join and self._join.waiting else None

    def give_up_waiting(self) -> None:
        """Count the samples that wait for the reference as skipped."""
        if self._join:
            self._join.give_up()

    def configure(self, settings: Settings) -> None:
        """Adopt new settings, and keep the turn count."""
        self._settings = settings
        self._tracker.configure(settings)

    def reset(self, same_poses: bool = True) -> None:
        """Restart the turn count."""
        self._tracker.reset()
        self._before_rewind = None
        self._lock.restart(same_poses)

    def start_frames_afresh(self) -> None:
        """Make the fixed rotations from the settings alone, with no zero."""
        settings, context, other = self._settings, self._context, self._reference
        self._reframer = Reframer(settings, context.tree, context.prefix)
        self._reference_reframer = None
        self._mounts_from_tf = bool(settings.mount_from_tf)
        if other:
            self._reference_reframer = Reframer(
                other.settings, other.context.tree, other.context.prefix
            )
            self._mounts_from_tf |= bool(other.settings.mount_from_tf)
        self.is_zeroed = False
        self._readings: tuple[Quaternion, Quaternion | None] | None = None
        self._zero_timer = None if settings.zero == "none" else ZeroTimer(settings.zero_after_s)
        self._zeroed_in: bytes | None = None  # The parent frame, when the setting was carried out.
        self.reset(same_poses=False)

    @property
    def has_pose(self) -> bool:
        """Whether there is a pose to take as zero."""
        return self._readings is not None

    def zero(self, mode: str) -> str:
        """Zero both sides at the latest instant, and return the values that make that permanent."""
        reading, reference_reading = self._readings or (IDENTITY, IDENTITY)
        self._reframer.zero(mode, reading)
        values = self._reframer.permanent_values()
        if self._reference_reframer and reference_reading:
            self._reference_reframer.zero(mode, reference_reading)
            values += f" {self._reference_reframer.permanent_values()}"
        self.is_zeroed, self._zero_timer, self._zeroed_in = mode != "none", None, None
        self.reset(same_poses=False)
        return f"zeroed ({mode}); to start this way, set {values}"

    def status(self) -> LaneStatus:
        """Return the counts so far."""
        fault = STALLED_HINT if self._stamper.stalled else ""
        return LaneStatus(
            self._latest,
            self._tracked,
            self._tracker.jumps,
            self._rewinds,
            self._near_lock_ns,
            self._lock.status(self._settings),
            UNFILLED_HINT if self._identity.unfilled else fault,
        )

    def _finish(
        self,
        sample: Sample,
        reading: Quaternion,
        stamp_ns: int,
        step_ns: int,
        reference_reading: Quaternion | None,
    ) -> Sequence[Record]:
        """Reframing commutes with slerp, so the reference may be reframed after the join."""
        if self._zeroed_in is not None and sample.frame_id != self._zeroed_in:
            self.start_frames_afresh()  # As when a TF tree gains a new root.
        if self._mounts_from_tf and not self._find_mounts(sample):
            return ()
        self._readings = reading, reference_reading
        if self._zero_timer is not None and self._zero_timer.is_due(*self._pace(stamp_ns)):
            self._context.inform(self.zero(self._settings.zero))
            self._zeroed_in = sample.frame_id if sample.child_frame_id else None

        rotations, seen_from = self._reframer.rotations, None
        attitude = reading if rotations.changes_nothing else rotations.apply(reading)
        if self._reference_reframer and reference_reading:
            seen_from = self._reference_reframer.rotations.apply(reference_reading)
            attitude = product(inverse(seen_from), attitude)

        tracker = self._tracker
        self._latest = record = Record(
            stamp_ns,
            tracker.update(attitude),
            attitude,
            tracker.lock_distance_rad < tracker.band_rad,
            tracker.lock_distance_rad,
            tracker.lock_error_rad,
            sample,
            rotations,
            seen_from,
            self._settings,
            self._number,
        )
        self._tracked += 1
        self._lock.observe(record)
        if record.near_lock:
            self._near_lock_ns += min(step_ns, _GAP_NS)
        if self._context.on_track is not None:
            self._context.on_track(record)
        rate_hz = self._settings.max_rate_hz
        return (
            (record,) if not rate_hz or self._thinner.is_due(rate_hz, *self._pace(stamp_ns)) else ()
        )

    def _find_mounts(self, sample: Sample) -> bool:
        try:
            self._reframer.update_mount(sample.child_frame_id or sample.frame_id)
            if self._reference and self._reference_reframer:
                self._reference_reframer.update_mount(self._reference.frame)
        except NoRouteError as error:
            self._skips.add(Skip.NO_MOUNT, error.with_traceback(None))
            return False
        return True

    def _pace(self, stamp_ns: int) -> tuple[int, bool]:
        """Return a time that moves on, and whether it is that of receipt."""
        if self._stamper.stalled:
            return self._context.clock(), True
        return stamp_ns, self._stamper.by_receipt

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
            self._tracker.configure(self._settings)
            self._tracker.update(self._latest.world_from_body)
            self._rewinds -= 1
