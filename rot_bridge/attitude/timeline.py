"""Time as one stream sees it: going back, and thinning to a rate."""

from rot_bridge.messages.sample import NS_PER_S

REWIND_NS = NS_PER_S
"""Going back by more than this is a new run, such as a looping bag. Less is mere disorder."""


class Timeline:
    """Follows the readings of one clock."""

    def __init__(self) -> None:
        self._latest_ns: int | None = None
        self._slot_ns: int | None = None

    def advance(self, time_ns: int) -> int:
        """Return how far time moved on: 0 for disorder or a repeat, negative for a rewind."""
        step = 0 if self._latest_ns is None else time_ns - self._latest_ns
        if -REWIND_NS <= step < 0:
            return 0
        if step < 0:
            self._slot_ns = None
        self._latest_ns = time_ns
        return step

    def take_slot(self, time_ns: int, rate_hz: float) -> bool:
        """Report whether an output is due at this rate, and if so count it as sent."""
        period = round(NS_PER_S / max(rate_hz, 1e-9))
        if self._slot_ns is not None:
            waited = time_ns - self._slot_ns
            if -REWIND_NS <= waited < period:
                return False
            if waited > 0:  # Credit some lateness to the next slot, so that jitter costs no rate.
                time_ns -= min(waited - period, period // 2)
        self._slot_ns = time_ns
        return True
