"""The stamp step: which time a sample has, and whether its stamps stand still."""

from rot_bridge.attitude.timing.clock import Clock
from rot_bridge.attitude.timing.timeline import Timeline
from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.attitude.watch.stamp_unit import StampUnitCheck
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.settings.advice import Advice, Severity, cure
from rot_bridge.settings.stream import Settings

STALLED = Advice(
    "stalled",
    (
        "the stamps stand still, or nearly, while messages keep coming: ",
        ("set ", cure(stamp="receive"), " to use the time of receipt"),
    ),
    headline="stamps stand still",
    severity=Severity.DOUBT,
)

_ZERO = Advice("stamp", "the stamps are zero, so the time of receipt is used")
_SUSPECT_STEP_NS = 500_000  # Few sensors are faster, so few streams pay for a look at the clock.
_LOOK_EVERY = 64
_CREEP_SHARE = 0.01
_STALL_NS, _STALL_SAMPLES = NS_PER_S // 4, 3  # More than a burst that shares one stamp.
_RECOVERY_SAMPLES = 10


class Stamper:
    """Gives each sample its own stamp, or else the time of receipt."""

    def __init__(self, settings: Settings, clock: Clock, adviser: Adviser) -> None:
        self._by_receipt = False
        self.stalled = False
        """The stamps have the fault that ``STALLED`` describes."""
        self._use_header, self._clock, self._adviser = settings.stamp == "header", clock, adviser
        has_unit = settings.stamp_field and self._use_header
        self._unit = StampUnitCheck(settings, adviser) if has_unit else None
        # Stamps and times of receipt come from different clocks, and must never be compared.
        self._stamps, self._receipts = Timeline(adviser.say), Timeline(adviser.say)
        self._header_ns = self._stamp_rewinds = self._receipt_rewinds = 0
        self._still = self._moving = 0
        self._still_since = 0, 0  # The time of receipt, and the stamp.

    def stamp(self, header_ns: int | None) -> tuple[int, int]:
        """Return the sample's time, and the number of its run."""
        if header_ns and self._unit and self._unit.is_wrong(header_ns, self._clock.now_ns()):
            header_ns = None
        if header_ns and self._use_header:
            still = abs(header_ns - self._header_ns) < _SUSPECT_STEP_NS
            if still or self._still or self.stalled:
                self._watch_stall(still)
                if self.stalled:
                    self._adviser.say(STALLED)
                else:
                    self._adviser.withdraw(STALLED.kind)
            self._by_receipt, self._header_ns = False, header_ns
            self._stamp_rewinds = self._stamps.advance(header_ns).rewinds
            return header_ns, self._stamp_rewinds + self._receipt_rewinds
        if header_ns == 0 and self._use_header:
            self._adviser.say(_ZERO)
        self._by_receipt, now_ns = True, self._clock.arrival_ns()
        self._receipt_rewinds = self._receipts.advance(now_ns).rewinds
        return now_ns, self._stamp_rewinds + self._receipt_rewinds

    def pace(self, stamp_ns: int) -> tuple[int, bool]:
        """Return a time for this sample that moves on, and whether it is that of receipt."""
        return (self._clock.arrival_ns(), True) if self.stalled else (stamp_ns, self._by_receipt)

    def _watch_stall(self, still: bool) -> None:
        if not still:  # One step is no recovery: stamps in whole seconds make one each second.
            self._still, self._moving = 0, self._moving + 1
            self.stalled &= self._moving < _RECOVERY_SAMPLES
            return
        self._still, self._moving = self._still + 1, 0
        if self._still == 1:
            self._still_since = self._clock.now_ns(), self._header_ns
        elif _STALL_SAMPLES <= self._still < _LOOK_EVERY or self._still % _LOOK_EVERY == 0:
            passed_ns = self._clock.now_ns() - self._still_since[0]
            if passed_ns >= _STALL_NS:
                gained_ns = self._header_ns - self._still_since[1]
                self.stalled, self._still = gained_ns < _CREEP_SHARE * passed_ns, 0
