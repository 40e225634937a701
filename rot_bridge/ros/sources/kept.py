"""The old messages that a latched publisher hands to a new subscriber, all at once."""

from time import monotonic

from rot_bridge.messages.sample import Arrival, Sample

_BURST_S = 0.1
_HANDOVER_S = 4.0  # Fast DDS may take 3 s to find a subscriber. Whatever comes later is live.


class Kept:
    """Takes the messages of the first moment. Only the newest of each frame is still true."""

    def __init__(self) -> None:
        self.last_data = b""
        self._newest: dict[bytes | None, tuple[bytes, Arrival]] = {}
        self._ends_at_s = monotonic() + _HANDOVER_S

    def add(self, data: bytes, sample: Arrival) -> None:
        """Take the next message, and what was read from it."""
        self._ends_at_s = min(self._ends_at_s, monotonic() + _BURST_S)
        self._newest[sample.frame if isinstance(sample, Sample) else None] = data, sample
        self.last_data = data

    def has_all_come(self) -> bool:
        """Say whether that moment has passed."""
        return monotonic() > self._ends_at_s

    def newest(self) -> list[tuple[bytes, Arrival]]:
        """Return the last message of each frame."""
        return list(self._newest.values())
