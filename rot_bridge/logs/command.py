"""``rot_bridge log``: a recording in; a table, a plot and a summary out."""

import shutil
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from rot_bridge.logs.auto_sequence import choose_sequence
from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.output import csv_rows
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.readers import open_recording
from rot_bridge.logs.recording import Selection
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.frames import FrameSettings
from rot_bridge.settings.spelling import flag


def run(
    selection: Selection,
    table_path: Path | None,
    plot_path: Path | None,
    auto_sequence: bool = False,
) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    if not selection.path.exists():
        raise ValueError(f"{selection.path} does not exist: give a bag or a text table")
    if selection.path.name == "metadata.yaml":
        selection = replace(selection, path=selection.path.parent.resolve())
    check_destinations([each for each in (table_path, plot_path) if each], selection.path)
    with ExitStack() as stack:
        progress = stack.enter_context(Progress())
        if auto_sequence:
            selection = _with_best_sequence(_rereadable(selection, stack), progress)
        settings = selection.settings
        recording = stack.enter_context(closing(open_recording(selection, progress.report)))
        for name in ("max_rate_hz", "zero_after_s"):
            if getattr(settings, name) and not recording.has_time:
                raise ValueError(f"{flag(name)} needs a time: name its column with --time-column")
        plot = None
        if plot_path:
            from rot_bridge.logs.output.plot import Plot, check_format  # Slow, and optional.

            check_format(plot_path)
            plot = Plot(recording.name, settings, recording.has_time)
        table = sys.stdout
        if table_path:
            draft = stack.enter_context(atomic_write(table_path))
            table = stack.enter_context(draft.open("w", encoding="utf-8"))

        progress.report(f"angles: {SEQUENCES[settings.sequence]}, {settings.continuity}")
        if settings.describe_frames() != FrameSettings().describe_frames():
            progress.report(f"frames: {settings.describe_frames()}")
        conversion = Conversion(recording, settings, progress.report)
        header = csv_rows.header(settings, recording.has_time)
        for time, record in conversion.rows(progress.follow(recording)):
            table.write(header + csv_rows.row(time, record.angles))
            header = ""
            if plot:
                plot.add(float(time or "nan"), record.angles, record.near_lock)
        table.flush()
        if plot and plot_path:
            plot.save(stack.enter_context(atomic_write(plot_path)))
    print(*conversion.summary(), sep="\n", file=sys.stderr)


def _rereadable(selection: Selection, stack: ExitStack) -> Selection:
    """A pipe can be read only once, so copy it to a file."""
    if selection.path.is_file() or selection.path.is_dir():
        return selection
    copy = Path(stack.enter_context(TemporaryDirectory()), selection.path.name)
    with selection.path.open("rb") as pipe, copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)
    return replace(selection, path=copy)


def _with_best_sequence(selection: Selection, progress: Progress) -> Selection:
    """Read the recording once in silence, since the second pass says all that there is to say."""
    every_sample = replace(selection.settings, max_rate_hz=0.0)
    with closing(open_recording(selection, lambda _: None)) as recording:
        rows = Conversion(recording, every_sample, lambda _: None).rows(progress.follow(recording))
        name, reason = choose_sequence(record.world_from_body for _, record in rows)
    progress.report(f"--sequence auto chose {name}: {reason}")
    return replace(selection, settings=replace(selection.settings, sequence=name))
