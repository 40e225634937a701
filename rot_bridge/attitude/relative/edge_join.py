"""The join of a route's moving edges: a sample for each stamp that any of them has."""

from bisect import bisect_left

from rot_bridge.attitude.relative.history import NEVER, STAMP, GoingBack, Pose
from rot_bridge.attitude.relative.join import Join
from rot_bridge.attitude.relative.tree import Edge
from rot_bridge.messages.sample import Skip, Skipped
from rot_bridge.settings.advice import Advice


class EdgeJoin(Join):
    """Edges that share a stamp give one sample."""

    def __init__(self) -> None:
        super().__init__([])
        self.edges: list[Edge] = []

    def follow(self, edges: list[Edge], from_now: bool = False) -> None:
        """Follow these edges and no others. What a new one holds already is waited for too.

        ``from_now`` passes over all of that but the latest time that they share.
        """
        new = [edge for edge in edges if edge not in self.edges]
        for series in self.series:
            series.followers.remove(self.on_pose)
        self.edges, self.series = edges, [edge.history for edge in edges]
        for series in self.series:
            series.followers.append(self.on_pose)
        if self._given_ns is None and not from_now:
            self._count_dropped(new)
        self._forget_at_need()
        if from_now and new:
            self._given_ns = min(edge.latest_ns for edge in new) - 1
        for pose in (pose for edge in new for pose in edge.history.poses):
            if pose.stamp_ns > (self._given_ns or 0):
                self._stop_waiting_for(pose.stamp_ns)
                super().on_pose(pose, None)

    def on_pose(self, pose: Pose, skip: Skip | None) -> None:
        """Let a stamp wait, unless it has been given. Of two arrivals, the later one stays."""
        last_ns = self.waiting[-1].stamp_ns if self.waiting else (self._given_ns or 0) + 1
        if not (skip or self.going_back) and pose.after is NEVER and pose.stamp_ns >= last_ns:
            if self.waiting and pose.stamp_ns == last_ns:  # As for the edges of one message.
                self.waiting.pop()
            self.waiting.append(pose)
            return
        if skip is None and not self._stop_waiting_for(pose.stamp_ns) and self._was_given(pose):
            skip = Skip.REPEATED
        if skip is Skip.REPEATED:
            self._skipped.append(skip)
        else:
            super().on_pose(pose, skip)

    def _forget(self, going_back: GoingBack) -> None:
        super()._forget(going_back)
        self._given_ns = 0

    def _stop_waiting_for(self, stamp_ns: int) -> bool:
        place = bisect_left(self.waiting, stamp_ns, key=STAMP)
        is_there = place < len(self.waiting) and self.waiting[place].stamp_ns == stamp_ns
        return is_there and bool(self.waiting.pop(place))

    def _was_given(self, pose: Pose) -> bool:
        """A late transform may have the stamp of another edge's, whose sample has gone out."""
        if pose is pose.series.poses[-1] and pose.stamp_ns != self._given_ns:
            return False
        others = (each.before(pose.stamp_ns) for each in self.series if each is not pose.series)
        going_back = max(self.going_back or NEVER, pose.after)
        return any(e.stamp_ns == pose.stamp_ns and not e.is_forgotten(going_back) for e in others)

    def _count_dropped(self, edges: list[Edge]) -> None:
        counts = (e.transforms - len(e.history.poses) - bool(e.history.doubted) for e in edges)
        if dropped := max(counts, default=0):
            advice = Advice("no route yet", "TF did not yet join the frame to its reference")
            self._skipped.append(Skipped(Skip.NOT_COVERED, advice, dropped))
