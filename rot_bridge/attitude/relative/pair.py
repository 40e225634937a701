"""The join step: each sample of a topic meets its reference, interpolated at the same time."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from rot_bridge.attitude.check import make_check
from rot_bridge.attitude.context import Context
from rot_bridge.attitude.relative.frame_filter import FrameFilter, name_of
from rot_bridge.attitude.relative.history import MOST_SAMPLES, SPAN_NS, History
from rot_bridge.attitude.timing.stamp import REWIND_NS, Stamper
from rot_bridge.attitude.watch.notes import Notes
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.stream import Settings

_SAME_CLOCK_S = 1.0  # Topics that miss each other by less merely start or end apart.


class Reference:
    """The recent readings of the topic that another is seen from."""

    def __init__(self, settings: Settings, context: Context) -> None:
        self.context = context
        self.history = History()
        self.frame = b""
        self.usable = 0
        self._notes, self._skips = Notes(context.warn), SkipTally(context.on_skip)
        self._stamper = Stamper(settings, context.clock, self._notes, lambda _: None)
        self._filter = FrameFilter(settings.only_frame)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings. The history is of readings, so it outlasts a change of frames."""
        self.settings, self._check = settings, make_check(settings, self._notes)

    def add(self, sample: Sample | Skip) -> None:
        """Take in the next sample."""
        if isinstance(sample, Skip):
            self._skips.add(sample)
            return
        frame = sample.child_frame_id or sample.frame_id
        if not self._filter.passes(frame):
            return
        reading = self._check(sample)
        if isinstance(reading, Skip):
            self._skips.add(reading)
            return
        stamp_ns, stamps = self._stamper.stamp(sample.stamp_ns)[0], self.history.stamps
        if frame != self.frame and stamps and abs(stamp_ns - stamps[-1]) <= REWIND_NS:
            self._notes.add(
                "frames",
                f"it carries several frames; {name_of(self.frame)!r} is used, and not "
                f"{name_of(frame)!r}: choose with only_frame:=NAME",
            )
            return
        self.frame = frame
        self.history.add(stamp_ns, reading)
        self.usable += 1

    def explain_miss(self, stamp_ns: int) -> str:
        """Say why the history does not cover this time."""
        stamps = self.history.stamps
        if not stamps:
            return "the reference has given no usable sample"
        if stamps[0] <= stamp_ns <= stamps[-1]:
            return "the reference has a gap wider than max_gap_s: raise that, or mend the gap"
        if 0 < (later_s := (stamps[0] - stamp_ns) / NS_PER_S) < _SAME_CLOCK_S:
            return f"the reference starts {later_s:.3f} s later, and is not extrapolated"
        if 0 < (sooner_s := (stamp_ns - stamps[-1]) / NS_PER_S) < _SAME_CLOCK_S:
            return f"the reference ends {sooner_s:.3f} s sooner, and is not extrapolated"
        offset_s = (stamps[-1] - stamp_ns) / NS_PER_S
        return (
            f"the reference's latest stamp is {abs(offset_s):.1f} s "
            f"{'ahead' if offset_s > 0 else 'behind'}: if it runs on another clock, set "
            "stamp:=receive"
        )

    def take_obstacle(self) -> str:
        """Say why messages that do come are of no use, if that is so."""
        unusable = [f"{each.label}: {text}" for each, text in self._skips.advice().items()]
        return self._filter.take_obstacle() or ("" if self.usable else "; ".join(unusable))


class Waiting(NamedTuple):
    """A sample that has been checked and stamped."""

    sample: Sample
    reading: Quaternion
    stamp_ns: int
    step_ns: int


class Join:
    """Holds samples back until the reference covers them, for ``SPAN_NS`` at most."""

    def __init__(self, reference: Reference, skips: SkipTally) -> None:
        self.waiting: deque[Waiting] = deque()
        self._reference, self._skips = reference, skips
        self._newest_ns: deque[int] = deque(maxlen=2)  # Two, since either may be wild.

    def add(self, newest: Waiting) -> None:
        """Queue a sample, and give up on those that time has left behind or gone back from."""
        waiting = self.waiting
        waiting.append(newest)
        self._newest_ns.append(newest.stamp_ns)
        first_ns, last_ns = min(self._newest_ns) - SPAN_NS, max(self._newest_ns) + REWIND_NS
        while len(waiting) > MOST_SAMPLES or not first_ns <= waiting[0].stamp_ns <= last_ns:
            waiting.popleft()
            self._miss(newest)

    def ready(self, max_gap_ns: int) -> Iterator[tuple[Waiting, Quaternion]]:
        """Yield each sample that the reference now covers, with the reference's reading."""
        history, waiting = self._reference.history, self.waiting
        while waiting and history.stamps and waiting[0].stamp_ns <= history.stamps[-1]:
            if reading := history.at(waiting[0].stamp_ns, max_gap_ns):
                yield waiting.popleft(), reading
            elif len(history.stamps) > 1 and waiting[0].stamp_ns > history.stamps[-2]:
                return  # What looks like a gap may be one wild stamp. The next will tell.
            else:
                self._miss(waiting.popleft())

    def give_up(self) -> None:
        """Count all that wait as skipped."""
        while self.waiting:
            self._miss(self.waiting.popleft())

    def _miss(self, missed: Waiting) -> None:
        self._skips.add(Skip.NOT_COVERED, self._reference.explain_miss(missed.stamp_ns))
