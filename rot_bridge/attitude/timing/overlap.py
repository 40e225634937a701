"""Which times several series may be joined at: those that all of them cover, in the same run."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from rot_bridge.attitude.timing.timeline import Timeline
from rot_bridge.messages.sample import NS_PER_S

SPAN_NS = 10 * NS_PER_S
MOST_SAMPLES = 10_000
"""How much of one series is kept, and how much may wait for the others."""

_PATIENCE_NS = 2 * NS_PER_S


@dataclass
class _Behind:
    """A series that has not followed another one's rewind."""

    leader: Timeline
    stood_at_ns: int
    since_ns: int | None = None
    """Its first stamp after that."""

    def has_caught_up(self, own: Timeline) -> bool:
        """It need not show a rewind of its own, if it fell silent early or only the leader erred.

        So its stamps may be nearer to the new clock than to the old. Or the leader has made up all
        the time that it went back, so that no stamp of the earlier run can come up again.
        """
        if own.doubt_ns < 0:
            return False
        (old_end_ns, new_start_ns), now_ns = self.leader.last_rewind, self.leader.sure_ns
        usual_lead_ns = max(self.stood_at_ns - old_end_ns, 0)
        is_near = own.latest_ns - now_ns - usual_lead_ns < (old_end_ns - new_start_ns) / 2
        return is_near or now_ns > old_end_ns + _PATIENCE_NS


class Overlap:
    """When one series rewinds, the others are left behind until they have followed it."""

    def __init__(self, timelines: Sequence[Timeline] = ()) -> None:
        self.start_ns = -inf
        """Before this, a series may hold samples of an earlier run."""
        self.behind: dict[Timeline, _Behind] = {}
        self._timelines = timelines

    def follow(self, timelines: Sequence[Timeline]) -> None:
        """Take these series in place of the present ones."""
        self._timelines = timelines
        self.behind = {each: lag for each, lag in self.behind.items() if each in timelines}

    def leave_behind(self, timeline: Timeline, leader: Timeline) -> None:
        """Take note that a series has given nothing since another one rewound."""
        self.behind[timeline] = _Behind(leader, timeline.latest_ns)

    def observe(self, timeline: Timeline) -> bool:
        """Look at a series that has just advanced, and say whether it has started a new run."""
        lag = self.behind.get(timeline)
        if timeline.has_rewound and not lag:
            self.start_ns, self.behind = -inf, {}
            for other in self._timelines:
                if timeline.had_run and other.has_started and other is not timeline:
                    self.leave_behind(other, timeline)
            return True
        if timeline.has_rewound:
            del self.behind[timeline]
        elif lag and lag.since_ns is None and timeline.sure_ns > lag.stood_at_ns:
            lag.since_ns = min(
                each for each in (timeline.previous_ns, timeline.sure_ns) if each > lag.stood_at_ns
            )
        for own, lag in list(self.behind.items()):
            if lag.since_ns is not None and lag.has_caught_up(own):
                del self.behind[own]
                self.start_ns = max(self.start_ns, lag.since_ns)
        return False

    def is_worth_advancing(self, timeline: Timeline, other: Timeline) -> bool:
        """Say whether to read on in a series whose run is not the other's.

        After a long rewind there is no other way. But a short one may be a mere hiccup, and
        reading far ahead would then lose the samples that are still needed.
        """
        if lag := self.behind.get(timeline):
            old_end_ns, new_start_ns = lag.leader.last_rewind
            is_long = old_end_ns - new_start_ns > SPAN_NS / 2
            return is_long or timeline.sure_ns < max(other.latest_ns, old_end_ns + SPAN_NS // 2)
        old_end_ns, new_start_ns = timeline.last_rewind
        return (
            old_end_ns - new_start_ns <= SPAN_NS / 2
            and timeline.sure_ns < other.latest_ns < old_end_ns + _PATIENCE_NS
        )

    def is_stale(self, timeline: Timeline) -> bool:
        """Say whether the last sample of a series belongs to an earlier run."""
        return timeline in self.behind and timeline.doubt_ns >= 0

    def end_ns(self, has_ended: bool = False) -> float:
        """Return the time up to which every series has given all that it will.

        A leap counts once all have made it, or if no stamp is to come that could show it wild.
        """
        end_ns, in_doubt = inf, False
        for each in self._timelines:
            if each.latest_ns < end_ns:
                end_ns = each.latest_ns
            if each.doubt_ns or each.previous_ns == each.latest_ns:
                in_doubt = True
        if self.behind or (in_doubt and not all(each.has_started for each in self._timelines)):
            return -inf
        if not in_doubt:
            return end_ns
        if len({each.doubt_ns < 0 for each in self._timelines}) > 1:
            return -inf
        ahead = [-inf if t.is_lone else t.sure_ns for t in self._timelines if t.latest_ns > end_ns]
        return end_ns if has_ended else min([end_ns, *ahead])

    def expiry_ns(self) -> float:
        """Return the time before which a sample has waited too long."""
        newest_ns = -inf
        for timeline in self._timelines:
            if timeline.doubt_ns < 0:  # The others may be about to follow it back.
                return -inf
            if not (timeline.is_lone or timeline in self.behind):
                newest_ns = max(newest_ns, timeline.previous_ns)
        return newest_ns - SPAN_NS
