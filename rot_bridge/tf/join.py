"""The join step: samples wait until several series all cover their stamps, in a pair or in TF.

When a series goes back in time, every series of the join forgets all that arrived before it did.
Messages take a while to arrive, so the rule has three refinements:

- A series that has not gone back itself also forgets what arrives in the next 0.1 s, since that may
  have been on its way. One that has gone back keeps what arrived up to 0.1 s before.
- A series that begins over 1 s behind another waits for a second, as it may be of a new run.
- If a single sample was ahead, by under 1 s, only that one is dropped.

On simulated pairs at 5 to 50 Hz with up to 50 ms of delay, they cost under 1% of the rows.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from math import inf

from rot_bridge.advice import Advice, Cure
from rot_bridge.continuity.timeline import LEAP_NS, Outlier
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.messages.tally import SkipTally
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.tf import history
from rot_bridge.tf.history import FORGOTTEN, NEVER, STAMP, GoingBack, History, Pose

Released = tuple[list[Pose], list[Pose], list[Skip | Skipped]]
_NEWCOMER_S = 1.0


class Join:
    """Each sample that ``on_pose`` is told of leaves through ``take``, once."""

    def __init__(self, series: list[History]) -> None:
        self.series = series
        self.going_back: GoingBack | None = None
        """The last time that any series did, if ever."""
        self.waiting: list[Pose] = []
        """In the order of their stamps."""
        self._skipped: list[Skip | Skipped] = []
        self._given_ns: int | None = None  # The stamp that was last due.

    def on_pose(self, pose: Pose, skip: Skip | None) -> None:
        """Let a sample wait, or skip a wild one."""
        self._forget_at_need()
        if skip is not Skip.WILD_STAMP:
            if self.going_back and pose.is_forgotten(self.going_back):
                self._skipped.append(history.FORGOTTEN)
            else:
                insort(self.waiting, pose, key=STAMP)
        elif pose in self.waiting or pose.stamp_ns < pose.series.poses[-1].stamp_ns:
            self.waiting = [each for each in self.waiting if each is not pose]
            self._skipped.append(skip)  # Otherwise it leapt ahead, and has left already.

    def take(self, now_s: float, has_ended: bool) -> Released:
        """Return the samples that are due, those that have waited in vain, and all else skipped."""
        for each in self.series if has_ended else ():
            if each.doubted:  # Nothing will come to show that it was only late.
                each.settle(Outlier.GOING_BACK)
        self._forget_at_need()
        skipped, self._skipped, due, timed_out = self._skipped, [], self.waiting, []
        if not due or (end_ns := self._end_ns(now_s, has_ended)) >= due[-1].stamp_ns:
            self.waiting = []
        else:
            due = self._take_before(end_ns + 1)
            timed_out = self._take_before(inf if has_ended else self._expiry_ns())
            while len(self.waiting) > history.MOST_SAMPLES:
                timed_out.append(self.waiting.pop(0))
        self._given_ns = due[-1].stamp_ns if due else self._given_ns
        return due, timed_out, skipped

    def _forget_at_need(self) -> None:
        for series in self.series:
            if series.went_back is not NEVER and series.went_back > (self.going_back or NEVER):
                self._forget(series.went_back)

    def _forget(self, going_back: GoingBack) -> None:
        self.going_back, before = going_back, len(self.waiting)
        self.waiting = [each for each in self.waiting if not each.is_forgotten(going_back)]
        if count := before - len(self.waiting):
            self._skipped.append(history.FORGOTTEN._replace(samples=count))

    def _end_ns(self, now_s: float, has_ended: bool) -> float:
        """Return the time up to which every series has given all that it will."""
        end_ns, began_s, back = inf, inf, self.going_back
        for each in self.series:
            if each.doubted or not each.poses or (back and each.poses[-1].is_forgotten(back)):
                return -inf
            if each.poses[-1].stamp_ns < end_ns:
                end_ns, began_s = each.poses[-1].stamp_ns, each.began_s
        sure_ns = end_ns
        for each in () if has_ended else self.series:
            if each.sure_ns > end_ns + LEAP_NS and now_s < began_s + _NEWCOMER_S:
                return -inf  # A newcomer may be of a new run, which the others have yet to show.
            if each.sure_ns < sure_ns and each.poses[-1].stamp_ns > end_ns:
                sure_ns = each.sure_ns
        return sure_ns

    def _expiry_ns(self) -> float:
        """Return the time before which a sample has waited too long."""
        newest_ns, back = -inf, self.going_back or NEVER
        for each in self.series:
            if len(each.poses) > 1 and (sure := each.poses[-2]).stamp_ns > newest_ns:
                newest_ns = newest_ns if sure.is_forgotten(back) else sure.stamp_ns
        return newest_ns - history.SPAN_NS

    def _take_before(self, stamp_ns: float) -> list[Pose]:
        if self.waiting[0].stamp_ns >= stamp_ns:
            return []
        count = bisect_left(self.waiting, stamp_ns, key=STAMP)
        first, self.waiting[:count] = self.waiting[:count], []
        return first


class Pair(Join):
    """The samples that are added to ``own`` wait. What it skips, it counts in ``skips``."""

    def __init__(self, reference: History, skips: SkipTally) -> None:
        self.own, self._reference, self._skips = History("", most_samples=2), reference, skips
        super().__init__([self.own, reference])
        self.own.followers.append(self.on_pose)

    def ready(
        self, max_gap_ns: int, now_s: float, has_ended: bool
    ) -> Iterator[tuple[Pose, Quaternion]]:
        """Yield each sample that the reference now covers, with the reference's reading.

        Those that it never will are counted. That is all the rest, if both sides have ended.
        """
        due, timed_out, skipped = self.take(now_s, has_ended)
        for pose in due:
            reading = self._reference.at(pose.stamp_ns, max_gap_ns, self.going_back)
            if isinstance(reading, Skipped):
                timed_out.append(pose)
            else:
                yield pose, reading
        for pose in timed_out:
            self._skips.add(self.explain(pose, max_gap_ns), pose.payload[0])
        for each in skipped:
            self._skips.add(each)

    def give_up(self, advice: Advice) -> None:
        """Count all that wait as skipped."""
        if count := len(self.waiting) + bool(self.own.doubted):
            self._skips.add(Skipped(Skip.NOT_COVERED, advice, count))
        self.waiting.clear()
        self.own.clear()

    def explain(self, pose: Pose, max_gap_ns: int) -> Skipped:
        skipped = self._reference.at(pose.stamp_ns, max_gap_ns, self.going_back)
        if not isinstance(skipped, Skipped) or skipped is FORGOTTEN:
            return FORGOTTEN  # If it is covered, a side is in doubt.
        poses = self._reference.poses
        if not poses or poses[0].stamp_ns - LEAP_NS < pose.stamp_ns < poses[-1].stamp_ns + LEAP_NS:
            return skipped
        offset_s = (poses[-1].stamp_ns - self.own.poses[-1].stamp_ns) / NS_PER_S
        side = "ahead" if offset_s > 0 else "behind"
        text = (
            f"the reference's latest stamp is {abs(offset_s):.1f} s {side}: ",
            ("if it runs on another clock, set ", Cure({"stamp": "receive"}, is_qualified=True)),
        )
        return Skipped(Skip.NOT_COVERED, Advice("other clock", text, side))
