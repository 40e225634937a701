"""What a file gives, whatever its kind: entries, one by one or in blocks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from rot_bridge.advice import Advice, Adviser, Severity, Text
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.rotation.maths import Array, Ints
from rot_bridge.tf.tree import TfTree

Report = Callable[[object], None]
"""Takes a line for the user, as text or as advice: what was detected, or a warning."""


def prefixed(prefix: str, report: Report) -> Report:
    return lambda line: report((prefix, line))


def adviser_for(prefixes: tuple[str, ...], report: Report) -> Adviser:
    """Return an adviser that reports, with cures for the input that has these prefixes.

    A fault is not reported, since the input may recover. One that holds at the end fails the run.
    """

    def tell(advice: Advice) -> None:
        advice = advice.for_input(prefixes)
        if advice.severity is not Severity.FAULT:
            report(advice.after("warning: " if advice.severity is Severity.DOUBT else "note: "))

    return Adviser(tell)


Entry = tuple[int, Arrival, int, str | None]
"""One message or row, as ``place, sample, receipt_ns, time_text``.

The place is its line or message number, from 1. The bag's time or the table's is what the node
would call the time of receipt. A table also gives that as it is to be written, with every digit.
"""


class Block(NamedTuple):
    """Consecutive entries that are all samples of one frame, also as arrays."""

    entry: Callable[[int], Entry]
    places: Ints
    values: Array
    """A row for each sample. They are not yet checked."""
    times_ns: Ints
    time_texts: NDArray[Any]


def block_of_rows(
    shared: Sample, places: Ints, values: Array, times_ns: Ints, texts: NDArray[Any]
) -> Block:
    """Return a block whose samples have no stamps, and the frame and axes of ``shared``."""

    def entry(row: int) -> Entry:
        sample = Sample(tuple(values[row].tolist()), None, shared.frame_id, axes=shared.axes)
        return places.item(row), sample, times_ns.item(row), texts[row]

    return Block(entry, places, values, times_ns, texts)


def single_entries(parts: Iterable[Entry | Block]) -> Iterator[Entry]:
    """Yield the entries one by one, those of the blocks too."""
    for part in parts:
        yield from map(part.entry, range(len(part.places))) if isinstance(part, Block) else [part]


@dataclass(frozen=True)
class Recording:
    """A topic, a frame or a table, whose entries can be read once."""

    name: str
    entries: Iterator[Entry | Block]
    place_name: str
    """What the place of an entry counts."""
    has_time: bool
    progress: Callable[[], float]
    """How much has been read, from 0 to 1."""
    explain_silence: Callable[[], Text] = lambda: "it holds no samples"
    layout: str = ""
    time_caption: str = ""
    """What a plot must say of its time axis, such as that the unit was assumed."""
    tree: TfTree | None = None
    """If a mount is to come from TF. It is kept up to date as the entries are read."""
    bag: Path | None = None
    """The bag that it is part of, whose times tell the order in which messages arrived."""
