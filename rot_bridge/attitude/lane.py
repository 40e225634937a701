"""The steps that each frame of a stream takes: stamp, join, reframe, track, rates and thin."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rot_bridge.attitude.check import Check
from rot_bridge.attitude.context import Context
from rot_bridge.attitude.continuity.runs import Runs
from rot_bridge.attitude.derived.gyro import GyroCheck
from rot_bridge.attitude.derived.slopes import Slopes
from rot_bridge.attitude.frames.reframe import Reframer
from rot_bridge.attitude.record import Record
from rot_bridge.attitude.relative.pair import Pair
from rot_bridge.attitude.relative.reference import Reference
from rot_bridge.attitude.relative.tree import NoRouteError
from rot_bridge.attitude.status import Status, Watcher
from rot_bridge.attitude.timing.stamp import STALLED, Stamper
from rot_bridge.attitude.timing.thin import Thinner
from rot_bridge.attitude.watch.sensor import UNFILLED, SensorWatch
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import Sample, Skip, Skipped
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.advice import Advice
from rot_bridge.settings.stream import Settings


class Lane:
    """Each step owns its state. Most streams carry one frame, and so have one lane."""

    def __init__(
        self,
        number: int,
        settings: Settings,
        context: Context,
        skips: SkipTally,
        reference: Reference | None,
        reframer: Reframer,
    ) -> None:
        self._number, self._settings, self._context = number, settings, context
        self._skips, self._reference, adviser = skips, reference, context.adviser

        self._stamper = Stamper(settings, context.clock, adviser)
        self.pair = Pair(reference.history, skips) if reference else None
        self.reframer = reframer
        self._runs = Runs(settings)
        self._slopes, self._gyro = Slopes(settings.sequence), GyroCheck(adviser)
        self._watcher, self._sensor = Watcher(), SensorWatch(settings, adviser)
        self._thinner = Thinner()
        self._reference_reading: Quaternion | None = None

    def update(self, sample: Sample, reading: Quaternion) -> Sequence[Record]:
        """Return the records that can go out, now that this checked sample has come."""
        stamp_ns, run = self._stamper.stamp(sample.stamp_ns)
        if self._stamper.stalled or not self._sensor.from_ns < stamp_ns < self._sensor.until_ns:
            self._sensor.observe(sample, reading, self._stamper.pace(stamp_ns)[0])
        if self.pair is None:
            return self._finish(sample, run, reading, stamp_ns, None)
        arrived_s = self._context.clock.steady_s()
        self.pair.own.add(stamp_ns, reading, arrived_s, payload=(sample, run))
        return self.catch_up()

    def catch_up(self, has_ended: bool = False) -> list[Record]:
        """Return the records of the samples that the reference has come to cover."""
        records: list[Record] = []
        if self.pair is None:
            return records
        now_s = self._context.clock.steady_s()
        for own, other in self.pair.ready(self._settings.max_gap_ns, now_s, has_ended):
            sample, run = own.payload
            records += self._finish(sample, run, own.rotation, own.stamp_ns, other)
        return records

    def _finish(
        self,
        sample: Sample,
        run: int,
        reading: Quaternion,
        stamp_ns: int,
        reference_reading: Quaternion | None,
    ) -> Sequence[Record]:
        settings, reframer, runs = self._settings, self.reframer, self._runs
        self._reference_reading = reference_reading
        if reframer.needs_mounts and not self._look_up_mounts(sample):
            return ()
        attitude, seen_from = reframer.apply(reading, reference_reading)
        timer = reframer.zero_timer
        if timer and timer.has_passed(settings.zero_after_s, *self._stamper.pace(stamp_ns)):
            self._context.inform(self.zero(settings.zero))
            attitude, seen_from = reframer.apply(reading, reference_reading)

        if run != runs.run:
            runs.switch_to(run)
        tracker = runs.tracker
        angles = tracker.update(attitude)
        if settings.unflip_after_s and (
            upright := runs.unflip(attitude, self._stamper.pace(stamp_ns)[0])
        ):
            self._context.inform(self._watcher.lock.note_unflip(angles, upright, settings))
            angles = upright
        distance = tracker.lock_distance_rad
        record = Record(
            stamp_ns,
            angles,
            attitude,
            distance < tracker.band_rad,
            distance,
            tracker.lock_error_rad,
            sample,
            reframer.body.rotations,
            seen_from,
            settings,
            self._number,
            runs.restarts,
        )
        if settings.rate_window_s:
            record.slopes = self._slopes.update(record, self._stamper.pace(stamp_ns)[0])
        elif self._gyro.is_needed and sample.angular_velocity and not seen_from:
            self._gyro.check(sample, reading)
        self._watcher.observe(record)
        if on_track := self._context.on_track:
            on_track(record)

        rate_hz = settings.max_rate_hz
        if rate_hz and not self._thinner.is_due(rate_hz, run, *self._stamper.pace(stamp_ns)):
            return ()
        return (record,)

    def repeat(self, check: Check) -> Sequence[Record]:
        """Return the last record again, as it reads with the present settings and zero."""
        last = self._watcher.latest
        if last is None or isinstance(reading := check(last.sample), Skip):
            return ()
        if self.reframer.needs_mounts and not self._look_up_mounts(last.sample):
            return ()
        attitude, seen_from = self.reframer.apply(reading, self._reference_reading)
        if self.reframer.zero_timer and not self._settings.zero_after_s:
            self._context.inform(self.zero(self._settings.zero))
            attitude, seen_from = self.reframer.apply(reading, self._reference_reading)
        tracker = self._runs.tracker
        record = replace(
            last,
            angles=tracker.update(attitude),
            world_from_body=attitude,
            near_lock=tracker.lock_distance_rad < tracker.band_rad,
            lock_distance_rad=tracker.lock_distance_rad,
            lock_error_rad=tracker.lock_error_rad,
            rotations=self.reframer.body.rotations,
            seen_from=seen_from,
            settings=self._settings,
            restarts=self._runs.restarts,
            slopes=None,
        )
        return (record,)

    def lull(self) -> int | None:
        """Return the time of the next look at the sensor, unless it needs the very next sample."""
        if self.reframer.zero_timer or self._stamper.stalled or not self._runs.tracker.is_settled:
            return None
        return self._sensor.until_ns

    def pass_over(self, attitudes: Iterable[Quaternion]) -> None:
        self._watcher.pass_over(attitudes, self._runs.tracker, self._settings)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings, and keep the turn count."""
        if settings.sequence != self._settings.sequence:
            self._slopes = Slopes(settings.sequence)
        self._settings = settings
        self._runs.configure(settings)
        self._sensor.configure(settings)

    def reset(self, same_poses: bool = True) -> None:
        """Restart the turn count."""
        self._runs.reset()
        self._watcher.lock.restart(same_poses)

    def replace_reframer(self, reframer: Reframer) -> None:
        """Measure from other frames, and so with no zero."""
        self.reframer = reframer
        self.reset(same_poses=False)

    def zero(self, mode: str) -> Advice:
        """Take the latest pose as zero, and say how to make that permanent."""
        self.reset(same_poses=False)
        return self.reframer.zero(mode)

    def status(self) -> Status:
        """Return this frame's share of the stream's counts."""
        status = self._watcher.status(self._settings)
        warning = STALLED if self._stamper.stalled else None
        if self._sensor.is_unfilled:
            warning = UNFILLED
        return replace(status, jumps=self._runs.jumps, rewinds=self._runs.run, warning=warning)

    def _look_up_mounts(self, sample: Sample) -> bool:
        of_reference = self._reference.latest if self._reference else None
        try:
            self.reframer.look_up_mounts(sample, of_reference, self._context.adviser)
        except NoRouteError as error:
            self._skips.add(Skipped(Skip.NO_MOUNT, error.advice))
            return False
        return True
