"""``rot_bridge log``: a recording in; a table, a plot and a summary out."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rot_bridge.logs.auto_sequence import choose_sequence
from rot_bridge.logs.flags import LogFlags
from rot_bridge.logs.merge import open_all, rows_of
from rot_bridge.logs.output.csv_rows import write_table
from rot_bridge.logs.output.files import atomic_write, check_destinations
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.overrides import with_settings
from rot_bridge.logs.pipes import STANDARD_INPUT, rereadable
from rot_bridge.logs.readers import is_bag
from rot_bridge.logs.recording import Recording, Selection
from rot_bridge.logs.streams import select_streams
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.frames import FrameSettings
from rot_bridge.settings.review import review
from rot_bridge.settings.stream import Settings

if TYPE_CHECKING:
    from rot_bridge.logs.output.plot import Plot


def run(flags: LogFlags) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    with ExitStack() as stack:
        progress, given = stack.enter_context(Progress()), flags.common
        flags = replace(flags, whole=replace(flags.whole, path=_source(flags, stack)))
        streams = select_streams(flags)
        if flags.auto_sequence:
            sequence = _best_sequence(streams, flags, progress)
            flags = replace(flags, common={**given, "sequence": sequence})
        streams, settings = with_settings(streams, flags), Settings(**flags.common)
        for advice in review(given, [each.input for each in streams]):
            progress.report(advice.after("warning: "))
        conversions = open_all(streams, stack, progress.report)
        plot = _new_plot(flags, [each.recording for each in conversions], settings)
        table = sys.stdout
        if flags.table_path:
            draft = stack.enter_context(atomic_write(flags.table_path))
            table = stack.enter_context(draft.open("w", encoding="utf-8"))

        progress.report(f"angles: {SEQUENCES[settings.sequence]}, {settings.continuity}")
        _report_frames(streams, progress)
        rows = rows_of(conversions, progress, progress.report)
        if plot:
            from rot_bridge.logs.output.plot_rows import plotted

            rows = plotted(rows, conversions, plot)
        write_table(table, rows, conversions, settings, conversions[0].recording.has_time)
        if plot and flags.plot_path:
            plot.save(stack.enter_context(atomic_write(flags.plot_path)))
    for each in conversions:
        each.report_summary()


def _source(flags: LogFlags, stack: ExitStack) -> Path:
    """Check the paths, and return one that can be read as often as the run needs."""
    path = flags.whole.path
    is_piped = path == STANDARD_INPUT
    if not (is_piped or path.exists()):
        raise ValueError(f"{path} does not exist: give a bag or a text table")
    if path.name == "metadata.yaml":
        path = path.parent.resolve()
    original = Path("/dev/stdin") if is_piped else path  # The shell may have opened a file as that.
    destinations = [each for each in (flags.table_path, flags.plot_path) if each]
    for source in (original, Path(flags.reference or original)):
        check_destinations(destinations, source if source.exists() else None)
    reads_twice = flags.auto_sequence or flags.reference or flags.has_picks or is_bag(path)
    return rereadable(path, stack) if is_piped or reads_twice else path


def _best_sequence(streams: Sequence[Selection], flags: LogFlags, progress: Progress) -> str:
    """Read the recording once in silence, since the second pass says all that there is to say."""
    unthinned = replace(
        flags,
        common={**flags.common, "max_rate_hz": 0},
        overrides={name: {**own, "max_rate_hz": 0} for name, own in flags.overrides.items()},
    )
    with ExitStack() as stack:
        conversions = open_all(with_settings(streams, unthinned), stack, lambda _: None)
        rows = rows_of(conversions, progress, lambda _: None)
        name, reason = choose_sequence(
            ((stream, record.lane), record.world_from_body) for stream, _, record in rows
        )
    progress.report(f"--sequence auto chose {name}: {reason}")
    return name


def _report_frames(streams: Sequence[Selection], progress: Progress) -> None:
    """Say how each stream is read, unless all are read with the defaults."""
    sides = [side for each in streams for side in each.input.sides]
    if {side.settings.describe_frames() for side in sides} == {FrameSettings().describe_frames()}:
        return
    lines = {each.label: each.input.describe_frames() for each in streams}
    if len(set(lines.values())) == 1:
        lines = {"": lines.popitem()[1]}
    for label, line in lines.items():
        progress.report(f"[{label}] frames: {line}" if label else f"frames: {line}")


def _new_plot(
    flags: LogFlags, recordings: Sequence[Recording], settings: Settings
) -> "Plot | None":
    if not flags.plot_path:
        return None
    from rot_bridge.logs.output.plot import Plot, check_format  # Slow, and optional.

    check_format(flags.plot_path)
    title = recordings[0].name if len(recordings) == 1 else flags.whole.path.name
    seen_from = f" seen from {flags.reference}" if flags.reference else ""
    of_time = dict.fromkeys(each.time_caption for each in recordings if each.time_caption)
    return Plot(title + seen_from, settings, recordings[0].has_time, "; ".join(of_time))
