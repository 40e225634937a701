"""A recording, and perhaps its reference, through the same stream as the node's."""

from collections.abc import Iterable, Iterator

from rot_bridge.attitude.context import Context
from rot_bridge.attitude.record import Record
from rot_bridge.attitude.stream import Stream
from rot_bridge.logs.recording import Entry, Recording, Report
from rot_bridge.logs.summary import Summary
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.spelling import as_flags

Row = tuple["Conversion", str, Record]
"""Whose record it is, its time as it is to be written, and the record."""


class Conversion:
    """One pass over one recording."""

    def __init__(
        self,
        label: str,
        recording: Recording,
        reference: Recording | None,
        wanted: Input,
        report: Report,
    ) -> None:
        self.label, self.recording, self.settings = label, recording, wanted.settings
        self._reference, self._report = reference, report
        self._entry = self._reference_entry = Entry(0, Skip.BAD_ROW, 0)
        self._written = 0
        self._summary = summary = Summary(recording.place_name, recording.has_time)
        context = Context(
            clock=lambda: self._entry.receipt_ns,
            warn=lambda text: report(f"note: {as_flags(text)}"),
            inform=lambda text: report(as_flags(text)),
            on_skip=lambda reason, _: summary.note_skip(reason, self._entry.place),
            on_track=summary.observe,
            tree=recording.tree,
            prefix=lambda: wanted.prefix,
        )
        other = None
        if reference and (side := wanted.reference):
            other_context = Context(
                clock=lambda: self._reference_entry.receipt_ns,
                warn=lambda text: report(f"reference: note: {as_flags(text)}"),
                tree=reference.tree,
                prefix=lambda: side.prefix,
            )
            other = side.settings, other_context
        self._stream = Stream(wanted.settings, context, other)

    def rows(self, entries: Iterable[Entry]) -> Iterator[Row]:
        """Yield each record, with its time as text. Raises ValueError if there is none."""
        for record in self._records(entries):
            self._written += 1
            exact = record.sample.origin[1]
            yield self, seconds_text(record.stamp_ns) if exact is None else exact, record
        if not self._written:
            causes = self._summary.skip_lines(self._stream.status())
            cause = (
                "; ".join(causes)
                or self._stream.take_obstacle()
                or self.recording.explain_silence().cause
            )
            raise ValueError(f"no usable orientation in {self.recording.name}: {as_flags(cause)}")
        if self._stream.settings.zero != "none" and not self._stream.is_zeroed:
            self._report(
                f"warning: it ends before --zero-after-s {self._stream.settings.zero_after_s:g}, "
                "so the angles are not zeroed: give a shorter time"
            )

    def summary(self) -> list[str]:
        """Return the closing lines."""
        return self._summary.lines(self._stream.status(), self._written)

    def _records(self, entries: Iterable[Entry]) -> Iterator[Record]:
        update = self._stream.update
        for entry in entries:
            self._entry, sample = entry, entry.sample
            if isinstance(sample, Sample):
                sample.origin = entry.place, entry.time_text
            yield from update(sample)
            if self._reference:
                yield from self._catch_up(self._reference)
        if self._reference:
            yield from self._catch_up(self._reference, has_ended=True)

    def _catch_up(self, reference: Recording, has_ended: bool = False) -> Iterator[Record]:
        """The reference is read only as far as a sample needs it, so memory stays flat."""
        while self._stream.has_waiting if has_ended else self._stream.needs_reference:
            if other := next(reference.entries, None):
                self._reference_entry = other
                yield from self._stream.update_reference(other.sample)
            else:
                yield from self._stream.end_reference()
                return


def seconds_text(stamp_ns: int) -> str:
    """Write a stamp exactly: a float would round its last digits."""
    seconds, nanoseconds = divmod(abs(stamp_ns), NS_PER_S)
    return f"{'-' if stamp_ns < 0 else ''}{seconds}.{nanoseconds:09}"
