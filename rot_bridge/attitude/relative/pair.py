"""The join step: each sample of a topic meets its reference, interpolated at the same time."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from rot_bridge.attitude.relative.history import History
from rot_bridge.attitude.timing.overlap import MOST_SAMPLES, Overlap
from rot_bridge.attitude.timing.timeline import LEAP_NS, Timeline
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import NS_PER_S, Miss, Sample, Skip
from rot_bridge.rotation.quaternion import Quaternion

_OTHER_RUN = Miss(
    Skip.NOT_COVERED,
    "time went back for one side of the pair, and samples from before and after that are not "
    "joined; if the other side runs on another clock, set stamp:=receive",
)


class Stamped(NamedTuple):
    """A sample that has been checked and stamped."""

    sample: Sample
    reading: Quaternion
    stamp_ns: int
    step_ns: int
    run: int


class Join:
    """Holds samples back, in the order in which they came, until the reference covers them."""

    def __init__(self, reference: History, skips: SkipTally) -> None:
        self.waiting: deque[Stamped] = deque()
        self._reference, self._skips, self._timeline = reference, skips, Timeline()
        self._overlap = Overlap([self._timeline, reference.timeline])

    @property
    def needs_reference(self) -> bool:
        """Whether more of the reference would help, if that is read only as far as needed."""
        own, other = self._timeline, self._reference.timeline
        if own.doubt_ns or own.is_lone:  # A wild stamp would have all of it read.
            return False
        if self._overlap.behind:
            return self._overlap.is_worth_advancing(other, own)
        return bool(self.waiting)

    def add(self, newest: Stamped) -> None:
        """Queue a sample."""
        timeline, waiting = self._timeline, self.waiting
        timeline.advance(newest.stamp_ns)
        if waiting and waiting[-1].stamp_ns == timeline.wild_ns:
            waiting.pop()
            self._skips.add(Skip.WILD_STAMP)
        waiting.append(newest)
        if self._overlap.observe(timeline):
            self._drop(_OTHER_RUN, spared=2)  # This sample, and the one that leapt back.
        elif self._overlap.is_stale(timeline):
            self._drop(_OTHER_RUN)

    def follow_reference(self) -> None:
        """Take note of the sample that the reference has just gained."""
        if self._overlap.observe(self._reference.timeline):
            self._drop(_OTHER_RUN, spared=self._timeline.doubt_ns < 0)

    def ready(
        self, max_gap_ns: int, has_ended: bool = False
    ) -> Iterator[tuple[Stamped, Quaternion]]:
        """Yield each sample that the reference now covers, with the reference's reading.

        Those that it never will are counted. That is all the rest, if it ``has_ended``.
        """
        overlap, waiting = self._overlap, self.waiting
        end_ns, expiry_ns = overlap.end_ns(has_ended), overlap.expiry_ns()
        while waiting:
            stamp_ns = waiting[0].stamp_ns
            is_due = stamp_ns <= end_ns
            if not (is_due or has_ended or stamp_ns < expiry_ns or len(waiting) > MOST_SAMPLES):
                return
            oldest = waiting.popleft()
            is_covered = is_due and stamp_ns >= overlap.start_ns
            if is_covered and (reading := self._reference.at(stamp_ns, max_gap_ns)):
                yield oldest, reading
            else:
                self._skips.add(self.explain_miss(stamp_ns, max_gap_ns))

    def give_up(self, cause: str) -> None:
        """Count all that wait as skipped."""
        self._drop(Miss(Skip.NOT_COVERED, cause))

    def explain_miss(self, stamp_ns: int, max_gap_ns: int) -> Miss:
        """Say why the reference does not cover this time."""
        stamps = self._reference.stamps
        if self._overlap.behind or stamp_ns < self._overlap.start_ns:
            return _OTHER_RUN
        if not stamps or stamps[0] - LEAP_NS < stamp_ns < stamps[-1] + LEAP_NS:
            return self._reference.explain_miss("the reference", stamp_ns, max_gap_ns)
        offset_s = (stamps[-1] - self._timeline.latest_ns) / NS_PER_S
        return Miss(
            Skip.NOT_COVERED,
            f"the reference's latest stamp is {abs(offset_s):.1f} s "
            f"{'ahead' if offset_s > 0 else 'behind'}: if it runs on another clock, set "
            "stamp:=receive",
        )

    def _drop(self, why: Miss, spared: int = 0) -> None:
        """Count all that wait as skipped, but for the newest so many."""
        while len(self.waiting) > spared:
            self.waiting.popleft()
            self._skips.add(why)
