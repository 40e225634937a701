"""One stream from sample to record. A live topic and a recorded log both go through here."""

from collections.abc import Sequence

from rot_bridge.attitude.check import make_check
from rot_bridge.attitude.context import Context
from rot_bridge.attitude.lane import Lane
from rot_bridge.attitude.record import Record, Status
from rot_bridge.attitude.relative.frame_filter import FrameFilter, name_of
from rot_bridge.attitude.relative.pair import Reference
from rot_bridge.attitude.watch.lock import LockStatus
from rot_bridge.attitude.watch.notes import Notes
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.schema import Setting
from rot_bridge.settings.stream import Settings

MOST_FRAMES = 16
"""So many frames of one topic get a lane each. Any more share one."""


class Stream:
    """Checks each sample, and sends it down the lane of its frame."""

    def __init__(
        self, settings: Settings, context: Context, reference: Reference | None = None
    ) -> None:
        self.settings = settings
        self._context, self._reference = context, reference
        self._notes, self._skips = Notes(context.warn), SkipTally(context.on_skip)
        self._filter = FrameFilter(settings.only_frame)
        self._check = make_check(settings, self._notes)
        self._lanes: dict[bytes | None, Lane] = {}
        self._zero_cleared = False

    def update(self, sample: Sample | Skip) -> Sequence[Record]:
        """Return the records that are due: none if the sample is skipped, thinned out or waits."""
        if not isinstance(sample, Sample):
            return self._skips.add(sample)
        frame = sample.child_frame_id or sample.frame_id
        lane = self._lanes.get(frame) or self._lanes.get(frame := frame.removeprefix(b"/"))
        if lane is None and not self._filter.passes(frame):
            return ()
        reading = self._check(sample)
        if not isinstance(reading, tuple):  # Its stamp and its frame may be as corrupt.
            return self._skips.add(reading)
        return (lane or self._open_lane(frame)).update(sample, reading)

    def update_reference(self, sample: Sample | Skip) -> list[Record]:
        """Take in a sample of the reference, and return the records that were waiting for it."""
        if self._reference is not None:
            self._reference.add(sample)
        return [record for lane in self._lanes.values() for record in lane.catch_up()]

    @property
    def awaits_reference(self) -> bool:
        """Whether any sample waits for the reference to cover it."""
        return any(lane.newest_waiting_ns is not None for lane in self._lanes.values())

    def give_up_waiting(self) -> None:
        """Count the samples that wait for the reference as skipped, since it has ended."""
        for lane in self._lanes.values():
            lane.give_up_waiting()

    def configure(self, settings: Settings, reference_settings: Settings | None = None) -> None:
        """Adopt new settings. The turn count survives unless the angles change their meaning.

        Another source, frame or reference needs a new stream.
        """
        changes = settings.changes_from(self.settings)
        if self._reference and reference_settings:
            changes += filter(
                _moves_poses, reference_settings.changes_from(self._reference.settings)
            )
            self._reference.configure(reference_settings)
        self.settings, self._check = settings, make_check(settings, self._notes)
        self._zero_cleared &= not any(map(_moves_poses, changes))
        for lane in self._lanes.values():
            lane.configure(settings)
            if any(map(_moves_poses, changes)):
                lane.start_frames_afresh()
            elif any(each.restarts for each in changes):
                lane.reset()

    def reset(self) -> None:
        """Restart the turn count."""
        for lane in self._lanes.values():
            lane.reset()

    def zero(self, mode: str) -> str:
        """Zero at the latest pose, and say how to keep that. Raises ValueError if none came."""
        lanes = {
            frame: lane for frame, lane in self._lanes.items() if lane.has_pose or mode == "none"
        }
        answers = {frame: lane.zero(mode) for frame, lane in lanes.items()}
        if mode == "none":
            self._zero_cleared = True
            return "the zero is cleared"
        if not answers:
            raise ValueError("no usable sample has come yet, so there is no pose to take as zero")
        if len(answers) == 1:
            return answers.popitem()[1]
        return "; ".join(f"frame {name_of(f or b'')!r} {text}" for f, text in answers.items())

    @property
    def is_zeroed(self) -> bool:
        """Whether a zero is in force for any frame."""
        return any(lane.is_zeroed for lane in self._lanes.values())

    def take_obstacle(self) -> str:
        """Say why sound messages, since the last call, may have given nothing."""
        for lane in self._lanes.values():
            if self._reference and (stamp_ns := lane.newest_waiting_ns) is not None:
                return self._reference.take_obstacle() or self._reference.explain_miss(stamp_ns)
        return self._filter.take_obstacle()

    def status(self) -> Status:
        """Return the counts so far, over all frames."""
        lanes = [lane.status() for lane in self._lanes.values()]
        worst = max(lanes, key=lambda each: (each.lock.flipped, each.lock.swings), default=None)
        return Status(
            self.settings,
            latest=worst and worst.latest,
            tracked=sum(each.tracked for each in lanes),
            skipped=self._skips.counts.copy(),
            skip_advice=self._skips.advice(),
            jumps=sum(each.jumps for each in lanes),
            rewinds=sum(each.rewinds for each in lanes),
            near_lock_ns=worst.near_lock_ns if worst else 0,
            lock=worst.lock if worst else LockStatus(),
            fault=next((each.fault for each in lanes if each.fault), ""),
            notes=dict(self._notes.by_kind),
        )

    def _open_lane(self, frame: bytes) -> Lane:
        lanes = self._lanes
        key = frame if len(lanes) < MOST_FRAMES else None
        if key is None:
            text = f"over {MOST_FRAMES} frames share this topic, and the rest share one turn count"
            self._notes.add("many frames", text)
        elif lanes:
            self._notes.add(
                "frames",
                f"several frames share this topic, such as {name_of(next(iter(lanes)) or b'')!r} "
                f"and {name_of(frame)!r}; each keeps its own turns and rate, but their angles "
                "alternate in the output: pick one with only_frame:=NAME",
            )
        if key not in lanes:
            lanes[key] = Lane(
                len(lanes), self.settings, self._context, self._notes, self._skips, self._reference
            )
            if self._zero_cleared:
                lanes[key].zero("none")
        return lanes[key]


def _moves_poses(setting: Setting) -> bool:
    """Another sequence writes the same poses differently. All else that restarts moves them."""
    return setting.restarts and setting.name not in AngleSettings.definitions()
