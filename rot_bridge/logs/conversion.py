"""A recording through the same stream as the node's."""

from collections.abc import Iterable, Iterator

from rot_bridge.attitude.record import Record
from rot_bridge.attitude.stream import Stream
from rot_bridge.logs.output.csv_rows import seconds_text
from rot_bridge.logs.output.summary import Summary
from rot_bridge.logs.recording import Entry, Recording, Report
from rot_bridge.messages.sample import Skip
from rot_bridge.settings.spelling import as_flags
from rot_bridge.settings.stream import Settings


class Conversion:
    """One pass over one recording."""

    def __init__(self, recording: Recording, settings: Settings, report: Report) -> None:
        self._recording = recording
        self._entry = Entry(0, Skip.BAD_ROW, 0)
        self._written = 0
        self._summary = summary = Summary(recording.place_name)
        self._stream = Stream(
            settings,
            clock=lambda: self._entry.receipt_ns,
            warn=lambda text: report(f"note: {as_flags(text)}"),
            on_skip=lambda reason, _: summary.note_skip(reason, self._entry.place),
            on_track=lambda record: summary.observe(record, self._entry.place),
            inform=lambda text: report(as_flags(text)),
        )

    def rows(self, entries: Iterable[Entry]) -> Iterator[tuple[str, Record]]:
        """Yield each record, with its time as text. Raises ValueError if there is none."""
        for entry in entries:
            self._entry, exact = entry, entry.time_text
            for record in self._stream.update(entry.sample):
                self._written += 1
                yield seconds_text(record.stamp_ns) if exact is None else exact, record
        if not self._written:
            causes = self._summary.skip_lines(self._stream.status())
            cause = "; ".join(causes) or self._recording.explain_silence().cause
            raise ValueError(f"no usable orientation in {self._recording.name}: {cause}")

    def summary(self) -> list[str]:
        """Return the closing lines."""
        return self._summary.lines(self._stream.status(), self._written)
