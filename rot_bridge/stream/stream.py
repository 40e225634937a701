"""One stream from sample to record. A live topic and a recorded log both go through here.

The steps are: intake, join with the reference, wait for the mount, reframe, track, rates, count and
thin. Each owns its state.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Final

import numpy as np

from rot_bridge.advice import Advice
from rot_bridge.continuity.runs import Runs
from rot_bridge.continuity.series import Series
from rot_bridge.continuity.timeline import LEAP_NS
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.rotation.maths import Array, Ints
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.schema import Setting
from rot_bridge.settings.stream import ANGLES, Settings
from rot_bridge.stream.intake import Intake, Taken
from rot_bridge.stream.rates import GyroCheck, Slopes
from rot_bridge.stream.record import Context, Record, Stretch
from rot_bridge.stream.reframe import Reframer, SensorFrames
from rot_bridge.stream.status import Status, Watcher
from rot_bridge.stream.timing import Thinner
from rot_bridge.tf.history import ENDS_SOONER, MOST_SAMPLES, History
from rot_bridge.tf.join import Pair
from rot_bridge.tf.tree import NoRouteError

_Joined = tuple[Sample, Quaternion, int, int, Quaternion | None]
"""What the intake has taken, and the reference's reading at that time."""

# Places in that. A named tuple is too slow to make for every sample.
_SAMPLE: Final = 0
_STAMP: Final = 2

_NEED_EVERY_SAMPLE = "rate_window_s", "stamp_field", "unflip_after_s"
_NEW_ROOT = Advice("new root", "the root of TF changed while it waited for the reference")


