"""One input from end to end: its sources, its stream and its health."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from rot_bridge.advice import Advice, Severity, advice_of
from rot_bridge.messages.sample import Arrival
from rot_bridge.messages.skips import Skip
from rot_bridge.ros.diagnostics import Values
from rot_bridge.ros.log import BridgeLog, Logger
from rot_bridge.ros.sources.opener import Source, Sources
from rot_bridge.settings.inputs import Input
from rot_bridge.stream.health import Delivery, Diagnosis, Health
from rot_bridge.stream.record import Context, Record
from rot_bridge.stream.stream import Stream

_LEAPS_BY_CHANCE = 4
_TAKING_TURNS = Advice(
    "two publishers",
    "two publishers of one frame take turns, so the angles leap back and forth: stop one of them, "
    "or give each a topic or a frame of its own",
    severity=Severity.DOUBT,
)


class Bridge:
    """Turns the samples of one input into angles, and passes each record to ``on_record``."""

    reset_cure = ""
    """What whoever reads its angles can use to restart the turn count."""

    input: Input
    source: Source
    stream: Stream
    _reference: Source | None
    _health: Health
    _is_quiet: bool
    _reference_heard: bool

    def __init__(
        self, sources: Sources, wanted: Input, logger: Logger, on_record: Callable[[Record], None]
    ) -> None:
        resolve = sources.node.resolve_topic_name
        self.name: str = wanted.name if wanted.is_frame else resolve(wanted.name)
        self.log = BridgeLog(logger, self.name, wanted)
        self.holds_a_pose = False
        """It is latched and quiet, so its last record is still true."""
        self._sources, self._on_record = sources, on_record
        self._open(wanted)

    @property
    def rate_hz(self) -> float:
        """The samples a second, as of the last diagnosis."""
        return self._health.rate_hz

    @property
    def awaited_topics(self) -> list[str]:
        """Those whose next publisher may go unheard until ``update`` is called."""
        return [each.name for each in self._open_sources if each.awaits_publisher]

    def describe(self) -> Advice:
        """Say what its output means, if that needs saying."""
        return Advice("output", "")

    def configure(self, wanted: Input) -> None:
        before, self.input, was_zeroed = self.input, wanted, self.stream.is_zeroed
        for log, side in zip(self._logs, wanted.sides, strict=False):
            log.input = side
        if wanted.wiring != before.wiring:
            self._close_sources()
            self._open(wanted)
        elif wanted != before:
            other = wanted.reference
            self.stream.configure(wanted.settings, other.settings if other else None)
            for source, side in zip(self._open_sources, wanted.sides, strict=True):
                source.configure(side.settings)
        if was_zeroed and not self.stream.is_zeroed:
            text = "the zero is cleared, since this change gives the poses another meaning"
            self.log.warning(Advice("zero cleared", text))
        if wanted.settings != before.settings:
            self.log.on_change(self.describe())
            self._reads_differently = True

    def update(self) -> None:
        """Do what is due, such as subscribing. Call it a few times a second."""
        for source in self._open_sources:
            source.update()
        self._give(self.stream.catch_up())
        self.holds_a_pose, self._is_quiet = self._is_quiet and self.source.is_latched, True
        if self.holds_a_pose and self._reads_differently:
            self._reads_differently = False
            self._give(self.stream.repeat())

    def reset(self) -> None:
        """Restart the turn count."""
        self.stream.reset()
        self._reads_differently = True

    def zero(self, mode: str) -> tuple[bool, Advice]:
        """Zero the stream, and return whether that worked and what there is to say."""
        try:
            outcome = self.stream.zero(mode)
        except ValueError as error:
            return False, self.log.named(advice_of(error))
        self.log.news(outcome)
        self._reads_differently = True
        return True, self.log.named(outcome)

    def diagnose(self, logs_it: bool = True) -> Diagnosis:
        """Judge the time since the last call, and write the lines that the log has held back."""
        explain = partial(self._explain_silence, self.stream.explain_no_output())
        self._watch_publishers()
        status = self.stream.status()
        if silence := self._reference_silence():
            status.skip_advice[Skip.NOT_COVERED] = silence
        diagnosis = self._health.check(status, time.monotonic(), explain, self._delivery())
        diagnosis = diagnosis._replace(advice=diagnosis.advice.for_input(self.input.prefixes))
        self.log.on_diagnosis(diagnosis if logs_it else diagnosis._replace(worth_logging=False))
        if not self._health.rate_hz:
            self.source.recover()
        if self._reference and not self._reference_heard:
            self._reference.recover()
        self._reference_heard = False
        return diagnosis

    def values(self) -> Values:
        """Return the figures and the notes that go with the last diagnosis."""
        values = [("type", self.source.type_name), *self._health.values()]
        values += self._sources.tf.values() if self._uses_tf else []
        notes = {
            f"note: {each.kind}": each.for_input(log.input.prefixes).after(words)
            for log, words in zip(self._logs, ("", "its reference: "), strict=False)
            for each in log.adviser.said.values()
        }
        return [*values, *notes.items()]

    def close(self) -> None:
        self._close_sources()
        self._sources.tf.leave(self)

    def _on_sample(self, sample: Arrival) -> None:
        self._is_quiet = self._reads_differently = False
        for record in self.stream.update(sample):
            self._on_record(record)

    def _on_reference(self, sample: Arrival) -> None:
        self._reference_heard = True
        self._give(self.stream.update_reference(sample))

    def _on_tf(self, _: float) -> None:
        if self.stream.awaits_mount:
            self._give(self.stream.catch_up())

    def _on_root(self, of_reference: bool, root: str) -> None:
        text = f"seen from {root}, the root of its tree"
        if of_reference:
            text = f"its reference is {text}"
        if self.stream.status().tracked:
            cleared = ", and the zero is cleared" if self.stream.is_zeroed else ""
            text += f"; that is a new root, so the turn count restarts{cleared}"
        self.stream.change_root(of_reference)
        self.log.news(Advice("root", text))

    def _give(self, records: Iterable[Record]) -> None:
        for record in records:
            self._on_record(record)

    def _open(self, wanted: Input) -> None:
        self.input, other, sources = wanted, wanted.reference, self._sources
        self.log.adviser.said.clear()
        self._logs = [self.log, *([self.log.of_reference(other)] if other else [])]
        self._uses_tf = any(each.is_frame or each.settings.mount_from_tf for each in wanted.sides)
        if self._uses_tf:
            sources.tf.join(self, self._on_tf)
        else:
            sources.tf.leave(self)

        def context(log: BridgeLog) -> Context:
            return Context(sources.clock, log.adviser, log.news, log.on_skip, tree=sources.tf.tree)

        reference, self._reference = None, None
        if other:
            reference = other.settings, context(self._logs[1])
            self._reference = sources.open(
                other, self._on_reference, self._logs[1], partial(self._on_root, True)
            )
        self.stream = Stream(wanted.settings, context(self.log), reference)
        self.source = sources.open(wanted, self._on_sample, self.log, partial(self._on_root, False))
        self._open_sources = [each for each in (self.source, self._reference) if each]
        self._leaps_before = 0
        self._reference_heard = self._is_quiet = self._reads_differently = False
        self._health = Health(
            self.stream.status(), time.monotonic(), self.reset_cure, self._delivery()
        )

    def _close_sources(self) -> None:
        for source in self._open_sources:
            source.close()

    def _watch_publishers(self) -> None:
        """A marker can flip between two poses too, so the data alone do not decide."""
        leaps, subscriptions = self.stream.status().leaps_back, self.source.subscriptions
        if self.input.is_frame or not any(len(each.publishers) > 1 for each in subscriptions):
            self._leaps_before = leaps
            self.log.adviser.withdraw(_TAKING_TURNS.kind)
        elif leaps >= self._leaps_before + _LEAPS_BY_CHANCE:
            self.log.adviser.say(_TAKING_TURNS)

    def _delivery(self) -> Delivery:
        subscriptions = {each for source in self._open_sources for each in source.subscriptions}
        lost = [each.losses.count for each in subscriptions if each.losses.count is not None]
        return Delivery(sum(each.backlog_s for each in subscriptions), sum(lost) if lost else None)

    def _explain_silence(self, of_stream: Advice | None) -> Advice:
        return self._reference_silence() or of_stream or self.source.explain_silence()

    def _reference_silence(self) -> Advice | None:
        if not self._reference or self._reference_heard or not self.stream.has_waiting:
            return None
        advice = self._reference.explain_silence()
        words = f"the reference {self._reference.name} is silent: "
        return replace(advice.after(words), headline="reference silent", is_of_reference=True)
