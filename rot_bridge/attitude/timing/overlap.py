"""Which times several series may be joined at: those that all of them cover, in the same run."""

from collections.abc import Sequence
from math import inf

from rot_bridge.attitude.timing.timeline import Timeline
from rot_bridge.messages.sample import NS_PER_S

SPAN_NS = 10 * NS_PER_S
MOST_SAMPLES = 10_000
"""How much of one series is kept, and how much may wait for the others."""


class Overlap:
    """When one series rewinds, the others are left behind until they have followed it."""

    def __init__(self, timelines: Sequence[Timeline] = ()) -> None:
        self.timelines = timelines
        self.start_ns = -inf
        """Before this, a series may hold samples of an earlier run."""
        self.behind: dict[Timeline, int] = {}
        """Each series that is still in an earlier run, and where it stood when that ended."""
        self._leader, self._rewound_ns = Timeline(), 0

    def observe(self, timeline: Timeline) -> bool:
        """Look at a series that has just advanced, and say whether it has started a new run."""
        if timeline not in self.behind:
            if timeline.rewound_ns:
                self._start_run(timeline)
            return bool(timeline.rewound_ns)
        if timeline.rewound_ns:
            del self.behind[timeline]
        elif self._has_resumed(timeline):
            del self.behind[timeline]
            self.start_ns = max(self.start_ns, timeline.latest_ns)
        return False

    def is_stale(self, timeline: Timeline) -> bool:
        """Say whether the last sample of a series belongs to an earlier run."""
        return timeline in self.behind and timeline.doubt_ns >= 0

    def end_ns(self, has_ended: bool = False) -> float:
        """Return the time up to which every series has given all that it will.

        A leap counts once all have made it, or if no stamp is to come that could show it wild.
        """
        end_ns, in_doubt = inf, False
        for timeline in self.timelines:
            if not timeline.has_started or timeline in self.behind:
                return -inf
            end_ns = min(end_ns, timeline.latest_ns)
            in_doubt = in_doubt or timeline.doubt_ns != 0
        if not in_doubt:
            return end_ns
        if len({each.doubt_ns < 0 for each in self.timelines}) > 1:
            return -inf
        ahead = [each.sure_ns for each in self.timelines if each.latest_ns > end_ns]
        return end_ns if has_ended else min([end_ns, *ahead])

    def expiry_ns(self) -> float:
        """Return the time before which a sample has waited too long."""
        newest_ns = -inf
        for timeline in self.timelines:
            if timeline.doubt_ns < 0:  # The others may be about to follow it back.
                return -inf
            if timeline.has_started and timeline not in self.behind:
                newest_ns = max(newest_ns, timeline.previous_ns)
        return newest_ns - SPAN_NS

    def _start_run(self, leader: Timeline) -> None:
        self._leader, self._rewound_ns, self.start_ns = leader, leader.rewound_ns, -inf
        others = (each for each in self.timelines if each.has_started and each is not leader)
        self.behind = {each: each.latest_ns for each in others}

    def _has_resumed(self, timeline: Timeline) -> bool:
        """One that fell silent early shows no rewind, only stamps that are nearer the new clock."""
        return (
            timeline.doubt_ns >= 0
            and timeline.latest_ns != self.behind[timeline]
            and timeline.latest_ns - self._leader.sure_ns < self._rewound_ns / 2
        )
