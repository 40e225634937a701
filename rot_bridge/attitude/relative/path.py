"""One frame of TF, seen from another, as a series of samples."""

from collections.abc import Callable
from math import inf

from rot_bridge.attitude.relative.tree import Edge, NoRouteError, Route, TfTree
from rot_bridge.attitude.timing.stamp import REWIND_NS
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.messages.source import Silence
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.relative import RelativeSettings

_STATIC_PERIOD_S = 1.0
_STOPPED_S = 2.0


class FramePath:
    """Gives a sample for each stamp of any moving edge, once all edges cover it.

    ``now_s`` is any steady time, the same as the tree is given.
    """

    def __init__(
        self, tree: TfTree, frame: str, settings: RelativeSettings, inform: Callable[[str], None]
    ) -> None:
        self._tree, self._frame, self._inform = tree, frame, inform
        self._reference, self.max_gap_ns = settings.reference_frame, settings.max_gap_ns
        self._version, self._root = -1, ""
        self._route: Route | NoRouteError = NoRouteError()
        self._moving: list[Edge] = []
        self._static_due_s = 0.0
        self._given_ns: int | None = None
        self._find_route()
        if self._moving:  # The tree was there first; its past is of no interest.
            self._given_ns = min(edge.history.stamps[-1] for edge in self._moving) - 1

    def poll(self, now_s: float) -> list[Sample | Skip]:
        """Return what has become known since the last call."""
        if self._version != self._tree.version:
            self._find_route()
        if not isinstance(self._route, Route):
            return []
        if not self._moving:
            if now_s < self._static_due_s:
                return []
            late = now_s - self._static_due_s > _STATIC_PERIOD_S
            self._static_due_s = (now_s if late else self._static_due_s) + _STATIC_PERIOD_S
            return [self._sample(self._route, None, self._route.rotation())]

        if stamp_ns := self._one_new_stamp():
            self._given_ns = stamp_ns
            return [self._sample(self._route, stamp_ns, self._route.rotation())]

        after_ns, until_ns = -inf, inf
        for edge in self._moving:
            stamps = edge.history.stamps
            after_ns, until_ns = max(after_ns, stamps[0] - 1), min(until_ns, stamps[-1])
        if until_ns == self._given_ns:
            return []
        if self._given_ns is not None and until_ns >= self._given_ns - REWIND_NS:
            after_ns = max(after_ns, self._given_ns)
        due: set[int] = set()
        for edge in self._moving:
            due.update(edge.history.stamps_within(after_ns, until_ns))
        samples = []
        for stamp_ns in sorted(due):
            self._given_ns = stamp_ns
            samples.append(self._sample_at(stamp_ns, self._route))
        return samples

    def explain_silence(self, now_s: float) -> Silence:
        """Return the likely reason that no sample comes."""
        if not isinstance(self._route, Route):
            return Silence(str(self._route), is_fault=bool(len(self._tree)))
        if not self._moving:
            return Silence("the path is static, so it gives one sample a second")
        stopped = [str(edge) for edge in self._moving if now_s - edge.heard_at_s > _STOPPED_S]
        if stopped:
            return Silence(f"nothing more comes for {' or '.join(stopped)}: check its broadcaster")
        behind = min(self._moving, key=lambda edge: edge.history.stamps[-1])
        ahead = max(self._moving, key=lambda edge: edge.history.stamps[-1])
        offset_ns = ahead.history.stamps[-1] - behind.history.stamps[-1]
        if offset_ns < REWIND_NS:
            return Silence(f"the stamps of {behind} do not advance: check its broadcaster", True)
        return Silence(
            f"the stamps of {behind} are {offset_ns / NS_PER_S:.1f} s behind those of {ahead}: "
            "give their broadcasters the same clock and use_sim_time",
            is_fault=True,
        )

    def _one_new_stamp(self) -> int | None:
        """Edges of one broadcaster step together, so that there is nothing to interpolate."""
        last_two = [self._given_ns, self._moving[0].history.stamps[-1]]
        for edge in self._moving:
            if edge.history.stamps[-2:] != last_two:
                return None
        return last_two[1]

    def _find_route(self) -> None:
        self._version, self._moving = self._tree.version, []
        try:
            route = self._tree.route(self._frame, self._reference)
            if not self._reference and not route.from_frame:
                raise NoRouteError(f"{self._frame} is the root of its tree: set reference_frame")
        except NoRouteError as error:
            self._route = error
            return
        self._route, self._moving = route, route.moving
        if not self._reference and route.reference != self._root:
            self._root = route.reference
            self._inform(f"seen from {self._root}, which is now the root of its tree")

    def _sample_at(self, stamp_ns: int, route: Route) -> Sample | Skip:
        if stamp_ns <= self._tree.settled_ns:  # A frame may have had another parent then.
            try:
                route = self._tree.route(self._frame, route.reference, stamp_ns)
            except NoRouteError:
                return Skip.NOT_COVERED
        return self._sample(route, stamp_ns, route.rotation(stamp_ns, self.max_gap_ns))

    def _sample(
        self, route: Route, stamp_ns: int | None, rotation: Quaternion | None
    ) -> Sample | Skip:
        if rotation is None:
            return Skip.NOT_COVERED
        return Sample(rotation, stamp_ns, route.reference.encode(), (), (), self._frame.encode())
