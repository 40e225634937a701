"""One frame of TF, seen from another: a sample for each stamp of the moving edges between them."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from math import inf

from rot_bridge.advice import Advice, Adviser, Named, Severity, Text, cure
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.settings.stream import Settings
from rot_bridge.tf.history import FORGOTTEN, NEVER, SPAN_NS, STAMP, GoingBack, Pose
from rot_bridge.tf.join import Join
from rot_bridge.tf.tree import Edge, NoRouteError, Route, TfTree

SETTLE_S = 2.0
"""/tf_static comes before /tf, and odom before map, so the first root is seldom the last."""

_STOPPED_S = 2.0
_EDGE_HAS_LEFT = Advice("no edge", "the edge has left the path")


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


class FramePath:
    """Gives a sample for each stamp of any moving edge, once all edges cover it.

    With no ``reference_frame`` it follows the root, and tells ``on_root`` of each before the first
    sample in it. ``now_s`` is any steady time, the same as the tree is given.
    """

    def __init__(
        self,
        tree: TfTree,
        frame: str,
        settings: Settings,
        adviser: Adviser,
        on_root: Callable[[str], None] = lambda root: None,
        static_period_s: float = 1.0,
        settle_s: float = SETTLE_S,
    ) -> None:
        self._tree, self._frame, self._adviser, self._on_root = tree, frame, adviser, on_root
        self._reference, self._root = settings.reference_frame, ""
        self._settled_at_s = -inf if self._reference else inf
        self._settle_s, self._static_period_s, self._static_due_s = settle_s, static_period_s, 0.0
        self._join = EdgeJoin()
        self._lag: Advice | None = None
        self.configure(settings)
        self._find_route(from_now=True)

    def configure(self, settings: Settings) -> None:
        self._max_gap_ns = settings.max_jittery_gap_ns

    def poll(self, now_s: float, has_ended: bool = False) -> list[Arrival]:
        """Return what has become known since the last call; or all the rest, if TF has ended."""
        if self._version != self._tree.version:
            self._find_route()
        route = self._route
        if not isinstance(route, Route):  # The edges of the last one are still counted.
            due, timed_out, skipped = self._join.take(now_s, has_ended)
            lost = len(due) + len(timed_out)
            return [*skipped, Skipped(Skip.NOT_COVERED, route.advice, lost)] if lost else [*skipped]
        if not self._reference and route.reference != self._root:
            self._settled_at_s = min(self._settled_at_s, now_s + self._settle_s)
            if now_s < self._settled_at_s:
                return []
            self._root = route.reference
            self._on_root(self._root)

        due, timed_out, skipped = self._join.take(now_s, has_ended)
        arrivals: list[Arrival] = []
        for pose in due:
            arrivals.append(self._sample(route, pose.stamp_ns, now_s))
        if self._lag and arrivals and isinstance(arrivals[-1], Sample):
            self._adviser.withdraw(*self._lag.key)
            self._lag = None
        arrivals += skipped
        if timed_out:
            arrivals.append(self._give_up(timed_out, now_s))
        if not self._join.edges and now_s >= self._static_due_s:
            late = now_s - self._static_due_s > self._static_period_s
            self._static_due_s = (now_s if late else self._static_due_s) + self._static_period_s
            arrivals.append(self._sample(route, None, now_s))
        return arrivals

    def explain_silence(self, now_s: float) -> Advice:
        if not isinstance(self._route, Route):
            return replace(
                self._route.advice, severity=Severity.FAULT if len(self._tree) else Severity.NOTE
            )
        if now_s < self._settled_at_s:
            text = f"TF has {self._settle_s:g} s to show its root; "
            return Advice("finding the root", (text, Named("reference_frame"), " skips that"))
        if not self._join.edges:
            return Advice("static", "the path is static, so it gives one sample a second")
        return self._explain_lag(now_s) or Advice("lag", f"{self._slowest()} has yet to catch up")

    def close(self) -> None:
        """Stop following the edges."""
        self._join.follow([])

    def _find_route(self, from_now: bool = False) -> None:
        self._version = self._tree.version
        self._route: Route | NoRouteError
        try:
            reference = self._reference or self._tree.root_of(self._frame)
            self._route = self._tree.route(self._frame, reference)
        except NoRouteError as error:
            self._route = error
            return
        self._join.follow(self._route.moving, from_now)
        for advice in self._route.bad_norms("norm"):
            self._adviser.say(advice)

    def _sample(self, route: Route, stamp_ns: int | None, now_s: float) -> Arrival:
        if stamp_ns is not None and stamp_ns <= self._tree.last_reparented_ns:
            try:  # A frame may have had another parent then.
                route = self._tree.route(self._frame, route.reference, stamp_ns)
            except NoRouteError as error:
                return Skipped(Skip.NOT_COVERED, error.advice.after("at that time, "))
        rotation = route.rotation(stamp_ns, self._max_gap_ns, self._join.going_back)
        if isinstance(rotation, Skipped):
            lag = self._explain_lag(now_s, over_ns=SPAN_NS)
            return Skipped(Skip.NOT_COVERED, lag) if lag else rotation
        return Sample(rotation, stamp_ns, route.reference.encode(), (), (), self._frame.encode())

    def _give_up(self, poses: list[Pose], now_s: float) -> Skipped:
        if not self._join.edges:
            return Skipped(Skip.NOT_COVERED, _EDGE_HAS_LEFT, len(poses))
        if lag := self._explain_lag(now_s, over_ns=_STOPPED_S * NS_PER_S):
            self._lag = replace(lag, severity=Severity.DOUBT)  # The rows so far hold.
            self._adviser.say(self._lag)
            return Skipped(Skip.NOT_COVERED, lag, len(poses))
        history, going_back = self._slowest().history, self._join.going_back
        read = history.at(poses[-1].stamp_ns, self._max_gap_ns, going_back)
        return (read if isinstance(read, Skipped) else FORGOTTEN)._replace(samples=len(poses))

    def _explain_lag(self, now_s: float, over_ns: float = -inf) -> Advice | None:
        """Name the edge that holds the others up, if that is more than their rates explain."""
        if not (edges := self._join.edges):
            return None
        slowest, fastest = self._slowest(), max(edges, key=lambda edge: edge.latest_ns)
        if (lag_ns := fastest.latest_ns - slowest.latest_ns) <= over_ns:
            return None
        cures: Text = "check its broadcaster"
        if isinstance(self._route, Route) and slowest in self._route.from_frame[1:]:
            cures = cures, ", or do without it: ", cure(reference_frame=slowest.child)
        if stopped := " or ".join(str(e) for e in edges if now_s - e.heard_at_s > _STOPPED_S):
            return Advice("lag", (f"nothing more comes for {stopped}: ", cures), stopped)
        if slowest.is_repeating:
            text: Text = f"the stamps of {slowest} do not advance: ", cures
        elif lag_ns > SPAN_NS:
            text = (
                f"the stamps of {slowest} are {lag_ns / NS_PER_S:.1f} s behind those of {fastest}: "
                "give their broadcasters the same clock and use_sim_time"
            )
        else:
            return None
        return Advice("lag", text, str(slowest), severity=Severity.FAULT)

    def _slowest(self) -> Edge:
        return min(self._join.edges, key=lambda edge: (edge.latest_ns, not edge.is_repeating))
