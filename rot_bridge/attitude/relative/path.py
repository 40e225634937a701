"""One frame of TF, seen from another, as a series of samples."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from rot_bridge.attitude.relative.edge_join import EdgeJoin
from rot_bridge.attitude.relative.history import FORGOTTEN, SPAN_NS, Pose
from rot_bridge.attitude.relative.tree import Edge, NoRouteError, Route, TfTree
from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.messages.sample import NS_PER_S, Arrival, Sample, Skip, Skipped
from rot_bridge.settings.advice import Advice, Named, Severity, Text, cure
from rot_bridge.settings.stream import Settings

SETTLE_S = 2.0
"""/tf_static comes before /tf, and odom before map, so the first root is seldom the last."""

_STOPPED_S = 2.0
_EDGE_HAS_LEFT = Advice("no edge", "the edge has left the path")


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
        """Adopt settings that changed while running."""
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
        """Return the likely reason that no sample comes."""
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
        if stamp_ns is not None and stamp_ns <= self._tree.settled_ns:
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
