"""Counting the samples that a stream could not use."""

from collections import Counter, defaultdict
from collections.abc import Callable

from rot_bridge.advice import Advice
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skip, Skipped

OnSkip = Callable[[Skip, int, Sample | None], None]
"""Is told the reason, how many have had it, and the sample, if that is not the latest."""

_MOST_CAUSES = 4


class SkipTally:
    """Counts by reason, and within a reason by the kind and the subject of the advice."""

    def __init__(self, on_skip: OnSkip) -> None:
        self.counts: Counter[Skip] = Counter()
        self.advice: dict[Skip, Advice] = {}
        """The latest for each reason."""
        self._on_skip = on_skip
        self._causes: dict[Skip, dict[tuple[str, str], Skipped]] = defaultdict(dict)

    def add(self, skipped: Skip | Skipped, sample: Sample | None = None) -> None:
        if isinstance(skipped, Skip):
            skipped = Skipped(skipped, skipped.advice)
        reason = skipped.reason
        self.counts[reason] += skipped.samples
        self.advice[reason] = skipped.advice
        self._count_cause(skipped)
        self._on_skip(reason, self.counts[reason], sample)

    def causes(self) -> dict[Skip, list[Skipped]]:
        """Return how many samples each cause of a reason has cost, the commonest first."""
        return {
            reason: sorted(causes.values(), key=lambda each: -each.samples)
            for reason, causes in self._causes.items()
        }

    def _count_cause(self, skipped: Skipped) -> None:
        causes, key = self._causes[skipped.reason], skipped.advice.key
        if before := causes.get(key):
            worst = before if before.off_s > skipped.off_s else skipped
            causes[key] = worst._replace(samples=before.samples + skipped.samples)
        elif len(causes) < _MOST_CAUSES:
            causes[key] = skipped
