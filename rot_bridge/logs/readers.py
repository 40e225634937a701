"""Which reader opens a file: that of bags, of ULogs or of tables."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from rot_bridge.advice import Adviser, flag
from rot_bridge.logs.content import MCAP, ROS1, SQLITE, Content, format_of
from rot_bridge.logs.recording import Recording, Report, adviser_for, prefixed
from rot_bridge.logs.sources import FOR_TABLES, Source
from rot_bridge.logs.table.reader import read_table
from rot_bridge.logs.ulog import is_ulog, read_ulog
from rot_bridge.settings.stream import Settings

_OF_TABLES = *FOR_TABLES, "sensor"
_OF_BAGS = "tf_frame", "mount_from_tf", "stamp_field"
_NOT_FOR = {
    "bag": _OF_TABLES,
    "ULog": (*_OF_TABLES, *_OF_BAGS, "child_frame", "only_frame", "input_representation"),
    "table": (*_OF_BAGS, "topic", "field"),
}


def is_bag(path: Path) -> bool:
    """Say whether a path is that of a bag, by its name."""
    name = path.name.removesuffix(".zstd")
    return path.is_dir() or name.endswith((".bag", ".bag.active", ".db3", ".mcap"))


def _has_topics(source: Source) -> bool:
    """Say whether a file, which must be no pipe, is a bag or a ULog."""
    if is_bag(source.path):
        return True
    with ExitStack() as files:
        return is_ulog(Content(source.path, files, Adviser()))


def open_recording(source: Source, files: ExitStack, report: Report) -> Recording:
    """Raises ValueError if it is not clear what to read."""
    if is_bag(source.path):
        from rot_bridge.logs.bag import reader as bag  # Its library is slow to load.

        _refuse_other_flags(source, "bag")
        return bag.read(source, files, report)
    adviser = adviser_for(source.input.prefixes, report)
    content = Content(source.path, files, adviser)
    _refuse_hidden_bag(content, source.path)
    kind, read = ("ULog", read_ulog) if is_ulog(content) else ("table", read_table)
    _refuse_other_flags(source, kind)
    return read(content, source, report, adviser)


def open_reference(source: Source, files: ExitStack, report: Report) -> Recording:
    """Open the file, topic or sensor that the input names. Raises ValueError if none will do."""
    name, usable, problems = source.input.source, [], []
    for candidate in _candidates(source, name):
        try:
            with ExitStack() as on_trial:
                recording = open_recording(candidate, on_trial, lambda _: None)
                usable.append(candidate)
        except ValueError as error:
            problems.append(error)
        else:
            if recording.has_time:
                break
    if not usable:
        raise ValueError(f"--reference {name!r} is no usable file, topic or sensor: {problems[0]}")
    return open_recording(usable[-1], files, prefixed("reference: ", report))


def _candidates(source: Source, name: str) -> list[Source]:
    path = Path(name)
    if source.input.is_frame:
        return [replace(source, topic=None, child_frame=None, tf_frame=name)]
    # A topic such as /run or /home is also the name of a folder.
    if path.is_file() or (path / "metadata.yaml").is_file():
        # The flags that pick from the main file may or may not be meant for this one too.
        alike = replace(source, path=path, storage=None)
        if _has_topics(alike):
            return [alike, Source(path, source.input)]
        return [Source(path, source.input, time_unit=source.time_unit), alike]
    if _has_topics(source):
        return [Source(source.path, source.input, name, storage=source.storage)]
    # A sensor has either other columns, or other rows of the same columns.
    sensor = replace(source, sensor=name, child_frame=None)
    return [sensor, replace(sensor, columns=None)]


def _refuse_other_flags(source: Source, kind: str) -> None:
    given = vars(source) | {each.name: True for each in source.settings.changes_from(Settings())}
    if flags := [flag(name) for name in _NOT_FOR[kind] if given.get(name)]:
        own = "--columns, --sensor and --time-column" if kind == "table" else "--topic and --field"
        raise ValueError(
            f"{source.path} is a {kind}, which takes {own}: omit {' and '.join(flags)}"
        )


def _refuse_hidden_bag(content: Content, path: Path) -> None:
    if (suffix := format_of(content.start)) not in (ROS1, MCAP, SQLITE):
        return
    if content.is_gzip:
        raise ValueError(f"{path.name} is a gzipped {suffix} file: pass it through gzip -dc first")
    raise ValueError(
        f"{path.name} starts as a {suffix} file does: give it that ending, or pipe it in with - as "
        "the path"
    )
