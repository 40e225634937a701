"""The first steps of a sample, be it of an input or of its reference: pick, normalise, stamp."""

from collections.abc import Callable
from typing import Any

from rot_bridge.advice import Advice, Severity, Text, cure, suggest
from rot_bridge.checks.witnesses import Witnesses
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.messages.tally import SkipTally
from rot_bridge.messages.tf import frame_name
from rot_bridge.rotation.maths import Ints
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.stream import ROS_AXES, Settings
from rot_bridge.stream.normalise import Normaliser
from rot_bridge.stream.record import Context
from rot_bridge.stream.timing import Stamper

_MOST_NAMES = 16
Taken = tuple[Sample, Quaternion, int, int]
"""A usable sample, its reading as a unit quaternion, its time, and the number of its run."""

_SUFFIXES = {b"_ned": "ned_frd", b"_optical": "enu_rdf", b"_optical_frame": "enu_rdf"}  # REP 103.
_UNUSABLE = Skip, Skipped
_MOST_FRAMES = 1000
_ONE_FRAME_AGAIN_NS = 10 * NS_PER_S


def name_of(frame: bytes) -> str:
    """Return a frame's name as the user would write it."""
    return frame_name(frame.decode(errors="replace"))


class FrameFilter:
    """Passes one frame, or all if none is named."""

    def __init__(self, only_frame: str) -> None:
        self._name = only_frame
        self._spellings = only_frame.encode(), f"/{only_frame}".encode()
        self._others: dict[bytes, None] = {}

    def passes(self, frame: bytes) -> bool:
        if not self._name or frame in self._spellings:
            return True
        if len(self._others) < _MOST_NAMES:
            self._others[frame] = None
        return False

    def explain_others(self) -> Advice | None:
        """Name the other frames that have come since the last call, if any have."""
        others, self._others = [name_of(each) or '""' for each in self._others], {}
        if not others:
            return None
        text = f"no message has the only_frame {self._name!r}: {suggest(self._name, others):.600}"
        return Advice("other frames", text)


