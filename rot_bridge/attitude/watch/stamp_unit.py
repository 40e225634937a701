"""Noticing that the number in ``stamp_field`` has another unit than ``stamp_unit`` says."""

from math import log

from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.settings.advice import Advice, Severity, cure
from rot_bridge.settings.kinds import NS_PER_UNIT
from rot_bridge.settings.stream import Settings

_KIND = "stamp unit"
_SPAN_NS = NS_PER_S // 10
_DATES_NS = range(10**9 * NS_PER_S, 2**31 * NS_PER_S)  # From 2001 to the last that ROS can hold.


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
