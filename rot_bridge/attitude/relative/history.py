"""A short history of rotations, which can be read at any time that it covers."""

from bisect import bisect_left, bisect_right

from rot_bridge.attitude.timing.stamp import REWIND_NS, was_wild
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.quaternion import Quaternion, turn_between, turned

SPAN_NS = 10 * NS_PER_S
MOST_SAMPLES = 10_000


class History:
    """Keeps ``SPAN_NS`` of unit quaternions, each with the name of the frame that it is in."""

    __slots__ = ("_before_rewind", "_entries", "most_samples", "stamps")

    def __init__(self, most_samples: int = MOST_SAMPLES) -> None:
        self.most_samples = most_samples
        self.stamps: list[int] = []
        """In rising order."""
        self._entries: list[tuple[Quaternion, str]] = []
        self._before_rewind: tuple[list[int], list[tuple[Quaternion, str]]] | None = None

    def add(self, stamp_ns: int, rotation: Quaternion, parent: str = "") -> None:
        """Add a sample, in its place. A stamp that is far back starts the history afresh."""
        if self._before_rewind or (self.stamps and stamp_ns < self.stamps[-1] - REWIND_NS):
            self._leap(stamp_ns)
        stamps, entries = self.stamps, self._entries
        if not stamps or stamp_ns > stamps[-1]:
            stamps.append(stamp_ns)
            entries.append((rotation, parent))
        else:
            place = slice(bisect_left(stamps, stamp_ns), bisect_right(stamps, stamp_ns))
            stamps[place], entries[place] = [stamp_ns], [(rotation, parent)]
        # The newest stamp may be wild. And to cover the whole span takes one sample from before it.
        while len(stamps) > 2 and (
            len(stamps) > self.most_samples or stamps[1] < stamps[-2] - SPAN_NS
        ):
            del stamps[0], entries[0]

    def _leap(self, stamp_ns: int) -> None:
        """Time has gone back, now or at the last sample. One wild stamp must cost no history."""
        old, self._before_rewind = self._before_rewind, None
        stamps = self.stamps
        if old and was_wild(old[0][-1], stamps[-1], stamp_ns):
            self.stamps, self._entries = old
        elif len(stamps) > 1 and was_wild(stamps[-2], stamps[-1], stamp_ns):
            del stamps[-1], self._entries[-1]
        elif stamp_ns < stamps[-1] - REWIND_NS:
            self._before_rewind = stamps, self._entries
            self.stamps, self._entries = [], []

    def latest(self) -> Quaternion:
        """Return the newest rotation."""
        return self._entries[-1][0]

    def parent_at(self, stamp_ns: int | None) -> str:
        """Return the frame in force at a time, or at the newest."""
        if stamp_ns is None:
            return self._entries[-1][1]
        return self._entries[max(bisect_right(self.stamps, stamp_ns) - 1, 0)][1]

    def at(self, stamp_ns: int, max_gap_ns: int) -> Quaternion | None:
        """Interpolate by slerp. Return None outside the history, and within too wide a gap."""
        stamps = self.stamps
        after = bisect_left(stamps, stamp_ns)
        if after < len(stamps) and stamps[after] == stamp_ns:
            return self._entries[after][0]
        if after in (0, len(stamps)) or (gap := stamps[after] - stamps[after - 1]) > max_gap_ns:
            return None
        (start, parent), (end, next_parent) = self._entries[after - 1 : after + 1]
        if parent != next_parent:  # As in tf2, the old parent holds until the new one's stamp.
            return start
        return turned(start, turn_between(start, end), (stamp_ns - stamps[after - 1]) / gap)

    def stamps_within(self, after_ns: float, until_ns: float) -> list[int]:
        """Return the stamps that are later than one time, and no later than another."""
        stamps = self.stamps
        return stamps[bisect_right(stamps, after_ns) : bisect_right(stamps, until_ns)]
