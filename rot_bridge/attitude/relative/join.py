"""Samples that wait until several series all cover their stamps: those of a pair, or of TF.

When a series goes back in time, every series of the join forgets all that arrived before it did.
Messages take a while to arrive, so the rule has three refinements:

- A series that has not gone back itself also forgets what arrives in the next 0.1 s, since that may
  have been on its way. One that has gone back keeps what arrived up to 0.1 s before.
- A series that begins over 1 s behind another waits for a second, as it may be of a new run.
- If a single sample was ahead, by under 1 s, only that one is dropped.

On simulated pairs at 5 to 50 Hz with up to 50 ms of delay, they cost under 1% of the rows.
"""

from bisect import bisect_left, bisect_right, insort
from math import inf

from rot_bridge.attitude.relative import history
from rot_bridge.attitude.relative.history import NEVER, STAMP, GoingBack, History, Pose
from rot_bridge.attitude.timing.timeline import LEAP_NS, Outlier
from rot_bridge.messages.sample import Skip, Skipped

Taken = tuple[list[Pose], list[Pose], list[Skip | Skipped]]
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

    def take(self, now_s: float, has_ended: bool) -> Taken:
        """Return the samples that are due, those that have waited in vain, and all else skipped."""
        for each in self.series if has_ended else ():
            if each.doubted:  # Nothing will come to show that it was only late.
                each.settle(Outlier.GOING_BACK)
        self._forget_at_need()
        skipped, self._skipped, due, timed_out = self._skipped, [], self.waiting, []
        if not due or (end_ns := self._end_ns(now_s, has_ended)) >= due[-1].stamp_ns:
            self.waiting = []
        else:
            due = self._take_first(bisect_right(self.waiting, end_ns, key=STAMP))
            expired = bisect_left(self.waiting, inf if has_ended else self._expiry_ns(), key=STAMP)
            timed_out = self._take_first(max(expired, len(self.waiting) - history.MOST_SAMPLES))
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
        end_ns, newest_ns, back = inf, -inf, self.going_back
        for each in self.series:
            if each.doubted or not each.poses or (back and each.poses[-1].is_forgotten(back)):
                return -inf
            stamp_ns = each.poses[-1].stamp_ns
            end_ns = stamp_ns if stamp_ns < end_ns else end_ns
            newest_ns = stamp_ns if stamp_ns > newest_ns else newest_ns
        if has_ended or newest_ns <= end_ns:
            return end_ns
        ahead = [each.sure_ns for each in self.series if each.poses[-1].stamp_ns > end_ns]
        behind = min(self.series, key=lambda each: each.poses[-1].stamp_ns)
        if max(ahead) > end_ns + LEAP_NS and now_s < behind.began_s + _NEWCOMER_S:
            return -inf  # A newcomer may be of a new run, which the others have yet to show.
        return min(end_ns, *ahead)

    def _expiry_ns(self) -> float:
        """Return the time before which a sample has waited too long."""
        sure = [each.poses[-2] for each in self.series if len(each.poses) > 1]
        stamps = (each.stamp_ns for each in sure if not each.is_forgotten(self.going_back or NEVER))
        return max(stamps, default=-inf) - history.SPAN_NS

    def _take_first(self, count: int) -> list[Pose]:
        first, self.waiting[:count] = self.waiting[:count], []
        return first
