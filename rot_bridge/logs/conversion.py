"""A recording, and perhaps its reference, through the same stream as the node's."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import chain

from rot_bridge.advice import Advice, AdviceError, Named, Severity, as_flags, flag
from rot_bridge.logs.interleave import Entries, interleave
from rot_bridge.logs.readers import open_recording
from rot_bridge.logs.recording import (
    Entry,
    Recording,
    Report,
    Selection,
    adviser_for,
    prefixed,
    single_entries,
)
from rot_bridge.logs.sources import open_reference
from rot_bridge.logs.stretches import NEED_EVERY_ROW, Rows, in_rows, in_stretches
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
        self, selection: Selection, stack: ExitStack, report: Report, size: int, with_rates: bool
    ) -> None:
        """Open the files, which ``stack`` closes. Raises ValueError if they cannot be read.

        It holds about ``size`` rows at a time. If they go out ``with_rates``, each has its record.
        """
        wanted, self.label, self.settings = selection.input, selection.label, selection.settings
        self._selection, self._size, self.with_rates = selection, size, with_rates
        self._report = report = prefixed(self.label and f"[{self.label}] ", report)
        self._adviser = adviser_for(wanted, report)
        with _naming(selection):
            self.recording, self._reference = recording, reference = _open(selection, stack, report)
        self._clock, self._place, self._written, self._calm = RecordedClock(), 0, 0, 0
        self._summary = summary = Summary(recording.place_name, recording.has_time)
        context = Context(
            clock=self._clock,
            adviser=self._adviser,
            inform=lambda advice: report(advice.for_input(wanted.prefixes)),
            on_skip=self._note_skip,
            on_track=summary.observe,
            tree=recording.tree,
        )
        other = None
        if reference and (side := wanted.reference):
            inform = prefixed("reference: ", report)
            adviser = adviser_for(side, inform)
            other = side.settings, Context(self._clock, adviser, inform, tree=reference.tree)
        self._stream = Stream(wanted.settings, context, other)

    def rows(self) -> Iterator[Rows]:
        """Yield the output. Raises ValueError if there is none, or it proves to be wrong."""
        with _naming(self._selection):
            for rows in self._rows():
                self._written += len(rows.times)
                self._calm += len(rows.times) - len(rows.records)
                yield rows
            if (worst := self._stream.status().warning) and worst.severity is Severity.FAULT:
                raise AdviceError(worst)
            if not self._written:
                causes = self._summary.skip_lines(self._stream.status())
                raise AdviceError(
                    f"no usable orientation in {self.recording.name}: ",
                    "; ".join(map(as_flags, causes))
                    or self._stream.explain_no_output()
                    or self.recording.explain_silence(),
                )
            if self.settings.zero != "none" and not self._stream.is_zeroed:
                raise AdviceError(
                    "it ends before ", Named("zero_after_s"), " has passed: give a shorter time"
                )

    def report_summary(self) -> None:
        for line in self._summary.lines(self._stream.status(), self._written, self._calm):
            self._report(line)

    def _note_skip(self, reason: Skip, _: int, sample: Sample | None) -> None:
        self._summary.note_skip(reason, sample.origin[0] if sample else self._place)

    def _rows(self) -> Iterator[Rows]:
        parts, size = self.recording.entries, self._size
        entries = single_entries(parts)
        if self._reference:
            yield from in_rows(self._pair_records(entries, self._reference), size)
        elif self.with_rates or any(getattr(self.settings, name) for name in NEED_EVERY_ROW):
            yield from in_rows(chain.from_iterable(map(self._update, entries)), size)
        else:
            yield from in_stretches(parts, self._stream, self._update, size)
        yield from in_rows(self._stream.catch_up(has_ended=True), size)

    def _pair_records(self, entries: Iterable[Entry], reference: Recording) -> Iterator[Record]:
        """A bag has the order of arrival. For two files, the stamps must stand in for it."""
        in_bag = reference.bag is not None and reference.bag == self.recording.bag
        own = _with_times(entries, in_bag or self.settings.stamp == "receive")
        by_receipt = in_bag or self._selection.input.sides[-1].settings.stamp == "receive"
        other = _with_times(single_entries(reference.entries), by_receipt)
        lead = 0 if in_bag else 2  # It takes two samples to show that a gap is no wild stamp.
        for entry, is_own, time_ns, _ in interleave(own, other, lead):
            if is_own or in_bag:  # Of two files, neither is to loop a moment before the other.
                self._clock.pass_to(time_ns)
            if is_own:
                yield from self._update(entry)
            else:
                _, sample, self._clock.time_ns, _ = entry
                yield from self._stream.update_reference(sample)
        yield from self._stream.catch_up(has_ended=True)
        if self._stream.has_gone_back and not in_bag:
            self._adviser.say(_RUNS_BY_ORDER)

    def _update(self, entry: Entry) -> Sequence[Record]:
        self._place, sample, self._clock.time_ns, time_text = entry
        if isinstance(sample, Sample):
            sample.origin = self._place, time_text
        return self._stream.update(sample)


def _open(
    selection: Selection, stack: ExitStack, report: Report
) -> tuple[Recording, Recording | None]:
    settings, reference = selection.settings, None
    if other := selection.input.reference:
        reference = open_reference(replace(selection, input=other), report)
        stack.enter_context(closing(reference))
        selection = replace(selection, layout=reference.layout)
    recording = stack.enter_context(closing(open_recording(selection, report)))
    needs = [name for name in _NEED_A_TIME if getattr(settings, name)]
    needs += ["reference"] if reference else []
    if needs and not (recording.has_time and (reference or recording).has_time):
        raise ValueError(f"{flag(needs[0])} needs a time: name its column with --time-column")
    return recording, reference


def _with_times(entries: Iterable[Entry], by_receipt: bool) -> Entries:
    for entry in entries:
        _, sample, receipt_ns, _ = entry
        if by_receipt:
            yield receipt_ns, entry
        elif isinstance(sample, Sample):
            yield sample.stamp_ns or receipt_ns, entry
        else:
            yield None, entry


@contextmanager
def _naming(selection: Selection) -> Iterator[None]:
    """Say whose refusal it is, and spell its cures as flags."""
    try:
        yield
    except ValueError as error:
        label, text = selection.label, str(error)
        if isinstance(error, AdviceError):
            text = as_flags(error.advice.for_input(selection.input.prefixes))
        raise ValueError(f"[{label}] {text}" if label else text) from error
