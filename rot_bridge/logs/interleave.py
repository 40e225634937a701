"""The order in which the two sides of a pair, or a topic and TF, are read: that of their times.

One side's time may loop, and the other then ends its own run first.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise, tee
from typing import Any, NamedTuple

from rot_bridge.continuity.timeline import LEAP_NS
from rot_bridge.messages.stamps import NS_PER_S

Entries = Iterable[tuple[int | None, Any]]
"""Each comes after its time, or after None if it has none."""

_HICCUP_NS = 5 * NS_PER_S  # A shorter step back may well be one side's alone.


class Timed(NamedTuple):
    """An entry of either side."""

    entry: Any
    is_own: bool
    time_ns: int
    back_ns: int
    """How far the time has gone back, if this is the first of a loop; otherwise 0."""


def interleave(own: Entries, reference: Entries, lead: int) -> Iterator[Timed]:
    """Yield every entry of both, with the reference ahead by ``lead`` entries, and in a tie."""
    ours, theirs = _Side(_timed(own, is_own=True)), _Side(_ahead(_timed(reference, False), lead))
    while ours.head and theirs.head:
        if ours.head.back_ns or theirs.head.back_ns:
            yield from ours.start_loop_with(theirs)
            yield from theirs.start_loop_with(ours)
        else:
            yield (ours if ours.head.time_ns < theirs.head.time_ns else theirs).pop()
    for side in (ours, theirs):
        while side.head:
            yield side.pop()


class _Side:
    def __init__(self, entries: Iterator[Timed]) -> None:
        self._rest = entries
        self.head = next(self._rest, None)

    def pop(self) -> Timed:
        first, self.head = self.head, next(self._rest, None)
        assert first
        return first

    def start_loop_with(self, other: "_Side") -> Iterator[Timed]:
        """If this side is about to loop, yield what is left of the other's run."""
        if not (self.head and self.head.back_ns):
            return
        if other._will_follow(self.head):
            while other.head and not other.head.back_ns:
                yield other.pop()
            other.head = other.head and other.head._replace(back_ns=0)
        self.head = self.head._replace(back_ns=0)

    def _will_follow(self, loop: Timed) -> bool:
        if loop.back_ns > _HICCUP_NS or not self.head or self.head.back_ns:
            return True
        ahead, self._rest = tee(self._rest)
        limit_ns = loop.time_ns + loop.back_ns + _HICCUP_NS
        telling = (each for each in ahead if each.back_ns or each.time_ns > limit_ns)
        return next((each.back_ns > 0 for each in telling), False)


def _timed(entries: Entries, is_own: bool) -> Iterator[Timed]:
    last_ns = 0
    for (time_ns, entry), (next_ns, _) in pairwise(chain(entries, [(None, None)])):
        if time_ns is None:
            time_ns = last_ns
        elif next_ns is not None and last_ns <= next_ns and not last_ns <= time_ns <= next_ns:
            time_ns = next_ns  # It is out of line, and must neither hold its side up nor loop it.
        yield Timed(entry, is_own, time_ns, last_ns - time_ns if time_ns < last_ns - LEAP_NS else 0)
        last_ns = time_ns


def _ahead(entries: Iterator[Timed], lead: int) -> Iterator[Timed]:
    """Give each entry the time of an earlier one of its run."""
    times: deque[int] = deque(maxlen=lead + 1)
    for each in entries:
        if each.back_ns:
            times.clear()
        times.append(each.time_ns)
        yield Timed(each.entry, each.is_own, min(times), each.back_ns)
