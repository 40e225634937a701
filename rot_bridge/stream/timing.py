"""The steps that deal in time: which stamp a sample has, and which samples are thinned out."""

from math import log
from typing import Protocol

from rot_bridge.advice import Advice, Adviser, Severity, cure
from rot_bridge.continuity.timeline import LEAP_NS, Timeline
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.settings.kinds import NS_PER_UNIT
from rot_bridge.settings.stream import Settings

_KIND = "stamp unit"
_SPAN_NS = NS_PER_S // 10
_DATES_NS = range(10**9 * NS_PER_S, 2**31 * NS_PER_S)  # From 2001 to the last that ROS can hold.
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
SUSPECT_STEP_NS = 500_000  # Few sensors are faster, so few streams pay for a look at the clock.
_LOOK_EVERY = 64
_CREEP_SHARE = 0.01
_STALL_NS, _STALL_SAMPLES = NS_PER_S // 4, 3  # More than a burst that shares one stamp.
_RECOVERY_SAMPLES = 10


class Clock(Protocol):
    """The times that a stream needs beside its stamps. They are slow, so it asks only at need."""

    def arrival_ns(self) -> int:
        """Return when the message that is being handled arrived."""

    def now_ns(self) -> int:
        """Return the time, where it does not matter that the message may have waited."""

    def steady_s(self) -> float:
        """Return a time that never goes back, as simulated time does."""


class RecordedClock:
    """Stands at ``time_ns``, the time of the message that was read last."""

    def __init__(self) -> None:
        self.time_ns = self._passed_to_ns = self._steady_ns = 0

    def pass_to(self, time_ns: int) -> None:
        """Let the steady time pass as far as the recording's has, unless that went back."""
        self._steady_ns += max(time_ns - self._passed_to_ns, 0)
        self._passed_to_ns = time_ns

    def arrival_ns(self) -> int:
        """Return the recording's time."""
        return self.time_ns

    now_ns = arrival_ns

    def steady_s(self) -> float:
        """Return the time that has passed."""
        return self._steady_ns / NS_PER_S


class StampUnitCheck:
    """Compares the pace of the stamps with that of arrival. Units are a thousand times apart."""

    def __init__(self, settings: Settings, adviser: Adviser) -> None:
        self._settings, self._adviser = settings, adviser
        self._start: tuple[int, int] | None = None
        self._last_unit = settings.stamp_unit
        self._fault: Advice | None = None

    def is_wrong(self, stamp_ns: int, now_ns: int) -> bool:
        """Take in a stamp, and say whether the stamps must not be used."""
        if self._start is None:
            self._start = stamp_ns, now_ns
            self._look_for_a_date(stamp_ns)
        start_stamp_ns, start_ns = self._start
        if not 0 <= now_ns - start_ns < _SPAN_NS:
            self._start = stamp_ns, now_ns
            if stamp_ns > start_stamp_ns and now_ns > start_ns:
                self._compare((now_ns - start_ns) / (stamp_ns - start_stamp_ns))
        if self._fault:
            self._adviser.say(self._fault)
        return self._fault is not None

    def _compare(self, arrival_per_stamp: float) -> None:
        """Two spans in a row must agree, since a clock may be set during one."""
        given = self._settings.stamp_unit
        unit_ns = NS_PER_UNIT[given] * arrival_per_stamp
        unit = min(NS_PER_UNIT, key=lambda name: abs(log(NS_PER_UNIT[name] / unit_ns)))
        if unit == self._last_unit == given:
            self._fault = None
            self._adviser.withdraw(_KIND)
        elif unit == self._last_unit:
            self._refuse(unit, f"counts in {unit}, not {given}")
        self._last_unit = unit

    def _look_for_a_date(self, stamp_ns: int) -> None:
        given = self._settings.stamp_unit
        for unit, unit_ns in NS_PER_UNIT.items():
            if stamp_ns >= _DATES_NS.stop and stamp_ns // NS_PER_UNIT[given] * unit_ns in _DATES_NS:
                self._refuse(unit, f"is too large for a time in {given}")

    def _refuse(self, unit: str, cause: str) -> None:
        text = f"{self._settings.stamp_field} {cause}, so it is not used: set "
        self._fault = Advice(_KIND, (text, cure(stamp_unit=unit)), severity=Severity.FAULT)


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
            still = abs(header_ns - self._header_ns) < SUSPECT_STEP_NS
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


class Thinner:
    """Keeps a rate by the samples' times, so that a bag gives the same output at any speed."""

    def __init__(self) -> None:
        self._slots_ns: dict[bool, int] = {}  # Of the last output, by receipt and by the stamps.
        self._run = 0

    def is_due(self, rate_hz: float, run: int, time_ns: int, by_receipt: bool) -> bool:
        """Say whether this sample goes out, and if so count it as sent."""
        if run != self._run:
            self._run, self._slots_ns = run, {}
        if time_ns == 0 == self._slots_ns.get(by_receipt):
            return True  # Simulated time has not started, so there is no rate to keep.
        period = round(NS_PER_S / max(rate_hz, 1e-9))
        if by_receipt in self._slots_ns:
            waited = time_ns - self._slots_ns[by_receipt]
            if -LEAP_NS <= waited < period:
                return False
            if waited > 0:  # Credit some lateness to the next slot, so that jitter costs no rate.
                time_ns -= min(waited - period, period // 2)
        self._slots_ns[by_receipt] = time_ns
        return True
