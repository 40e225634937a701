"""``rot_bridge log``: a recording in; a table, a plot and a summary out."""

import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.output import csv_rows
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.readers import open_recording
from rot_bridge.logs.recording import Selection
from rot_bridge.rotation.sequence import SEQUENCES


def run(selection: Selection, table_path: Path | None, plot_path: Path | None) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    settings = selection.settings
    if not selection.path.exists():
        raise ValueError(f"{selection.path} does not exist: give a bag or a text table")
    if selection.path.name == "metadata.yaml":
        selection = replace(selection, path=selection.path.parent.resolve())
    check_destinations([each for each in (table_path, plot_path) if each], selection.path)
    with ExitStack() as stack:
        progress = stack.enter_context(Progress())
        recording = stack.enter_context(closing(open_recording(selection, progress.report)))
        if settings.max_rate_hz and not recording.has_time:
            raise ValueError("--max-rate-hz needs a time: name its column with --time-column")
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
