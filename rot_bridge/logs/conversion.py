"""A recording, and perhaps its reference, through the same stream as the node's."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from rot_bridge.advice import Advice, AdviceError, Named, Severity, as_flags, flag
from rot_bridge.logs.interleave import Entries, interleave
from rot_bridge.logs.readers import open_recording, open_reference
from rot_bridge.logs.recording import (
    Block,
    Entry,
    Recording,
    Report,
    adviser_for,
    prefixed,
    single_entries,
)
from rot_bridge.logs.rows import Rows, in_rows
from rot_bridge.logs.sources import Source
from rot_bridge.logs.stretches import LEAD, Place, Stretches, gathered, places
from rot_bridge.logs.summary import Summary
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skip
from rot_bridge.stream.record import Context, Record
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import RecordedClock

_NEED_A_TIME = ("max_rate_hz", "zero_after_s", "unflip_after_s", "rate_window_s")
_RUNS_BY_ORDER = Advice(
    "runs",
    "time goes back, and only a bag shows which runs of a pair belong together; they were matched "
    "by their order: check that, or give one run at a time",
    severity=Severity.DOUBT,
)


class Conversion:
    """One pass over one recording."""

    def __init__(
        self, source: Source, stack: ExitStack, report: Report, size: int, with_rates: bool
    ) -> None:
        """Open the files, which ``stack`` closes. Raises ValueError if they cannot be read.

        It holds about ``size`` rows at a time.
        """
        wanted, self.label, self.settings = source.input, source.label, source.settings
        self._source, self._size, self.with_rates = source, size, with_rates
        self._report = report = prefixed(self.label and f"[{self.label}] ", report)
        self._adviser = adviser_for(wanted.prefixes, report)
        with _naming(source):
            self.recording, self._reference = recording, reference = _open(source, stack, report)
        self._clock, self._place = RecordedClock(), 0
        self._summary = Summary(recording.place_name, recording.has_time, bool(reference))
        context = Context(
            clock=self._clock,
            adviser=self._adviser,
            inform=lambda advice: report(advice.for_input(wanted.prefixes)),
            on_skip=self._note_skip,
            takes_all=True,
            tree=recording.tree,
        )
        other = None
        if reference and (side := wanted.reference):
            inform = prefixed("reference: ", report)
            adviser = adviser_for(side.prefixes, inform)
            other = side.settings, Context(self._clock, adviser, inform, tree=reference.tree)
        self._stream = Stream(wanted.settings, context, other)
        self._may_glide = not (with_rates or self._stream.needs_every_sample)

    def rows(self) -> Iterator[Rows]:
        """Yield all rows, due or not. Raises ValueError if there are none, or they prove wrong."""
        stream, summary = self._stream, self._summary
        pieces = self._of_pair(self._reference) if self._reference else self._of_one()
        with _naming(self._source):
            for rows in in_rows(pieces, self._size, self.with_rates):
                summary.observe(rows, stream.settings)
                yield rows
            status = stream.status()
            if status.warning and status.warning.severity is Severity.FAULT:
                raise AdviceError(status.warning)
            if not summary.written:
                raise AdviceError(
                    f"no usable orientation in {self.recording.name}: ",
                    "; ".join(map(as_flags, summary.skip_lines(status)))
                    or stream.explain_no_output()
                    or self.recording.explain_silence(),
                )
            if self.settings.zero != "none" and not stream.is_zeroed:
                raise AdviceError(
                    "it ends before ", Named("zero_after_s"), " has passed: give a shorter time"
                )

    def report_summary(self) -> None:
        for line in self._summary.lines(self._stream.status()):
            self._report(line)

    def _note_skip(self, reason: Skip, _: int, sample: Sample | None) -> None:
        self._summary.note_skip(reason, sample.origin[0] if sample else self._place)

    def _of_one(self) -> Iterator[Record | Rows]:
        parts = self._parts_of(self.recording)
        if self._may_glide:
            parts = gathered(parts, self.settings, self._size)
        for place in places(parts, self.settings):
            yield from self._give(place)
        yield from self._stream.catch_up(has_ended=True)

    def _of_pair(self, reference: Recording) -> Iterator[Record | Rows]:
        """A bag has the order of arrival. For two files, the stamps must stand in for it."""
        in_bag = reference.bag is not None and reference.bag == self.recording.bag
        own, other = (
            _with_times(
                places(self._parts_of(each), side.settings, self.settings.max_gap_ns),
                by_receipt=in_bag or side.settings.stamp == "receive",
            )
            for each, side in zip(
                (self.recording, reference), self._source.input.sides, strict=True
            )
        )
        of_reference = None
        for place, is_own, time_ns, _ in interleave(own, other, 0 if in_bag else LEAD):
            (_, sample, receipt_ns, _), stretches, row = place
            if stretches and row < stretches.done:
                continue
            if is_own or in_bag:  # Of two files, neither is to loop a moment before the other.
                self._clock.pass_to(time_ns)
            if is_own:
                yield from self._give(place, of_reference)
                continue
            if of_reference := stretches:
                of_reference.done = row + 1
            self._clock.time_ns = receipt_ns
            yield from self._stream.update_reference(sample)
        yield from self._stream.catch_up(has_ended=True)
        if self._stream.has_gone_back and not in_bag:
            self._adviser.say(_RUNS_BY_ORDER)

    def _parts_of(self, recording: Recording) -> Iterator[Entry | Block]:
        return recording.entries if self._may_glide else single_entries(recording.entries)

    def _give(self, place: Place, of_reference: Stretches | None = None) -> Sequence[Record | Rows]:
        """Give the stream an entry, and any calm stretch that follows on it."""
        (self._place, sample, self._clock.time_ns, time_text), stretches, row = place
        if isinstance(sample, Sample):
            sample.origin = self._place, time_text
        records = self._stream.update(sample)
        if stretches and records and (of_reference or not self._reference):
            stretches.done = row + 1
            if rows := stretches.glide(self._stream, records[-1], of_reference):
                self._clock.pass_to(rows.stamps_ns.item(-1))
                return *records, rows
        return records


def _open(source: Source, stack: ExitStack, report: Report) -> tuple[Recording, Recording | None]:
    settings, reference = source.settings, None
    if other := source.input.reference:
        reference = open_reference(replace(source, input=other), stack, report)
        source = replace(source, layout=reference.layout)
    recording = open_recording(source, stack, report)
    needs = [name for name in _NEED_A_TIME if getattr(settings, name)]
    needs += ["reference"] if reference else []
    if needs and not (recording.has_time and (reference or recording).has_time):
        raise ValueError(f"{flag(needs[0])} needs a time: name its column with --time-column")
    return recording, reference


def _with_times(side: Iterable[Place], by_receipt: bool) -> Entries:
    for place in side:
        _, sample, receipt_ns, _ = place[0]
        if isinstance(sample, Sample):
            yield receipt_ns if by_receipt else sample.stamp_ns or receipt_ns, place
        else:
            yield None, place


@contextmanager
def _naming(source: Source) -> Iterator[None]:
    """Say whose refusal it is, and spell its cures as flags."""
    try:
        yield
    except ValueError as error:
        label, text = source.label, str(error)
        if isinstance(error, AdviceError):
            text = as_flags(error.advice.for_input(source.input.prefixes))
        raise ValueError(f"[{label}] {text}" if label else text) from error
