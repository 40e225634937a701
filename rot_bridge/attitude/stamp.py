"""The stamp step: which time a sample has, and how far time has moved since the last one."""

from collections.abc import Callable

from rot_bridge.attitude.notes import Notes
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.settings.timing import TimeSettings

Clock = Callable[[], int]
"""Gives the time of receipt in nanoseconds. Reading it is slow, so it is read only at need."""

REWIND_NS = NS_PER_S
"""Going back by more than this is a new run, such as a looping bag. Less is mere disorder."""


class _Timeline:
    """Follows the readings of one clock."""

    def __init__(self) -> None:
        self._latest_ns: int | None = None

    def advance(self, time_ns: int) -> int:
        step = 0 if self._latest_ns is None else time_ns - self._latest_ns
        if -REWIND_NS <= step < 0:
            return 0
        self._latest_ns = time_ns
        return step


class Stamper:
    """Gives each sample its own stamp, or else the time of receipt."""

    def __init__(self, settings: TimeSettings, clock: Clock, notes: Notes) -> None:
        self.by_receipt = False
        """Whether the latest sample got the time of receipt."""
        self._use_header, self._clock, self._notes = settings.stamp == "header", clock, notes
        # Stamps and times of receipt come from different clocks, and must never be compared.
        self._stamps, self._receipts = _Timeline(), _Timeline()

    def stamp(self, header_ns: int | None) -> tuple[int, int]:
        """Return the time, and its step: 0 for disorder or a repeat, negative for a rewind."""
        if header_ns and self._use_header:
            self.by_receipt = False
            return header_ns, self._stamps.advance(header_ns)
        if header_ns == 0 and self._use_header:
            self._notes.add("stamp", "the stamps are zero, so the time of receipt is used")
        self.by_receipt, now_ns = True, self._clock()
        return now_ns, self._receipts.advance(now_ns)
