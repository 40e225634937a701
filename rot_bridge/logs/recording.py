"""What a bag and a text table have in common, once they are open."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rot_bridge.messages.sample import Sample, Skip

Report = Callable[[str], None]
"""Takes a line for the user: what was detected, or a warning."""


class Record(NamedTuple):
    """One message or row."""

    place: int
    """Its line or message number, from 1."""
    sample: Sample | Skip
    receipt_ns: int
    """The bag's time or the table's: what the node would call the time of receipt."""
    time_text: str | None = None
    """A table's time as it is to be written, so that no digit is lost."""


@dataclass(frozen=True)
class Recording:
    """A stream of records, to be read once."""

    title: str
    records: Iterator[Record]
    place_name: str
    """What ``Record.place`` counts."""
    has_time: bool
    progress: Callable[[], float]
    """How much has been read, from 0 to 1."""
