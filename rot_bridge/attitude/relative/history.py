"""A short history of rotations, which can be read at any time that it covers."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Sequence

from rot_bridge.attitude.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.attitude.timing.overlap import MOST_SAMPLES, SPAN_NS
from rot_bridge.attitude.timing.timeline import Timeline
from rot_bridge.messages.sample import NS_PER_S, Miss, Skip
from rot_bridge.rotation.quaternion import Quaternion, closeness, turn_between, turned

_Entries = deque[tuple[Quaternion, str]]


def holds(stamps: Sequence[int], stamp_ns: int) -> bool:
    """Say whether a stamp is among these, which are in rising order."""
    return bisect_left(stamps, stamp_ns) != bisect_right(stamps, stamp_ns)


class History:
    """Keeps ``SPAN_NS`` of one run: unit quaternions, each with the frame that it is in."""

    __slots__ = ("_entries", "_run_before", "most_samples", "stamps", "timeline")

    def __init__(self, most_samples: int = MOST_SAMPLES) -> None:
        self.most_samples = most_samples
        self.timeline = Timeline()
        self.stamps: deque[int] = deque()
        """In rising order."""
        self._entries: _Entries = deque()
        self._run_before: tuple[deque[int], _Entries] = deque(), deque()

    def __contains__(self, stamp_ns: int) -> bool:
        return holds(self.stamps, stamp_ns)

    def add(self, stamp_ns: int, rotation: Quaternion, parent: str = "") -> bool:
        """Add a sample in its place, and say whether its stamp is new. Of two, the last stays."""
        timeline = self.timeline
        run = timeline.run
        timeline.advance(stamp_ns)
        if not timeline.is_steady:
            self._follow_timeline(run)
        stamps, entries, is_new = self.stamps, self._entries, True
        if not stamps or stamp_ns > stamps[-1]:
            stamps.append(stamp_ns)
            entries.append((rotation, parent))
        elif stamps[place := bisect_left(stamps, stamp_ns)] == stamp_ns:
            entries[place], is_new = (rotation, parent), False
        else:
            stamps.insert(place, stamp_ns)
            entries.insert(place, (rotation, parent))
        # The newest stamp may be wild. And to cover the whole span takes one sample from before it.
        while len(stamps) > 2 and (
            len(stamps) > self.most_samples or stamps[1] < stamps[-2] - SPAN_NS
        ):
            stamps.popleft()
            entries.popleft()
        return is_new

    def clear(self) -> None:
        """Forget the samples, which no longer mean what the next ones will."""
        self.stamps, self._entries, self._run_before = deque(), deque(), (deque(), deque())

    def latest(self) -> Quaternion:
        """Return the newest rotation."""
        return self._entries[-1][0]

    def parent_at(self, stamp_ns: int | None) -> str:
        """Return the frame in force at a time, or at the newest."""
        if stamp_ns is None:
            return self._entries[-1][1]
        return self._entries[max(bisect_right(self.stamps, stamp_ns) - 1, 0)][1]

    def at(self, stamp_ns: int, max_gap_ns: int) -> Quaternion | None:
        """Interpolate by slerp. Return None outside the history, within a gap and across a jump."""
        stamps = self.stamps
        if stamps and stamps[-1] == stamp_ns:
            return self._entries[-1][0]
        after = bisect_left(stamps, stamp_ns)
        if after < len(stamps) and stamps[after] == stamp_ns:
            return self._entries[after][0]
        if after in (0, len(stamps)) or (gap := stamps[after] - stamps[after - 1]) > max_gap_ns:
            return None
        (start, parent), (end, next_parent) = self._entries[after - 1], self._entries[after]
        if parent != next_parent:  # As in tf2, the old parent holds until the new one's stamp.
            return start
        if closeness(start, end) < LARGE_STEP_CLOSENESS:  # A glitch would become a turn.
            return None
        return turned(start, turn_between(start, end), (stamp_ns - stamps[after - 1]) / gap)

    def explain_miss(self, name: str, stamp_ns: int, max_gap_ns: int) -> Miss:
        """Say why ``at`` gives nothing. ``name`` is what to call this series."""
        stamps = self.stamps
        after = bisect_left(stamps, stamp_ns)
        if not stamps:
            cause = "has given no usable sample"
        elif after == 0:
            cause = f"starts {(stamps[0] - stamp_ns) / NS_PER_S:.3f} s later"
            cause += ", and is not extrapolated"
        elif after == len(stamps):
            cause = f"ends {(stamp_ns - stamps[-1]) / NS_PER_S:.3f} s sooner"
            cause += ", and is not extrapolated"
        elif stamps[after] - stamps[after - 1] > max_gap_ns:
            cause = "has a gap wider than max_gap_s: raise that, or mend the gap"
        else:
            return Miss(
                Skip.JUMP,
                f"{name} turns by over 90 degrees in one step, which is not interpolated: mend "
                "the glitch, or publish it more often",
            )
        return Miss(Skip.NOT_COVERED, f"{name} {cause}")

    def _follow_timeline(self, run_before: int) -> None:
        if self.timeline.run > run_before:
            self._run_before = self.stamps, self._entries
            self.stamps, self._entries = deque(), deque()
        elif self.timeline.run < run_before:
            self.stamps, self._entries = self._run_before
        elif self.stamps and self.stamps[-1] == self.timeline.wild_ns:
            del self.stamps[-1], self._entries[-1]
