"""The stamp step: which time a sample has, and what is to be made of time that misbehaves."""

from collections.abc import Callable
from enum import Enum, auto

from rot_bridge.attitude.watch.notes import Notes
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.settings.timing import TimeSettings

Clock = Callable[[], int]
"""Gives the time of receipt in nanoseconds. Reading it is slow, so it is read only at need."""

REWIND_NS = NS_PER_S
"""Going back by more than this is a new run, such as a looping bag. Less is mere disorder."""

STALLED_HINT = (
    "the stamps stand still, or nearly, while messages keep coming: set stamp:=receive to use "
    "the time of receipt"
)

_SUSPECT_STEP_NS = 500_000  # Few sensors are faster, so few streams pay for a look at the clock.
_LOOK_EVERY = 64
_CREEP_SHARE = 0.01
_STALL_NS, _STALL_SAMPLES = NS_PER_S // 4, 3  # More than a burst that shares one stamp.
_RECOVERY_SAMPLES = 10


class Leap(Enum):
    """A step in time that changes what the samples before it mean."""

    REWIND = auto()
    REWIND_UNDONE = auto()
    """Time is back where it was before the last sample, whose stamp was merely wild."""


def was_wild(before_ns: int, suspect_ns: int, after_ns: int) -> bool:
    """Say whether a stamp was a one-off: the next is after the one before, and nearer to that."""
    return 0 < after_ns - before_ns < abs(after_ns - suspect_ns)


class Timeline:
    """Follows the readings of one clock."""

    def __init__(self, notes: Notes, on_leap: Callable[[Leap], None]) -> None:
        self._notes, self._on_leap = notes, on_leap
        self._latest_ns: int | None = None
        self._leapt_from_ns: int | None = None  # Set if the latest step was large, either way.

    def advance(self, time_ns: int) -> int:
        """Return how far time moved on: 0 for a repeat, for disorder and for a rewind."""
        step = 0 if self._latest_ns is None else time_ns - self._latest_ns
        if 0 <= step <= REWIND_NS:
            self._latest_ns, self._leapt_from_ns = time_ns, None
            return step
        if -REWIND_NS <= step < 0:
            self._leapt_from_ns = None
            return 0
        self._latest_ns = time_ns
        return self._leap(time_ns, step)

    def _leap(self, time_ns: int, step: int) -> int:
        origin_ns, last_ns = self._leapt_from_ns, time_ns - step
        self._leapt_from_ns = last_ns
        if origin_ns is not None and was_wild(origin_ns, last_ns, time_ns):
            self._leapt_from_ns = None
            off_s = (last_ns - origin_ns) / NS_PER_S
            self._notes.add("wild", f"one stamp was off by {off_s:+.1f} s; the turn count is kept")
            if step > 0:
                self._on_leap(Leap.REWIND_UNDONE)
            return 0
        if step > 0:
            return step
        self._notes.add(
            "rewind",
            f"time went back by {-step / NS_PER_S:.1f} s, as when a bag loops; the angles "
            "restart from their principal values whenever it does",
        )
        self._on_leap(Leap.REWIND)
        return 0


class Stamper:
    """Gives each sample its own stamp, or else the time of receipt."""

    def __init__(
        self, settings: TimeSettings, clock: Clock, notes: Notes, on_leap: Callable[[Leap], None]
    ) -> None:
        self.by_receipt = False
        """Whether the latest sample got the time of receipt."""
        self.stalled = False
        """The stamps have the fault that ``STALLED_HINT`` describes."""
        self._use_header, self._clock, self._notes = settings.stamp == "header", clock, notes
        # Stamps and times of receipt come from different clocks, and must never be compared.
        self._stamps, self._receipts = Timeline(notes, on_leap), Timeline(notes, on_leap)
        self._header_ns = 0
        self._still = self._moving = 0
        self._still_since = 0, 0  # The time of receipt, and the stamp.

    def stamp(self, header_ns: int | None) -> tuple[int, int]:
        """Return the sample's time, and how far that has moved on."""
        if header_ns and self._use_header:
            still = -_SUSPECT_STEP_NS < header_ns - self._header_ns < _SUSPECT_STEP_NS
            if still or self._still or self.stalled:
                self._watch_stall(still)
            self.by_receipt, self._header_ns = False, header_ns
            return header_ns, self._stamps.advance(header_ns)
        if header_ns == 0 and self._use_header:
            self._notes.add("stamp", "the stamps are zero, so the time of receipt is used")
        self.by_receipt, now_ns = True, self._clock()
        return now_ns, self._receipts.advance(now_ns)

    def _watch_stall(self, still: bool) -> None:
        if not still:  # One step is no recovery: stamps in whole seconds make one each second.
            self._still, self._moving = 0, self._moving + 1
            self.stalled &= self._moving < _RECOVERY_SAMPLES
            return
        self._still, self._moving = self._still + 1, 0
        if self._still == 1:
            self._still_since = self._clock(), self._header_ns
        elif _STALL_SAMPLES <= self._still < _LOOK_EVERY or self._still % _LOOK_EVERY == 0:
            passed_ns = self._clock() - self._still_since[0]
            if passed_ns >= _STALL_NS:
                gained_ns = self._header_ns - self._still_since[1]
                self.stalled, self._still = gained_ns < _CREEP_SHARE * passed_ns, 0
                if self.stalled:
                    self._notes.add("stalled", STALLED_HINT)
