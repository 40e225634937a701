"""``rot_bridge log``: a recording in; a table, a plot and a summary out."""

import sys
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path

from rot_bridge.logs.auto_sequence import choose_sequence
from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.output import csv_rows
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.pipes import STANDARD_INPUT, rereadable
from rot_bridge.logs.readers import open_recording
from rot_bridge.logs.recording import Recording, Report, Selection
from rot_bridge.logs.reference import open_reference
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.frames import FrameSettings
from rot_bridge.settings.spelling import flag


@dataclass(frozen=True)
class Job:
    """All that the command line says."""

    selection: Selection
    reference: str | None = None
    auto_sequence: bool = False
    table_path: Path | None = None
    plot_path: Path | None = None


def run(job: Job) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    selection = job.selection
    if selection.path != STANDARD_INPUT and not selection.path.exists():
        raise ValueError(f"{selection.path} does not exist: give a bag or a text table")
    if selection.path.name == "metadata.yaml":
        selection = replace(selection, path=selection.path.parent.resolve())
    for source in (selection.path, Path(job.reference or selection.path)):
        destinations = [each for each in (job.table_path, job.plot_path) if each]
        check_destinations(destinations, source if source.exists() else None)
    with ExitStack() as stack:
        progress = stack.enter_context(Progress())
        if job.auto_sequence or job.reference or selection.path == STANDARD_INPUT:
            selection = replace(selection, path=rereadable(selection.path, stack))
        if job.auto_sequence:
            selection = _with_best_sequence(selection, job.reference, progress)
        settings = selection.settings
        recording, conversion = _open(selection, job.reference, stack, progress.report)
        plot = None
        if job.plot_path:
            from rot_bridge.logs.output.plot import Plot, check_format  # Slow, and optional.

            check_format(job.plot_path)
            seen_from = f" seen from {job.reference}" if job.reference else ""
            plot = Plot(recording.name + seen_from, settings, recording.has_time, recording.time_remark)
            curve = plot.new_curve()
        table = sys.stdout
        if job.table_path:
            draft = stack.enter_context(atomic_write(job.table_path))
            table = stack.enter_context(draft.open("w", encoding="utf-8"))

        progress.report(f"angles: {SEQUENCES[settings.sequence]}, {settings.continuity}")
        if settings.describe_frames() != FrameSettings().describe_frames():
            progress.report(f"frames: {settings.describe_frames()}")
        header = csv_rows.header(settings, recording.has_time)
        for time, record in conversion.rows(progress.follow(recording)):
            table.write(header + csv_rows.row(time, record.angles))
            header = ""
            if plot:
                curve.add(float(time or "nan"), record.angles, record.near_lock)
        table.flush()
        if plot and job.plot_path:
            plot.save(stack.enter_context(atomic_write(job.plot_path)))
    print(*conversion.summary(), sep="\n", file=sys.stderr)


def _open(
    selection: Selection, reference_name: str | None, stack: ExitStack, report: Report
) -> tuple[Recording, Conversion]:
    settings, reference = selection.settings, None
    if reference_name:
        reference = stack.enter_context(closing(open_reference(selection, reference_name, report)))
        selection = replace(selection, layout=reference.layout)
    recording = stack.enter_context(closing(open_recording(selection, report)))
    needs_time = {
        "max_rate_hz": settings.max_rate_hz,
        "zero_after_s": settings.zero_after_s,
        "reference": reference,
    }
    for name, given in needs_time.items():
        if given and not (recording.has_time and (reference or recording).has_time):
            raise ValueError(f"{flag(name)} needs a time: name its column with --time-column")
    return recording, Conversion(recording, reference, settings, report)


def _with_best_sequence(
    selection: Selection, reference: str | None, progress: Progress
) -> Selection:
    """Read the recording once in silence, since the second pass says all that there is to say."""
    every_sample = replace(selection, settings=replace(selection.settings, max_rate_hz=0.0))
    with ExitStack() as stack:
        recording, conversion = _open(every_sample, reference, stack, lambda _: None)
        rows = conversion.rows(progress.follow(recording))
        name, reason = choose_sequence(record.world_from_body for _, record in rows)
    progress.report(f"--sequence auto chose {name}: {reason}")
    return replace(selection, settings=replace(selection.settings, sequence=name))
