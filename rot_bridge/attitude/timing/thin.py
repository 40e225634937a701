"""The thin step: which of the tracked samples go out under ``max_rate_hz``."""

from rot_bridge.attitude.timing.timeline import LEAP_NS
from rot_bridge.messages.sample import NS_PER_S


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
