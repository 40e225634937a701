"""Stamps that a driver set once and never again."""

from collections import Counter
from collections.abc import Iterable, Iterator

from rot_bridge.logs.recording import Entry
from rot_bridge.messages.sample import Sample

NOTE = "note: every stamp is the same, so the bag's times are used, as with --stamp receive"

_LEAST_REPEATS = 3  # Of one frame. Several frames may well share a stamp, and a message may repeat.


def are_frozen(entries: Iterable[Entry]) -> bool:
    """Say whether one stamp lasts while the bag's time moves. Sound stamps end the look at once."""
    first, time_moves = None, False
    repeats: Counter[bytes] = Counter()
    for _, sample, receipt_ns, _ in entries:
        if isinstance(sample, Sample):
            first = first or (sample.stamp_ns, receipt_ns)
            if not sample.stamp_ns or sample.stamp_ns != first[0]:
                return False
            time_moves |= receipt_ns != first[1]
            repeats[sample.frame] += 1
    return time_moves and max(repeats.values()) >= _LEAST_REPEATS


def without_stamps(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Leave each sample with only the bag's time."""
    for place, sample, receipt_ns, time_text in entries:
        if isinstance(sample, Sample):
            sample.stamp_ns = None
        yield place, sample, receipt_ns, time_text
