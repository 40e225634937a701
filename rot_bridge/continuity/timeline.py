"""What each stamp of a series was: of a topic, a reference, or an edge of TF.

A stamp that is earlier than the one before, or that leaps over a second ahead, is in doubt. Only
the next stamp tells what it was.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

from rot_bridge.advice import Advice, Severity, cure
from rot_bridge.messages.stamps import NS_PER_S, OverflowedStamp

LEAP_NS = NS_PER_S

_WILD_BY_CHANCE = 2
_OVERFLOW = (
    "header.stamp.nanosec exceeds a second and overflows, so the stamps are wrong and keep going "
    "back; the turn count is kept. Mend the driver, or set ",
    cure(stamp="receive"),
)


class Outlier(Enum):
    """What a stamp has turned out to be, if it was not in line."""

    LATE = auto()
    """It was up to a second behind, and the next is back in line."""
    WILD = auto()
    """It was further behind, or ahead, and the next is back in line."""
    GOING_BACK = auto()
    """It was behind, by however little, and the next carries on from it."""


@dataclass(frozen=True)
class Judgement:
    """What a stamp says of itself, and of the one before."""

    rewinds: int
    """Rises at once on a stamp over a second behind, and falls again if that one was wild."""
    is_behind: bool = False
    leaps_ahead: bool = False
    previous: Outlier | None = None


class Timeline:
    """Follows the stamps of one series. ``say`` is told of each fault."""

    def __init__(self, say: Callable[[Advice], None] = lambda advice: None) -> None:
        self._latest_ns: int | None = None
        self._doubted_ns: int | None = None
        self._pace_ns = 0
        self._in_line = Judgement(rewinds=0)
        self._say, self._wild_stamps = say, 0

    def advance(self, stamp_ns: int) -> Judgement:
        judgement = self._in_line
        if self._latest_ns is None:
            self._latest_ns = stamp_ns
        elif self._doubted_ns is not None:
            previous = self._settle(self._latest_ns, self._doubted_ns, stamp_ns)
            judgement, self._doubted_ns = replace(self._in_line, previous=previous), None

        step_ns = stamp_ns - self._latest_ns
        if 0 <= step_ns <= LEAP_NS:
            self._latest_ns, self._pace_ns = stamp_ns, step_ns
            return judgement
        self._doubted_ns = stamp_ns
        if step_ns > 0:  # To a slow series, a long step is no leap.
            return replace(judgement, leaps_ahead=step_ns > 2 * self._pace_ns)
        rewinds = judgement.rewinds + _is_rewind(self._latest_ns, stamp_ns)
        return replace(judgement, rewinds=rewinds, is_behind=True)

    def _settle(self, latest_ns: int, doubted_ns: int, next_ns: int) -> Outlier | None:
        off_ns = doubted_ns - latest_ns
        if off_ns > 0:
            is_back_in_line = latest_ns <= next_ns < (latest_ns + doubted_ns) / 2
        else:
            is_back_in_line = latest_ns <= next_ns
        if is_back_in_line:
            return Outlier.LATE if -LEAP_NS <= off_ns < 0 else self._count_wild(off_ns / NS_PER_S)

        self._latest_ns, self._pace_ns = doubted_ns, max(off_ns, 0)
        if _is_rewind(latest_ns, doubted_ns):
            self._in_line = Judgement(self._in_line.rewinds + 1)
            text = (
                f"time went back by {-off_ns / NS_PER_S:.1f} s, as when a bag loops; the angles "
                "restart from their principal values whenever it does"
            )
            self._say(Advice("rewind", text))
        elif off_ns < -LEAP_NS:
            self._say(Advice("overflow", _OVERFLOW, severity=Severity.DOUBT))
        return None if off_ns > 0 else Outlier.GOING_BACK

    def _count_wild(self, off_s: float) -> Outlier:
        self._wild_stamps += 1
        self._say(Advice("wild", f"one stamp was off by {off_s:+.1f} s; the turn count is kept"))
        if self._wild_stamps > _WILD_BY_CHANCE:
            text = (
                f"stamps keep leaping by {off_s:+.1f} s and back, as when two publishers on "
                "different clocks share a topic or an edge of TF: stop one of them"
            )
            self._say(Advice("two clocks", text, severity=Severity.DOUBT))
        return Outlier.WILD


def _is_rewind(before_ns: int, after_ns: int) -> bool:
    return after_ns < before_ns - LEAP_NS and not isinstance(before_ns, OverflowedStamp)
