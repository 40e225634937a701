"""A short history of rotations, which can be read at any time that it covers."""

from bisect import bisect_left, bisect_right

from rot_bridge.attitude.stamp import REWIND_NS
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.quaternion import Quaternion, turn_between, turned

SPAN_NS = 10 * NS_PER_S
MOST_SAMPLES = 10_000


class History:
    """Keeps ``SPAN_NS`` of unit quaternions, each with the name of the frame that it is in."""

    __slots__ = ("_entries", "most_samples", "stamps")

    def __init__(self, most_samples: int = MOST_SAMPLES) -> None:
        self.most_samples = most_samples
        self.stamps: list[int] = []
        """In rising order."""
        self._entries: list[tuple[Quaternion, str]] = []

    def add(self, stamp_ns: int, rotation: Quaternion, parent: str = "") -> None:
        """Add a sample, in its place. A stamp that is far back starts the history afresh."""
        stamps, entries = self.stamps, self._entries
        if not stamps or stamp_ns > stamps[-1]:
            stamps.append(stamp_ns)
            entries.append((rotation, parent))
        elif stamp_ns < stamps[-1] - REWIND_NS:
            stamps[:], entries[:] = [stamp_ns], [(rotation, parent)]
        else:
            place = slice(bisect_left(stamps, stamp_ns), bisect_right(stamps, stamp_ns))
            stamps[place], entries[place] = [stamp_ns], [(rotation, parent)]
        # One sample from before the span stays, so that the whole span can be interpolated.
        while len(stamps) > 2 and (
            len(stamps) > self.most_samples or stamps[1] < stamps[-1] - SPAN_NS
        ):
            del stamps[0], entries[0]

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
