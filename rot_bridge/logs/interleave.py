"""The order in which the two sides of a pair, or a topic and TF, are read: that of their times.

One side's time may loop, and the other then ends its own run first.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, tee
from math import inf
from typing import Any, NamedTuple, cast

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
    ours, theirs = _Side(_timed(own, True, 0)), _Side(_timed(reference, False, lead))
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


def _timed(entries: Entries, is_own: bool, lead: int) -> Iterator[Timed]:
    """Give each entry the time of the one that is ``lead`` before it in its run.

    Only the next time shows whether one is in line. An entry that has none need not wait for that.
    """
    times: deque[int] = deque(maxlen=lead + 1)
    last_ns, held, end = 0, None, cast(Entries, [(-inf, None)])
    for next_ns, next_entry in chain(entries, end):
        if next_ns is None:
            yield Timed(next_entry, is_own, min(times, default=0), 0)
            continue
        if held:
            time_ns, entry = held
            if last_ns <= next_ns and not last_ns <= time_ns <= next_ns:
                time_ns = next_ns  # It must neither hold its side up nor loop it.
            back_ns = last_ns - time_ns if time_ns < last_ns - LEAP_NS else 0
            if back_ns:
                times.clear()
            times.append(last_ns := time_ns)
            yield Timed(entry, is_own, min(times), back_ns)
        held = next_ns, next_entry