class Stream:
    """A pair also has the settings and the context of its ``reference``."""

    def __init__(
        self,
        settings: Settings,
        context: Context,
        reference: tuple[Settings, Context] | None = None,
    ) -> None:
        self._context, self._intake = context, Intake(settings, context, self._adopt_settings)
        self._reference = Intake(*reference, self._adopt_settings) if reference else None
        self._history, self._latest_reference = History("the reference"), Sample(())
        self._pair = Pair(self._history, self._intake.skips) if reference else None
        self.settings, self._reference_settings = self._settings_in_force()
        self._zero_cleared = False
        self._reframer = self._new_reframer()
        self._unmounted: deque[_Joined] = deque()
        self._no_mount: Advice | None = None  # Why the first of those waits.
        self._last: _Joined | None = None
        self._runs, self._slopes = Runs(self.settings), Slopes(settings.sequence)
        self._gyro, self._watcher, self._thinner = GyroCheck(context.adviser), Watcher(), Thinner()

    def update(self, sample: Arrival) -> Sequence[Record]:
        """Return the records to give: none if the sample is skipped, thinned out or waits."""
        taken = self._intake.take(sample)
        if taken is None:
            return ()
        if self._pair:
            _, reading, stamp_ns, _ = taken
            self._pair.own.add(stamp_ns, reading, self._context.clock.steady_s(), payload=taken)
        elif self._reframer.needs_mounts:
            self._unmounted.append((*taken, None))
        else:
            return self._finish((*taken, None))
        return self.catch_up()

    def update_reference(self, sample: Arrival) -> list[Record]:
        """Take in a sample of the reference, and return the records that were waiting for it."""
        if self._reference and (taken := self._reference.take(sample)):
            self._latest_reference, reading, stamp_ns, _ = taken
            self._history.add(stamp_ns, reading, self._reference.context.clock.steady_s())
        return self.catch_up()

    def catch_up(self, has_ended: bool = False) -> list[Record]:
        """Return what the reference and TF now cover. If nothing more will come, count the rest."""
        if self._pair:
            now_s = self._context.clock.steady_s()
            for own, other in self._pair.ready(self.settings.max_gap_ns, now_s, has_ended):
                taken: Taken = own.payload
                self._unmounted.append((*taken, other))
        records: list[Record] = []
        while self._unmounted:
            missing = self._look_up_mounts(self._unmounted[0])
            if missing and not has_ended and self._may_wait(missing):
                self._no_mount = missing
                break
            joined = self._unmounted.popleft()
            if missing:
                self._intake.skips.add(Skipped(Skip.NO_MOUNT, missing), joined[_SAMPLE])
            else:
                records += self._finish(joined)
        return records

    def repeat(self) -> list[Record]:
        """Return the last record again, as it reads with the present settings and zero."""
        if self._last is None or self._look_up_mounts(self._last):
            return []
        sample, _, stamp_ns, run, other = self._last
        reading = self._intake.normaliser.to_reading(sample)
        if isinstance(reading, Skip | Skipped):
            return []
        return [self._track((sample, reading, stamp_ns, run, other))]

    @property
    def needs_every_sample(self) -> bool:
        """Whether its settings rule out ``glide``."""
        given = (getattr(self.settings, name) for name in _NEED_EVERY_SAMPLE)
        return any(given) or self._reframer.needs_mounts

    def can_glide(self) -> bool:
        """Say whether calm samples that follow on the record just given may go to ``glide``."""
        is_busy = self._gyro.is_undecided or self._reframer.zero_timer or self.has_waiting
        intakes = filter(None, (self._intake, self._reference))
        return not is_busy and all(each.is_settled for each in intakes)

    def glide(
        self,
        stamps_ns: Ints,
        readings: Array,
        sample_at: Callable[[int], Sample],
        reference: tuple[Ints, Array] | None = None,
    ) -> Stretch | None:
        """Take in calm samples on arrays, up to any that must go to ``update`` after all.

        They are sound, and their times move on steadily. So do those of the ``reference``, which
        are its next ones. They must cover these, with no gap and no jump. Only an Imu's witnesses
        end a stretch early, so a pair must have none. To the timelines a stretch is a leap ahead,
        which the next two samples must bear out.
        """
        if not (count := self._intake.glide(stamps_ns, sample_at)):
            return None
        of_reference = None
        if reference:
            of_reference = self._history.ahead_at(stamps_ns, *reference)
            self._history.extend(*reference, stamps_ns.item(-1) - LEAP_NS)  # For a late sample.
        poses = np.array(self._reframer.apply(tuple(readings[:count].T), of_reference)[0]).T
        series, tracker = Series(poses, self.settings), self._runs.tracker
        distances, is_due = series.lock_distance_rad, np.ones(count, bool)
        if rate_hz := self.settings.max_rate_hz:
            paces = map(self._intake.stamper.pace, stamps_ns[:count].tolist())
            is_due[:] = [self._thinner.is_due(rate_hz, self._runs.run, *each) for each in paces]
        return Stretch(
            series.track(tracker), poses, distances, distances < tracker.band_rad, is_due
        )

    @property
    def has_waiting(self) -> bool:
        """Whether any sample waits for the reference."""
        return bool(self._pair and self._pair.waiting)

    @property
    def awaits_mount(self) -> bool:
        return bool(self._unmounted)

    @property
    def is_refused(self) -> bool:
        """Whether a fault keeps it from giving numbers."""
        return any(each.is_refusing for each in (self._intake, self._reference) if each)

    @property
    def has_gone_back(self) -> bool:
        """Whether either side of a pair has gone back in time."""
        return bool(self._pair and self._pair.going_back)

    @property
    def is_zeroed(self) -> bool:
        return self._reframer.is_zeroed

    @property
    def awaits_zero(self) -> bool:
        """Whether samples have come before the ``zero`` setting has been carried out."""
        return bool(self._last and self._reframer.zero_timer)

    def change_root(self, of_reference: bool) -> None:
        """Start afresh, since the frame that one side is seen from has become another."""
        if of_reference:
            self._history.clear()
        if self._pair:
            self._pair.give_up(_NEW_ROOT)
        self._reframer = self._new_reframer()
        self._restart(same_poses=False)

    def configure(self, settings: Settings, reference_settings: Settings | None = None) -> None:
        """Adopt new settings. The turn count survives unless the angles change their meaning.

        Another source, frame or reference needs a new stream.
        """
        self._intake.configure(settings)
        if self._reference and reference_settings:
            self._reference.configure(reference_settings)
        self._adopt_settings()

    def reset(self) -> None:
        """Restart the turn count, and judge the input afresh."""
        self._restart(same_poses=True)
        for intake in filter(None, (self._intake, self._reference)):
            intake.judge_afresh()

    def zero(self, mode: str) -> Advice:
        """Zero at the latest pose, and say how to keep that. Raises ValueError if none came."""
        if mode != "none" and not self._reframer.has_pose:
            raise ValueError("no usable sample has come yet, so there is no pose to take as zero")
        self._restart(same_poses=False)
        outcome = self._reframer.zero(mode)
        self._zero_cleared |= mode == "none"
        return Advice("zeroed", "the zero is cleared") if mode == "none" else outcome

    def explain_no_output(self) -> Advice | None:
        """Say why sound messages, since the last call, may have given nothing."""
        if self._reference and self._pair and self._pair.waiting:
            if advice := self._explain_no_reference(self._reference):
                return replace(advice, is_of_reference=True)
            return self._pair.explain(self._pair.waiting[-1], self.settings.max_gap_ns).advice
        return self._no_mount if self._unmounted else self._intake.filter.explain_others()

    def status(self) -> Status:
        skips, warnings = self._intake.skips, [self._context.adviser.worst()]
        if self._reference and (worst := self._reference.context.adviser.worst()):
            warnings.append(replace(worst, is_of_reference=True).after("its reference: "))
        return replace(
            self._watcher.status(self.settings),
            skipped=skips.counts.copy(),
            skip_advice=skips.advice.copy(),
            skip_causes=skips.causes(),
            jumps=self._runs.jumps,
            rewinds=self._runs.run,
            warning=max(filter(None, warnings), key=lambda each: each.severity, default=None),
        )

    def _finish(self, joined: _Joined) -> Sequence[Record]:
        record = self._track(joined)
        settings, pace = self.settings, self._intake.stamper.pace
        sample, reading, stamp_ns, run, _ = self._last = joined
        if settings.rate_window_s:
            record.slopes = self._slopes.update(record, pace(stamp_ns)[0])
        elif self._gyro.is_needed and sample.angular_velocity and not record.seen_from:
            self._gyro.check(sample, reading)
        self._watcher.observe(record)
        if settings.max_rate_hz:
            record.is_due = self._thinner.is_due(settings.max_rate_hz, run, *pace(stamp_ns))
        return (record,) if record.is_due or self._context.takes_all else ()

    def _track(self, joined: _Joined) -> Record:
        sample, reading, stamp_ns, run, of_reference = joined
        settings, reframer, runs = self.settings, self._reframer, self._runs
        attitude, seen_from = reframer.apply(reading, of_reference)
        timer, stamper = reframer.zero_timer, self._intake.stamper
        if timer and timer.has_passed(settings.zero_after_s, *stamper.pace(stamp_ns)):
            self._context.inform(self.zero(settings.zero))
            attitude, seen_from = reframer.apply(reading, of_reference)

        if run != runs.run:
            runs.switch_to(run)
        tracker = runs.tracker
        angles = tracker.update(attitude)
        if settings.unflip_after_s and (
            upright := runs.unflip(attitude, stamper.pace(stamp_ns)[0])
        ):
            self._context.inform(self._watcher.lock.note_unflip(angles, upright, settings))
            angles = upright
        distance = tracker.lock_distance_rad
        return Record(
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
            runs.restarts,
        )

    def _look_up_mounts(self, joined: _Joined) -> Advice | None:
        """Take from TF the mounts that held at a sample's time, or say why that cannot be done."""
        if self._reframer.needs_mounts:
            when = joined[_STAMP], self.settings.max_jittery_gap_ns
            try:
                self._reframer.look_up_mounts(joined[_SAMPLE], self._latest_reference, *when)
            except NoRouteError as error:
                return error.advice
        return None

    def _may_wait(self, missing: Advice) -> bool:
        """A moving mount comes a little after its sample. And a latched pose has no successor."""
        waiting = self._unmounted
        if missing.kind != ENDS_SOONER:
            return len(waiting) == 1
        waited_ns = waiting[-1][_STAMP] - waiting[0][_STAMP]
        return len(waiting) < MOST_SAMPLES and 0 <= waited_ns <= self.settings.max_jittery_gap_ns

    def _explain_no_reference(self, reference: Intake) -> Advice | None:
        if (others := reference.filter.explain_others()) or self._latest_reference.values:
            return others
        unusable = (each.after(f"{skip.label}: ") for skip, each in reference.skips.advice.items())
        return next(unusable, None)

    def _settings_in_force(self) -> tuple[Settings, Settings | None]:
        """Both sides of a pair are given in the topic's axes, unless the user says otherwise."""
        own, other = self._intake.settings, self._reference
        if other and other.given.output_frames == "auto":
            return own, replace(other.settings, output_frames=own.output_frames)
        return own, other.settings if other else None

    def _adopt_settings(self) -> None:
        before, reference_before = self.settings, self._reference_settings
        self.settings, self._reference_settings = self._settings_in_force()
        changes = self.settings.changes_from(before)
        if self._reference_settings and reference_before:
            changes += filter(_moves_poses, self._reference_settings.changes_from(reference_before))
        if self.settings.sequence != before.sequence:
            self._slopes = Slopes(self.settings.sequence)
        self._runs.configure(self.settings)
        if moves_poses := any(map(_moves_poses, changes)):
            # Another correction arms the zero setting again, unless no sample has come yet.
            self._zero_cleared &= self._last is None
            self._reframer = self._new_reframer()
        if any(each.restarts for each in changes):
            self._restart(same_poses=not moves_poses)

    def _restart(self, same_poses: bool) -> None:
        if self._reframer.has_pose or self._last:
            self._runs.reset()
            self._watcher.lock.restart(same_poses)

    def _new_reframer(self) -> Reframer:
        body, reference = SensorFrames(self.settings, self._context), None
        if self._reference and self._reference_settings:
            reference = SensorFrames(self._reference_settings, self._reference.context)
        return Reframer(body, reference, self.settings.zero != "none" and not self._zero_cleared)


def _moves_poses(setting: Setting) -> bool:
    """Another sequence writes the same poses differently. All else that restarts moves them."""
    return setting.restarts and setting.group != ANGLES
