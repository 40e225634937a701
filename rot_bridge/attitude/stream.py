"""One stream from sample to record. A live topic and a recorded log both go through here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rot_bridge.attitude.check import make_check
from rot_bridge.attitude.context import Context
from rot_bridge.attitude.frames.reframe import Reframer
from rot_bridge.attitude.frames.sensor import SensorFrames
from rot_bridge.attitude.lane import Lane
from rot_bridge.attitude.record import Record
from rot_bridge.attitude.relative.frame_filter import FrameFilter, name_of
from rot_bridge.attitude.relative.pair import Pair
from rot_bridge.attitude.relative.reference import Reference
from rot_bridge.attitude.status import Status
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.advice import Advice, cure
from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.schema import Setting
from rot_bridge.settings.stream import Settings

MOST_FRAMES = 16
"""So many frames of one topic get a lane each. Any more share one."""

_NEW_ROOT = Advice("new root", "the root of TF changed while it waited for the reference")


class Stream:
    """Checks each sample, and sends it down the lane of its frame.

    A pair also has the settings and the context of its ``reference``.
    """

    def __init__(
        self,
        settings: Settings,
        context: Context,
        reference: tuple[Settings, Context] | None = None,
    ) -> None:
        self.settings, self._context = settings, context
        self._reference: Reference | None = None
        if reference:
            other = self._reference_context = reference[1]
            skips = SkipTally(other.on_skip)
            self._reference = Reference(reference[0], other.clock, other.adviser, skips)
        self._adviser, self._skips = context.adviser, SkipTally(context.on_skip)
        self._filter = FrameFilter(settings.only_frame)
        self._check = make_check(settings, self._adviser)
        self._lanes: dict[bytes | None, Lane] = {}
        self._zero_cleared = False

    def update(self, sample: Arrival) -> Sequence[Record]:
        """Return the records to give: none if the sample is skipped, thinned out or waits."""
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

    def update_reference(self, sample: Arrival) -> list[Record]:
        """Take in a sample of the reference, and return the records that were waiting for it."""
        if self._reference:
            self._reference.add(sample)
        return self.catch_up()

    def repeat(self) -> list[Record]:
        """Return the last record of each frame again, as it reads now. That counts no sample."""
        return [record for lane in self._lanes.values() for record in lane.repeat(self._check)]

    def lull(self, latest: Record) -> int | None:
        """Return the time before which calm samples may go to ``pass_over``, if any may."""
        return list(self._lanes.values())[latest.lane].lull()

    def pass_over(self, latest: Record, attitudes: Iterable[Quaternion]) -> None:
        """Take in the ``world_from_body`` of calm samples, with no record and no count."""
        list(self._lanes.values())[latest.lane].pass_over(attitudes)

    @property
    def has_waiting(self) -> bool:
        """Whether any sample waits for the reference."""
        return any(pair.waiting for pair in self._pairs())

    @property
    def has_gone_back(self) -> bool:
        """Whether either side of a pair has gone back in time."""
        return any(pair.going_back for pair in self._pairs())

    def catch_up(self, has_ended: bool = False) -> list[Record]:
        """Return what can be joined by now. If nothing more will come, count the rest."""
        return [record for lane in self._lanes.values() for record in lane.catch_up(has_ended)]

    def change_root(self, of_reference: bool) -> None:
        """Start afresh, since the frame that one side is seen from has become another."""
        if self._reference and of_reference:
            self._reference.history.clear()
        for lane in self._lanes.values():
            if lane.pair:
                lane.pair.give_up(_NEW_ROOT)
            lane.replace_reframer(self._new_reframer())

    def configure(self, settings: Settings, reference_settings: Settings | None = None) -> None:
        """Adopt new settings. The turn count survives unless the angles change their meaning.

        Another source, frame or reference needs a new stream.
        """
        changes = settings.changes_from(self.settings)
        self._adviser.withdraw_cured([each.name for each in changes])
        if self._reference and reference_settings:
            changes += filter(
                _moves_poses, reference_settings.changes_from(self._reference.settings)
            )
            self._reference.configure(reference_settings)
        self.settings, self._check = settings, make_check(settings, self._adviser)
        self._zero_cleared &= not any(map(_moves_poses, changes))
        for lane in self._lanes.values():
            lane.configure(settings)
            if any(map(_moves_poses, changes)):
                lane.replace_reframer(self._new_reframer())
            elif any(each.restarts for each in changes):
                lane.reset()

    def reset(self) -> None:
        """Restart the turn count."""
        for lane in self._lanes.values():
            lane.reset()

    def zero(self, mode: str) -> Advice:
        """Zero at the latest pose, and say how to keep that. Raises ValueError if none came."""
        if mode == "none":
            self._zero_cleared = True
            for lane in self._lanes.values():
                lane.zero(mode)
            return Advice("zeroed", "the zero is cleared")
        answers = {f: lane.zero(mode) for f, lane in self._lanes.items() if lane.reframer.has_pose}
        if not answers:
            raise ValueError("no usable sample has come yet, so there is no pose to take as zero")
        if len(answers) == 1:
            return answers.popitem()[1]
        parts = [("; ", f"frame {name_of(f or b'')!r} ", each) for f, each in answers.items()]
        return Advice("zeroed", sum(parts, ())[1:])

    @property
    def is_zeroed(self) -> bool:
        """Whether a zero is in force for any frame."""
        return any(lane.reframer.is_zeroed for lane in self._lanes.values())

    @property
    def awaits_zero(self) -> bool:
        """Whether samples have come before the ``zero`` setting has been carried out."""
        return any(lane.reframer.zero_timer for lane in self._lanes.values())

    def explain_no_output(self) -> Advice | None:
        """Say why sound messages, since the last call, may have given nothing."""
        for pair in self._pairs():
            if self._reference and pair.waiting:
                if advice := self._reference.explain_no_samples():
                    return advice.for_input(self._reference_context.prefix())
                return pair.explain(pair.waiting[-1], self.settings.max_gap_ns).advice
        return self._filter.explain_others()

    def status(self) -> Status:
        """Return the counts so far, over all frames."""
        lanes = [lane.status() for lane in self._lanes.values()]
        nothing = Status(self.settings)
        worst = max(lanes, key=lambda each: (each.lock.flipped, each.lock.swings), default=nothing)
        return replace(
            worst,
            lock=worst.lock._replace(unflips=sum(each.lock.unflips for each in lanes)),
            tracked=sum(each.tracked for each in lanes),
            skipped=self._skips.counts.copy(),
            skip_advice=self._skips.advice.copy(),
            skip_causes=self._skips.causes(),
            jumps=sum(each.jumps for each in lanes),
            rewinds=sum(each.rewinds for each in lanes),
            warning=next((each.warning for each in lanes if each.warning), None),
        )

    def _pairs(self) -> list[Pair]:
        return [lane.pair for lane in self._lanes.values() if lane.pair]

    def _new_reframer(self) -> Reframer:
        body = SensorFrames(self.settings, self._context.tree, self._context.prefix)
        reference = None
        if self._reference:
            other = self._reference_context
            reference = SensorFrames(self._reference.settings, other.tree, other.prefix)
        return Reframer(body, reference, self.settings.zero != "none" and not self._zero_cleared)

    def _open_lane(self, frame: bytes) -> Lane:
        lanes = self._lanes
        key = frame if len(lanes) < MOST_FRAMES else None
        if key is None:
            text = f"over {MOST_FRAMES} frames share this topic, and the rest share one turn count"
            self._adviser.say(Advice("many frames", text))
        elif lanes:
            first = name_of(next(iter(lanes)) or b"")
            text = (
                f"several frames share this topic, such as {first!r} and {name_of(frame)!r}; each "
                "keeps its own turns and rate, but their angles alternate in the output: pick one, "
                "as with "
            )
            self._adviser.say(Advice("frames", (text, cure(only_frame=first))))
        if key not in lanes:
            lanes[key] = Lane(
                len(lanes),
                self.settings,
                self._context,
                self._skips,
                self._reference,
                self._new_reframer(),
            )
        return lanes[key]


def _moves_poses(setting: Setting) -> bool:
    """Another sequence writes the same poses differently. All else that restarts moves them."""
    return setting.restarts and setting.name not in AngleSettings.definitions()
