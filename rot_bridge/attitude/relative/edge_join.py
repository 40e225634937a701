"""The stamps of a route's moving edges, each held back until all the edges cover it."""

from bisect import bisect_left, bisect_right, insort

from rot_bridge.attitude.relative.history import holds
from rot_bridge.attitude.relative.tree import Edge
from rot_bridge.attitude.timing.overlap import MOST_SAMPLES, Overlap
from rot_bridge.messages.sample import Miss, Skip

_OTHER_RUN = Miss(
    Skip.NOT_COVERED,
    "time went back for one edge of TF, and samples from before and after that are not joined; if "
    "this goes on, give all broadcasters the same clock and use_sim_time",
)


class EdgeJoin:
    """Every stamp that comes on a followed edge leaves through ``take``, once."""

    def __init__(self) -> None:
        self.edges: list[Edge] = []
        self._overlap = Overlap()
        self._waiting: list[int] = []  # In rising order.
        self._skipped: list[Skip | Miss] = []
        self._given_ns: int | None = None

    def follow(self, edges: list[Edge], from_now: bool = False) -> None:
        """Follow these edges and no others. What a new one holds already is waited for too.

        ``from_now`` passes over all of that but the latest time that they share.
        """
        new = [edge for edge in edges if edge not in self.edges]
        for edge in self.edges:
            edge.followers.remove(self._on_stamp)
        for edge in edges:
            edge.followers.append(self._on_stamp)
        self.edges = edges
        self._overlap.follow([edge.history.timeline for edge in edges])
        for edge in list(new):
            leader = max(edges, key=lambda each: each.rewound_at_s)
            if edge.heard_at_s < leader.rewound_at_s:
                self._overlap.leave_behind(edge.history.timeline, leader.history.timeline)
                new.remove(edge)
        if from_now and new:
            self._given_ns = min(edge.history.stamps[-1] for edge in new) - 1
        elif self._given_ns is None:
            self._count_forgotten(new)
        held = {stamp_ns for edge in new for stamp_ns in edge.history.stamps}
        later = (each for each in held if self._given_ns is None or each > self._given_ns)
        self._waiting = sorted({*self._waiting, *later})

    def take(self, has_ended: bool = False) -> tuple[list[int], list[int], list[Skip | Miss]]:
        """Return the stamps that are due, those that have waited in vain, and all else skipped."""
        waiting, overlap = self._waiting, self._overlap
        skipped, self._skipped = self._skipped, []
        if not waiting:
            return [], [], skipped
        due = _cut(waiting, bisect_right(waiting, overlap.end_ns(has_ended)))
        if due:
            self._given_ns = due[-1]
            if due[0] < overlap.start_ns:
                skipped += [_OTHER_RUN for _ in _cut(due, bisect_left(due, overlap.start_ns))]
        if not waiting:
            return due, [], skipped
        expired = len(waiting) if has_ended else bisect_left(waiting, overlap.expiry_ns())
        in_vain = _cut(waiting, max(expired, len(waiting) - MOST_SAMPLES))
        if overlap.behind:
            return due, [], skipped + [_OTHER_RUN] * len(in_vain)
        return due, in_vain, skipped

    def _on_stamp(self, edge: Edge, stamp_ns: int) -> None:
        timeline, waiting = edge.history.timeline, self._waiting
        if (not timeline.is_steady or self._overlap.behind) and not self._is_of_this_run(edge):
            self._skipped.append(_OTHER_RUN)
        elif edge.is_repeating:
            self._skipped.append(Skip.REPEATED)
        elif waiting and (waiting[-1] == stamp_ns or holds(waiting, stamp_ns)):
            pass  # Edges that share a stamp give one sample.
        elif stamp_ns < timeline.latest_ns and self._has_another(edge, stamp_ns):
            self._skipped.append(Skip.REPEATED)  # It came late, and the other edge's went out.
        else:
            insort(waiting, stamp_ns)

    def _is_of_this_run(self, edge: Edge) -> bool:
        """Drop the stamps that this edge's newest has shown to be wild, or of an earlier run."""
        timeline, overlap = edge.history.timeline, self._overlap
        if timeline.wild_ns is not None and timeline.wild_ns in self._waiting:
            self._waiting.remove(timeline.wild_ns)
            self._skipped.append(Skip.WILD_STAMP)
        if overlap.observe(timeline):
            fresh = [each.history for each in self.edges]
            fresh = [history for history in fresh if not overlap.is_stale(history.timeline)]
            kept = [each for each in self._waiting if any(each in history for history in fresh)]
            self._skipped += [_OTHER_RUN] * (len(self._waiting) - len(kept))
            self._waiting[:] = kept
        return not overlap.is_stale(timeline)

    def _has_another(self, edge: Edge, stamp_ns: int) -> bool:
        return any(stamp_ns in other.history for other in self.edges if other is not edge)

    def _count_forgotten(self, edges: list[Edge]) -> None:
        forgotten = max((edge.transforms - len(edge.history.stamps) for edge in edges), default=0)
        if forgotten:
            cause = "TF did not yet join the frame to its reference"
            self._skipped.append(Miss(Skip.NOT_COVERED, cause, forgotten))


def _cut(stamps: list[int], count: int) -> list[int]:
    """Remove the first so many, and return them."""
    first, stamps[:count] = stamps[:count], []
    return first
