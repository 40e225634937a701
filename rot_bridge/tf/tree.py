"""The rotations of a TF tree, by the rules of tf2."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from math import hypot, inf

from rot_bridge.advice import Advice, AdviceError, Named
from rot_bridge.messages.skips import Skipped
from rot_bridge.messages.tf import MOST_LAYOUTS, Slot, TfLayout, TfReader, Transform, read_slots
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, inverse, product
from rot_bridge.tf.history import MOST_SAMPLES, GoingBack, History

MOST_FRAMES = 2000
_SAMPLES_OFF_ROUTE = 100  # Enough for an edge to join a route, should the tree change.
_LEAST_NORM, _MOST_NORM = 0.99**0.5, 1.01**0.5  # What tf2 accepts.


class NoRouteError(AdviceError):
    """Two frames that TF does not join, and why."""

    kind = "no route"


@dataclass(slots=True, eq=False)
class Edge:
    """A frame in its parent."""

    child: str
    parent: str
    """That of the transform that came last."""
    static: bool
    history: History
    on_route: bool = False
    heard_at_s: float = 0.0
    transforms: int = 0
    """How many have come."""
    last_stamp_ns: int | None = None
    is_repeating: bool = False
    """The last one had the stamp of the one before."""
    bad_norm: float = 0.0
    """That of the first quaternion which tf2 would have refused."""

    @property
    def latest_ns(self) -> int:
        """The stamp that is furthest ahead."""
        return self.history.poses[-1].stamp_ns

    def __str__(self) -> str:
        return self.history.name


@dataclass(frozen=True)
class _Plan:
    """What to do with more messages of a layout, as long as the tree keeps its shape."""

    on_route: list[Slot]
    off_route: list[Slot]
    unread: deque[tuple[bytes, float]]
    """The latest messages, whose transforms off the routes are read only if they are needed."""


@dataclass(frozen=True)
class Route:
    """The edges from each of two frames up to their common ancestor."""

    reference: str
    from_frame: list[Edge]
    from_reference: list[Edge]

    @property
    def moving(self) -> list[Edge]:
        return [edge for edge in (*self.from_frame, *self.from_reference) if not edge.static]

    def bad_norms(self, kind: str) -> list[Advice]:
        """Name each edge that we can use, and other nodes cannot."""
        return [
            Advice(
                kind,
                f"the quaternion of {edge} has the norm {edge.bad_norm:.3g}: it is normalised here,"
                f" but tf2 refuses it, so other nodes will lack {edge.child}; mend its broadcaster",
                edge.child,
            )
            for edge in (*self.from_frame, *self.from_reference)
            if edge.bad_norm
        ]

    def rotation(
        self, stamp_ns: int | None = None, max_gap_ns: int = 0, going_back: GoingBack | None = None
    ) -> Quaternion | Skipped:
        """Return ``reference_from_frame`` at a time, or the latest."""
        ends = []
        for edges in (self.from_frame, self.from_reference):
            total = IDENTITY
            for edge in edges:
                if edge.static or stamp_ns is None:
                    rotation: Quaternion | Skipped = edge.history.poses[-1].rotation
                else:
                    rotation = edge.history.at(stamp_ns, max_gap_ns, going_back)
                if isinstance(rotation, Skipped):
                    return rotation
                total = rotation if total is IDENTITY else product(rotation, total)
            ends.append(total)
        return product(inverse(ends[1]), ends[0]) if self.from_reference else ends[0]


class TfTree:
    """All frames that have been heard of, up to ``MOST_FRAMES``."""

    def __init__(self, arrival_ns: Callable[[], int]) -> None:
        self.version = 0
        """Rises whenever a route, or a static rotation, may have changed."""
        self.last_reparented_ns = 0
        """After this time no frame has changed its parent."""
        self.refused: Counter[str] = Counter()
        """How many transforms were refused or forgotten, by reason."""
        self._arrival_ns = arrival_ns
        self._edges: dict[str, Edge] = {}
        self._reader = TfReader()
        self._plans: dict[TfLayout, _Plan] = {}

    def __len__(self) -> int:
        return len(self._edges)

    def add(self, transforms: Iterable[Transform], static: bool, now_s: float = 0.0) -> None:
        """Take in the transforms of one message. A zero stamp gets the time of arrival."""
        for stamp_ns, parent, child, (x, y, z, w) in transforms:
            norm = hypot(x, y, z, w)
            if not 0.0 < norm < inf:
                self.refused["zero or NaN rotation"] += 1
                continue
            edge = self._edges.get(child)
            if edge is None or static or edge.static or edge.parent != parent:
                edge = self._rewire(stamp_ns, parent, child, static)
            if edge is None:
                continue
            if not (_LEAST_NORM < norm < _MOST_NORM or edge.bad_norm):
                edge.bad_norm = norm
                self.version += 1
            stamp_ns = 0 if static else stamp_ns or self._arrival_ns()
            history, went_back = edge.history, edge.history.went_back
            history.add(stamp_ns, (x / norm, y / norm, z / norm, w / norm), now_s, parent)
            if history.went_back is not went_back:  # The new run may have another parent.
                self.version += 1
            edge.is_repeating, edge.last_stamp_ns = stamp_ns == edge.last_stamp_ns, stamp_ns
            edge.heard_at_s = now_s
            edge.transforms += 1

    def add_bytes(self, data: bytes, static: bool, now_s: float) -> None:
        """Take in a serialised message, and read no more of it than the routes need."""
        layout = self._reader.layout_of(data)
        if not isinstance(layout, TfLayout):
            self.refused[layout.label] += 1
        elif not static and (plan := self._plans.get(layout)):
            plan.unread.append((data, now_s))
            self.add(read_slots(data, plan.on_route), False, now_s)
        else:
            self.add(read_slots(data, layout.slots), static, now_s)
            if not static:
                self._make_plan(layout)

    def parent_of(self, child: str) -> str:
        """Return the parent that was last given for a frame, or nothing."""
        return self._edges[child].parent if child in self._edges else ""

    def root_of(self, frame: str) -> str:
        """Return the root above a frame. Raises NoRouteError with the reason that there is none."""
        self._drop_plans()
        self._check_known(frame)
        if (root := self._ancestry(frame, None)[-1]) == frame:
            raise NoRouteError(
                f"{frame} is the root of its tree: set ",
                Named("reference_frame"),
                " to another frame",
            )
        return root

    def route(self, frame: str, reference: str, stamp_ns: int | None = None) -> Route:
        """Return the route at a time, or the latest.

        Raises NoRouteError with the reason that there is none.
        """
        self._drop_plans()
        above_frame = self._ancestry(frame, stamp_ns)
        above_reference = self._ancestry(reference, stamp_ns)
        if above_frame[-1] != above_reference[-1] or len(above_frame) == 1:
            self._check_known(frame, reference)
        if above_frame[-1] != above_reference[-1]:
            raise NoRouteError(
                f"{frame} and {reference} are in unconnected trees, whose roots are "
                f"{above_frame[-1]} and {above_reference[-1]}: publish a transform that joins them"
            )
        shared = set(above_frame).intersection(above_reference)
        sides = [
            [self._keep(name) for name in names if name not in shared]
            for names in (above_frame, above_reference)
        ]
        return Route(reference, *sides)

    def _make_plan(self, layout: TfLayout) -> None:
        plan = _Plan([], [], deque(maxlen=_SAMPLES_OFF_ROUTE))
        for slot in layout.slots:
            edge = self._edges.get(slot.child)
            if edge is None or edge.static or edge.parent != slot.parent:
                return  # It was refused, and another message like it may not be.
            (plan.on_route if edge.on_route else plan.off_route).append(slot)
        if len(self._plans) == MOST_LAYOUTS:
            self._drop_plans()
        self._plans[layout] = plan

    def _drop_plans(self) -> None:
        plans, self._plans = self._plans, {}
        unread = [(*each, plan.off_route) for plan in plans.values() for each in plan.unread]
        for data, now_s, slots in sorted(unread, key=lambda each: each[1]):
            self.add(read_slots(data, slots), False, now_s)

    def _rewire(self, stamp_ns: int, parent: str, child: str, static: bool) -> Edge | None:
        if not parent or not child or parent == child:
            self.refused["empty name, or its own parent"] += 1
            return None
        self._drop_plans()
        edge = self._edges.get(child)
        if edge is None and len(self._edges) >= MOST_FRAMES:
            self.refused[f"over {MOST_FRAMES} frames"] += 1
            expendable = (e for e in self._edges.values() if not (e.static or e.on_route))
            if not (oldest := next(expendable, None)):
                return None
            del self._edges[oldest.child]
        if edge is None or edge.static != static:
            edge = self._edges[child] = Edge(child, parent, static, History("", _SAMPLES_OFF_ROUTE))
        elif edge.parent != parent and not static:
            self.last_reparented_ns = max(self.last_reparented_ns, stamp_ns, edge.latest_ns)
        edge.parent, edge.history.name = parent, f"{parent} -> {child}"
        self.version += 1
        return edge

    def _keep(self, child: str) -> Edge:
        """Return an edge that is on a route, and so deserves its whole history."""
        edge = self._edges[child]
        edge.history.most_samples, edge.on_route = MOST_SAMPLES, True
        return edge

    def _ancestry(self, frame: str, stamp_ns: int | None) -> list[str]:
        names = {frame: None}
        while edge := self._edges.get(frame):
            frame = edge.history.before(edge.latest_ns if stamp_ns is None else stamp_ns).parent
            if frame in names:
                loop = [*list(names)[list(names).index(frame) :], frame]
                raise NoRouteError(
                    f"TF has a loop, {' -> '.join(reversed(loop)):.500}: remove one of these edges"
                )
            names[frame] = None
        return list(names)

    def _check_known(self, *frames: str) -> None:
        for frame in frames:
            if frame not in self._edges and all(e.parent != frame for e in self._edges.values()):
                nearest = partial(self._suggest, frame)  # Slow, so it waits until it is read.
                raise NoRouteError(f"TF has no frame {frame!r}: ", nearest, subject=frame)

    def _suggest(self, frame: str) -> str:
        known = {*self._edges, *(edge.parent for edge in self._edges.values())}
        nearest = get_close_matches(frame, known, n=1, cutoff=0)
        return f"did you mean {nearest[0]!r}?" if nearest else "no transform has come at all"
