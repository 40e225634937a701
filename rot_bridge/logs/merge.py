"""All the streams of a run, whose rows come out in the order of time.

Each stream reads at its own pace, so none has to keep rows for another.
"""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from operator import itemgetter

from rot_bridge.advice import Advice, Severity, Tell, cure
from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.output import csv_rows
from rot_bridge.logs.recording import Report
from rot_bridge.logs.rows import Rows
from rot_bridge.logs.sources import Source
from rot_bridge.messages.stamps import NS_PER_S

_ROWS_AT_ONCE, _FEWEST_AT_ONCE = 2048, 128  # Of all streams together, and of each.
_APART_S = 60  # Streams that miss each other by more are likely to be on different clocks.
_UNITS_DIFFER = Advice(
    "time units",
    "different units were assumed for these streams' times: if they share one, give it with "
    "--time-unit",
    severity=Severity.DOUBT,
)


def open_all(
    sources: Sequence[Source], stack: ExitStack, report: Report, say: Tell
) -> list[Conversion]:
    """Open each stream. Raises ValueError if one cannot be read, or not beside the others."""
    size = max(_ROWS_AT_ONCE // len(sources), _FEWEST_AT_ONCE)
    with_rates = any(each.settings.rate_window_s for each in sources)
    conversions = [Conversion(each, stack, report, size, with_rates) for each in sources]
    recordings = [each.recording for each in conversions]
    if len({each.has_time for each in recordings}) > 1:
        raise ValueError("only some of these streams have a time: give --time-column")
    if len({each.time_caption for each in recordings if each.time_caption and not each.bag}) > 1:
        say(_UNITS_DIFFER)
    return conversions


def table_text(
    conversions: Sequence[Conversion], streams: Sequence[Iterator[Rows]], say: Tell
) -> Iterator[str]:
    """Yield the CSV in pieces. Raises ValueError, before the first, if a stream has no rows."""
    first, several = conversions[0], len(conversions) > 1
    header = csv_rows.header(first.settings, first.recording.has_time, several, first.with_rates)
    if several:
        pieces = _merged(conversions, streams, say)
    else:
        pieces = (csv_rows.text(rows, "") for rows in streams[0])
    for piece in pieces:
        yield header + piece
        header = ""


def _merged(
    conversions: Sequence[Conversion], streams: Sequence[Iterator[Rows]], say: Tell
) -> Iterator[str]:
    starts_ns, ends_ns = dict[Conversion, int](), dict[Conversion, int]()

    def stamped(one: Conversion, stream: Iterator[Rows]) -> Iterator[Iterator[tuple[int, str]]]:
        for rows in stream:
            stamps_ns = rows.stamps_ns.tolist()
            starts_ns.setdefault(one, stamps_ns[0])
            ends_ns[one] = stamps_ns[-1]
            yield zip(stamps_ns, csv_rows.text(rows, one.label).splitlines(True), strict=True)

    each = map(chain.from_iterable, map(stamped, conversions, streams))
    lines = map(itemgetter(1), heapq.merge(*each, key=itemgetter(0)))
    while piece := "".join(islice(lines, _ROWS_AT_ONCE)):
        yield piece
    if (apart_s := (max(starts_ns.values()) - min(ends_ns.values())) / NS_PER_S) > _APART_S:
        one_clock = "; ", cure(stamp="receive"), " puts all on the bag's clock"
        text = f"one stream ends {apart_s:.0f} s before another starts"
        say(Advice("apart", (text, one_clock if conversions[0].recording.bag else "")))
