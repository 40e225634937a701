"""The one rule of time, by which every series is judged: a topic, a reference, an edge of TF.

A stamp that is over a second from the one before is a *leap*, and only the next stamp tells what
it was. If that one is back in line, the leap was a *wild* stamp, and changes nothing that follows.
Otherwise a leap ahead was a gap, and a leap back a *rewind*, which starts a new *run*.
"""

from collections.abc import Callable

from rot_bridge.messages.sample import NS_PER_S, OverflowedStamp

LEAP_NS = NS_PER_S
"""Going back by less than this is mere disorder."""

_WILD_BY_CHANCE = 2
_OVERFLOW_HINT = (
    "header.stamp.nanosec exceeds a second and overflows, so the stamps are wrong and keep going "
    "back; the turn count is kept. Mend the driver, or set stamp:=receive"
)


class Timeline:
    """Follows the stamps of one series. ``note`` is given the kind and the text of each fault."""

    def __init__(self, note: Callable[[str, str], None] = lambda kind, text: None) -> None:
        self.has_started = False
        self.latest_ns = self.previous_ns = 0
        """The newest two stamps that came in order."""
        self.run = 0
        """Rises at once on a leap back, and falls again if that was a wild stamp."""
        self.is_steady = False
        """Neither the last stamp nor the one before it leapt, so the next three say nothing."""
        self.doubt_ns = 0
        """How far the last stamp leapt, unless that is the usual pace of a slow series."""
        self.wild_ns: int | None = None
        """The stamp before the last, if it has turned out to be wild."""
        self.has_rewound = False
        """The stamp before the last has turned out to be a rewind."""
        self.had_run = False
        """There was more than a lone stamp before the last leap, and so a run that it may end."""
        self.last_rewind = 0, 0
        """The end of the run before this one, and the start of this one."""
        self._note, self._has_leapt, self._wild_stamps = note, False, 0

    @property
    def sure_ns(self) -> int:
        """How far time has come for certain."""
        return self.previous_ns if self.doubt_ns > 0 else self.latest_ns

    @property
    def is_lone(self) -> bool:
        """Whether there is only one stamp, which nothing has yet shown to be in line."""
        return self.previous_ns == self.latest_ns

    def advance(self, stamp_ns: int) -> int:
        """Take the next stamp, and return how far time has moved on: 0 unless it went forward."""
        step_ns = stamp_ns - self.latest_ns
        if self.is_steady and 0 < step_ns <= LEAP_NS:
            self.previous_ns, self.latest_ns = self.latest_ns, stamp_ns
            return step_ns
        if not self.has_started:
            self.has_started, self.previous_ns, self.latest_ns = True, stamp_ns, stamp_ns
            return 0

        had_leapt, self._has_leapt = self._has_leapt, False
        self.doubt_ns, self.wild_ns, self.has_rewound = 0, None, False
        if had_leapt and self._judge_leap(stamp_ns):
            self.latest_ns = stamp_ns
            return 0
        if abs(step_ns) > LEAP_NS:
            self._leap(step_ns)
        self.is_steady = not (had_leapt or self._has_leapt)
        if not -LEAP_NS <= step_ns <= 0:
            self.previous_ns, self.latest_ns = self.latest_ns, stamp_ns
        elif self.has_rewound:
            self.previous_ns = self.latest_ns  # That one was of the run before.
        return max(step_ns, 0)

    def _leap(self, step_ns: int) -> None:
        if step_ns < 0 and isinstance(self.latest_ns, OverflowedStamp):
            self._note("overflow", _OVERFLOW_HINT)
            return
        self._has_leapt, self.had_run = True, not self.is_lone
        self.run += step_ns < 0
        if not 0 < step_ns <= 2 * (self.latest_ns - self.previous_ns):
            self.doubt_ns = step_ns

    def _judge_leap(self, next_ns: int) -> bool:
        """Say whether it was wild: the next stamp leaps too, to just after the one before."""
        leap_ns, step_ns = self.latest_ns - self.previous_ns, abs(next_ns - self.latest_ns)
        if step_ns > LEAP_NS and 0 <= next_ns - self.previous_ns < step_ns:
            self.wild_ns = self.latest_ns
            self.run -= leap_ns < 0
            self._note_wild(leap_ns / NS_PER_S)
            return True
        if leap_ns < 0:
            self.has_rewound, self.last_rewind = True, (self.previous_ns, self.latest_ns)
            self._note(
                "rewind",
                f"time went back by {-leap_ns / NS_PER_S:.1f} s, as when a bag loops; the angles "
                "restart from their principal values whenever it does",
            )
        return False

    def _note_wild(self, off_s: float) -> None:
        self._wild_stamps += 1
        self._note("wild", f"one stamp was off by {off_s:+.1f} s; the turn count is kept")
        if self._wild_stamps > _WILD_BY_CHANCE:
            self._note(
                "two clocks",
                f"stamps keep leaping by {off_s:+.1f} s and back, as when two publishers on "
                "different clocks share a topic or an edge of TF: stop one of them",
            )
