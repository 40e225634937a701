"""Counting the samples that a stream could not use."""

from collections import Counter
from collections.abc import Callable

from rot_bridge.messages.sample import Miss, Skip


class SkipTally:
    """Counts by reason, and keeps the latest particulars of each."""

    def __init__(self, on_skip: Callable[[Skip, int], None]) -> None:
        self.counts: Counter[Skip] = Counter()
        self._on_skip = on_skip
        self._details: dict[Skip, object] = {}

    def add(self, skipped: Skip | Miss, cause: object = None) -> tuple[()]:
        """Count what was skipped, and return the records that it gives: none."""
        reason, cause, samples = skipped if isinstance(skipped, Miss) else (skipped, cause, 1)
        self.counts[reason] += samples
        if cause:
            self._details[reason] = cause
        self._on_skip(reason, self.counts[reason])
        return ()

    def advice(self) -> dict[Skip, str]:
        """Return what to do about each reason that has occurred."""
        return {reason: str(self._details.get(reason, reason.advice)) for reason in self.counts}
