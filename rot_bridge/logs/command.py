"""``rot_bridge log``: a recording through the same stream as the node's, to a table and a plot."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from rot_bridge.attitude.stream import Stream
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.output.summary import Summary
from rot_bridge.logs.recording import Record, Recording, Report
from rot_bridge.logs.table.reader import TableChoices, open_table
from rot_bridge.messages.sample import Skip
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

if TYPE_CHECKING:
    from rot_bridge.logs.output.plot import Plot

_BAG_SUFFIXES = (".bag", ".bag.active", ".db3", ".mcap")


@dataclass(frozen=True)
class Job:
    """All that the command line says."""

    path: Path
    settings: Settings
    output: Path | None
    plot: Path | None
    topic: str | None
    child_frame: str | None
    table: TableChoices


def run(job: Job) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    if not job.path.exists():
        raise ValueError(f"{job.path} does not exist: give a bag or a text table")
    path = job.path.parent.resolve() if job.path.name == "metadata.yaml" else job.path
    check_destinations([each for each in (job.output, job.plot) if each], path)
    with ExitStack() as stack:
        progress = stack.enter_context(Progress())
        recording = _open(path, job, stack, progress.report)
        if job.settings.max_rate_hz and not recording.has_time:
            raise ValueError("--max-rate-hz needs a time: name its column with --time-column")
        plot = None
        if job.plot:
            from rot_bridge.logs.output.plot import Plot, check_format  # Slow, and optional.

            check_format(job.plot)
            plot = Plot(recording.title, job.settings, recording.has_time)
        table = sys.stdout
        if job.output:
            draft = stack.enter_context(atomic_write(job.output))
            table = stack.enter_context(draft.open("w", encoding="utf-8"))

        progress.report(f"angles: {SEQUENCES[job.settings.sequence]}, {job.settings.continuity}")
        conversion = _Conversion(recording, job.settings, progress)
        summary = conversion.write(table, plot)
        if plot and job.plot:
            plot.save(stack.enter_context(atomic_write(job.plot)))
    print(*summary, sep="\n", file=sys.stderr)


def _open(path: Path, job: Job, stack: ExitStack, report: Report) -> Recording:
    if path.is_dir() or path.name.endswith(_BAG_SUFFIXES):
        if job.table.columns or job.table.time_column or job.table.time_unit:
            raise ValueError(f"{path} is a bag, which has no columns: use --topic and --field")
        from rot_bridge.logs.bag.reader import open_bag  # Tables do without rosbags.

        return open_bag(path, job.topic, job.child_frame, job.settings, stack, report)
    if job.topic or job.child_frame or job.settings.field:
        raise ValueError(f"{path} is a table, which has no topics or fields: use --columns")
    return open_table(stack.enter_context(path.open("rb")), path.name, job.table, report)


class _Conversion:
    def __init__(self, recording: Recording, settings: Settings, progress: Progress) -> None:
        self._recording, self._progress = recording, progress
        self._record = Record(0, Skip.BAD_ROW, 0)
        self._summary = Summary(recording.place_name)
        self._stream = Stream(
            settings,
            clock=lambda: self._record.receipt_ns,
            report=lambda text: progress.report(f"note: {text}"),
            on_skip=lambda reason: self._summary.note_skip(reason, self._record.place),
        )

    def write(self, table: TextIO, plot: "Plot | None") -> list[str]:
        """Write every row, and return the summary."""
        stream, written = self._stream, 0
        for time, angles in self._rows():
            if not written:
                table.write(self._header())
            table.write(f"{time},{angles[0]!r},{angles[1]!r},{angles[2]!r}\n")
            written += 1
            if plot:
                plot.add(float(time or "nan"), angles, stream.near_lock)
        if not written:
            causes = self._summary.skip_lines(stream) or ["it holds no samples"]
            raise ValueError(
                f"no usable orientation in {self._recording.title}: {'; '.join(causes)}"
            )
        table.flush()
        return self._summary.lines(stream, written)

    def _rows(self) -> Iterator[tuple[str, Triple]]:
        for record in self._progress.follow(self._recording):
            self._record = record
            if isinstance(record.sample, Skip):
                self._stream.skip(record.sample)
                continue
            angles = self._stream.update(record.sample)
            self._summary.observe(self._stream, record.place)
            if angles is not None:
                stamp_ns, exact = self._stream.stamp_ns, record.time_text
                yield f"{Decimal(stamp_ns).scaleb(-9):f}" if exact is None else exact, angles

    def _header(self) -> str:
        tracker = self._stream.tracker
        name, unit = tracker.sequence.name, tracker.settings.unit
        pairs = zip(tracker.sequence.labels, name[1:], strict=True)
        angles = [f"{name}_{label}_{axis}_{unit}" for label, axis in pairs]
        return ",".join(["time_s" if self._recording.has_time else "row", *angles]) + "\n"