class Intake:
    """``on_axes`` is called when a sample has changed what ``auto`` stands for."""

    def __init__(self, given: Settings, context: Context, on_axes: Callable[[], None]) -> None:
        self.given, self.context, self._on_axes = given, context, on_axes
        self.settings = given.with_axes(ROS_AXES)
        """Those that were given, with the axes that the source has."""
        self.skips = SkipTally(context.on_skip)
        self.filter = FrameFilter(given.only_frame)
        self.stamper = Stamper(given, context.clock, context.adviser)
        self.normaliser = Normaliser(given, context.adviser)
        self._witnesses = Witnesses(self.settings, given.input_frames != "auto", context.adviser)
        self._source: Sample | None = None  # The first sample of the present frame.
        self._frames: dict[bytes, None] = {}  # Those that have been heard.
        self._mixed: Advice | None = None
        self._mixed_at_ns = 0

    def take(self, sample: Arrival) -> Taken | None:
        """Return nothing if the sample is of another frame, or is counted as skipped."""
        if not isinstance(sample, Sample):
            self.skips.add(sample)
            return None
        frame, source = sample.child_frame_id or sample.frame_id, self._source
        is_new = (
            source is None
            or frame != (source.child_frame_id or source.frame_id)
            or sample.is_imu is not source.is_imu
            or sample.axes != source.axes
        )
        if is_new and not self.filter.passes(frame):
            return None
        reading = self.normaliser.to_reading(sample)
        if isinstance(reading, _UNUSABLE):  # Its stamp and its frame may be as corrupt.
            self.skips.add(reading)
            return None
        if is_new:
            self._follow(sample)
        if self._mixed and self._is_still_mixed():
            self._refuse(self._mixed)
            return None

        stamper, witnesses = self.stamper, self._witnesses
        stamp_ns, run = stamper.stamp(sample.stamp_ns)
        is_due = stamper.stalled or not witnesses.from_ns < stamp_ns < witnesses.until_ns
        if (is_due or witnesses.has_objection) and (sample.is_imu or sample.acceleration):
            witnesses.observe(sample, reading, stamper.pace(stamp_ns)[0])
            if witnesses.fault:
                self._refuse(witnesses.fault)
                return None
            if witnesses.gyro_disagrees:
                sample.angular_velocity = ()
        return sample, reading, stamp_ns, run

    def configure(self, given: Settings) -> None:
        changes = [each.name for each in given.changes_from(self.given)]
        self.context.adviser.withdraw_cured(changes)
        self.given = given
        if "input_degrees" in changes:
            self.normaliser = Normaliser(given, self.context.adviser)
        self._find_axes(judges_afresh=not {"invert", "input_frames"}.isdisjoint(changes))

    def judge_afresh(self) -> None:
        """Forget each doubt and fault. What still holds is soon found again."""
        self.context.adviser.withdraw_doubts()
        self._find_axes(judges_afresh=True)

    @property
    def is_refusing(self) -> bool:
        return bool(self._mixed or self._witnesses.fault) or self.normaliser.is_refusing

    @property
    def is_settled(self) -> bool:
        """Whether it can miss sound samples of the frame that it has just taken."""
        return self.normaliser.is_settled and not (self.stamper.stalled or self.is_refusing)

    def glide(self, stamps_ns: Ints, sample_at: Callable[[int], Sample]) -> int:
        """Miss such samples, but for the witnesses' looks. Return how many precede a refusal."""
        witnesses = self._witnesses
        while witnesses.until_ns and witnesses.until_ns <= stamps_ns[-1]:
            row = int(stamps_ns.searchsorted(witnesses.until_ns))
            sample = sample_at(row)
            reading: Any = self.normaliser.to_reading(sample)
            witnesses.observe(sample, reading, stamps_ns.item(row))
            if witnesses.fault:
                return row
        return len(stamps_ns)

    def _refuse(self, fault: Advice) -> None:
        self.context.adviser.say(fault)
        self.skips.add(Skipped(Skip.REFUSED, fault))

    def _follow(self, sample: Sample) -> None:
        """A frame may change. One that comes back shows that several sensors share the topic."""
        last = self._source.frame.removeprefix(b"/") if self._source else None
        frame, self._source = sample.frame.removeprefix(b"/"), sample
        if last is not None and frame != last:
            self._mixed_at_ns = self.context.clock.now_ns()
            if frame in self._frames:
                self._mixed = self._mixed or _explain_mixed(frame, last)
        if len(self._frames) < _MOST_FRAMES:
            self._frames[frame] = None
        if not self._mixed and self._find_axes():
            self._on_axes()

    def _is_still_mixed(self) -> bool:
        if self._mixed and self.context.clock.now_ns() - self._mixed_at_ns > _ONE_FRAME_AGAIN_NS:
            self.context.adviser.withdraw(self._mixed.kind)
            self._mixed = None
            if self._find_axes():
                self._on_axes()
        return self._mixed is not None

    def _find_axes(self, judges_afresh: bool = False) -> bool:
        """Work out the settings for the present source, and say whether its axes have changed."""
        given, adviser, sample = self.given, self.context.adviser, self._source or Sample(())
        named = next((a for end, a in _SUFFIXES.items() if sample.frame_id.endswith(end)), "")
        named = named if sample.is_imu else ""
        found = sample.axes or ("" if given.has_mount else named) or ROS_AXES
        has_changed = given.input_frames == "auto" and found != self.settings.input_frames
        self.settings = given.with_axes(found)
        if has_changed or judges_afresh:
            self._witnesses.withdraw()
            self._witnesses = Witnesses(self.settings, given.input_frames != "auto", adviser)
        if has_changed:
            self.context.inform(Advice("axes", f"read as {found}"))
        if doubt := _doubt_axes(given, sample.axes, named):
            adviser.say(doubt)
        else:
            adviser.withdraw("axes")
        return has_changed


def _doubt_axes(given: Settings, known: str, named: str) -> Advice | None:
    text: Text = ""
    if known and given.input_frames == ROS_AXES:  # As in an old parameter dump.
        text = (
            f"the source has {known} axes but is read as {ROS_AXES}, so its heading is wrong: set ",
            cure(input_frames="auto", output_frames="auto"),
        )
    elif named == "ned_frd" and given.has_mount and given.input_frames == "auto":
        text = (
            "its frame ends in _ned, and a mount cannot turn the world's axes: if they are "
            "north, east and down, set ",
            cure(input_frames=named),
            ("; if not, ", cure(input_frames=ROS_AXES)),
        )
    return Advice("axes", text, severity=Severity.DOUBT) if text else None


def _explain_mixed(one: bytes, other: bytes) -> Advice:
    text = (
        f"several frames take turns on this topic, such as {name_of(one)!r} and "
        f"{name_of(other)!r}: pick one, as with ",
        cure(only_frame=name_of(one or other)),
    )
    return Advice("frames", text, headline="several frames", severity=Severity.FAULT)
