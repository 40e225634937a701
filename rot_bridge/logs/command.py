"""``rot_bridge log``: a recording in; a table, a plot and a summary out."""

import gc
import shutil
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from rot_bridge.logs.auto_sequence import choose_sequence
from rot_bridge.logs.content import ZSTD, format_of
from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.merge import open_all, table_text
from rot_bridge.logs.output import csv_rows
from rot_bridge.logs.output.files import atomic_write, check_destinations, check_replaceable
from rot_bridge.logs.output.progress import Progress
from rot_bridge.logs.readers import is_bag
from rot_bridge.logs.recording import adviser_for
from rot_bridge.logs.rows import thinned
from rot_bridge.logs.sources import Source, plan_sources
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.inputs import common_values, review
from rot_bridge.settings.parameter_file import ParameterFile
from rot_bridge.settings.stream import Settings

if TYPE_CHECKING:
    from rot_bridge.logs.output.plot import Plot

_STANDARD_INPUT = Path("-")
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # More than a block has, or each would be searched in vain.


def run(
    flags: Namespace,
    common: dict[str, Any],
    overrides: Mapping[str, Mapping[str, Any]],
    stored: ParameterFile,
) -> None:
    """Convert the recording. Raises ValueError or OSError, and then leaves no file behind."""
    if auto_sequence := str(common.get("sequence")).lower() == "auto":
        del common["sequence"]
    common = common_values(common)
    path = flags.path.parent.resolve() if flags.path.name == "metadata.yaml" else flags.path
    table_path = None if str(flags.output) in ("-", "/dev/stdout") else flags.output
    _check_paths(path, flags.reference, table_path, flags.plot)
    with ExitStack() as stack:
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        progress = stack.enter_context(closing(Progress()))
        say, storage = adviser_for(("",), progress.report).say, None
        picks = flags.topic, flags.tf_frame, flags.child_frame, flags.sensor, flags.reference
        if path == _STANDARD_INPUT or auto_sequence or any(picks) or is_bag(path):
            path = _rereadable(path, stack)
        if is_bag(path):
            # A table is spared these, and a bag learns of a missing library before it is scanned.
            from rot_bridge.logs.bag import reader  # noqa: F401
            from rot_bridge.logs.bag.storage import Storage

            storage = Storage(path, stack, say)
        sources = plan_sources(path, storage, flags, common, overrides, stored)
        for advice in review(common, [each.input for each in sources]):
            say(advice)
        if storage and len(sources) > 1:
            storage.share(sources)
        if auto_sequence:
            sources = _in_best_sequence(sources, progress)

        conversions = open_all(sources, stack, progress.report, say)
        streams = list(map(thinned, progress.follow(conversions)))
        settings = sources[0].settings
        progress.report(f"angles: {SEQUENCES[settings.sequence]}, {settings.continuity}")
        _report_frames(sources, progress)
        if flags.plot:
            plot = _new_plot(conversions, path.name, flags.reference)
            streams = list(map(plot.collect, streams, [each.label for each in sources]))
        text = table_text(conversions, streams, say)
        if table_path:
            with stack.enter_context(atomic_write(table_path)).open("w", encoding="utf-8") as file:
                file.writelines(text)
        else:
            csv_rows.print_table(text, to_the_end=bool(flags.plot))
        if flags.plot:
            plot.save(stack.enter_context(atomic_write(flags.plot)))
    for each in conversions:
        each.report_summary()


def _check_paths(path: Path, reference: str | None, table: Path | None, plot: Path | None) -> None:
    if path == _STANDARD_INPUT:
        path = Path("/dev/stdin")  # The shell may have opened a file as that.
    elif not path.exists():
        raise ValueError(f"{path} does not exist: give a bag or a text table")
    for source in (path, Path(reference or path)):
        check_destinations([*filter(None, (table, plot))], source if source.exists() else None)
    if table:
        check_replaceable(table, csv_rows.SIGNATURE)
    if plot:
        from rot_bridge.logs.output import plot as plotting  # matplotlib is slow to load.

        plotting.check_format(plot)
        check_replaceable(plot, plotting.SIGNATURE)


def _rereadable(path: Path, stack: ExitStack) -> Path:
    """Return the path itself, or for a pipe that of a copy, which lasts as long as the stack."""
    if path == _STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("- is standard input, but nothing is piped in: give a file, or a pipe")
        name, pipe = "stdin", sys.stdin.buffer
    elif path.is_file() or path.is_dir():
        return path
    else:
        name, pipe = path.name, stack.enter_context(path.open("rb"))
    copy = Path(stack.enter_context(TemporaryDirectory()), name)
    with copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)

    suffix = format_of(copy)
    if suffix == ZSTD:
        raise ValueError(f"{name} is compressed with zstd: pipe it through zstd -dc first")
    # A bag's reader is chosen by its name.
    return copy.rename(copy.with_suffix(suffix)) if suffix else copy


def _in_best_sequence(sources: Sequence[Source], progress: Progress) -> list[Source]:
    """Read the recording once in silence, since the second pass says all that there is to say."""
    with ExitStack() as stack:
        streams = progress.follow(open_all(sources, stack, lambda _: None, lambda _: None))
        name, reason = choose_sequence(
            (number, rows.poses) for number, stream in enumerate(streams) for rows in stream
        )
    progress.report(f"--sequence auto chose {name}: {reason}")
    return [
        replace(each, input=replace(each.input, settings=replace(each.settings, sequence=name)))
        for each in sources
    ]


def _report_frames(sources: Sequence[Source], progress: Progress) -> None:
    """Say how each stream is read, unless all are read with the defaults."""
    sides = [side for each in sources for side in each.input.sides]
    if {side.settings.describe_frames() for side in sides} == {Settings().describe_frames()}:
        return
    lines = {each.label: each.input.describe_frames() for each in sources}
    if len(set(lines.values())) == 1:
        lines = {"": lines.popitem()[1]}
    for label, line in lines.items():
        progress.report(f"[{label}] frames: {line}" if label else f"frames: {line}")


def _new_plot(conversions: Sequence[Conversion], name: str, reference: str | None) -> "Plot":
    from rot_bridge.logs.output.plot import Plot

    recordings = [each.recording for each in conversions]
    title = recordings[0].name if len(recordings) == 1 else name
    title += f" seen from {reference}" if reference else ""
    of_time = dict.fromkeys(each.time_caption for each in recordings if each.time_caption)
    return Plot(title, conversions[0].settings, recordings[0].has_time, "; ".join(of_time))
