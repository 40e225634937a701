"""Which reader opens a file: that of bags, of ULogs or of tables."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from rot_bridge.advice import Adviser
from rot_bridge.logs.content import MCAP, ROS1, SQLITE, Content, format_of
from rot_bridge.logs.recording import Recording, Report, Selection, adviser_for
from rot_bridge.logs.table.reader import read_table
from rot_bridge.logs.ulog import is_ulog, read_ulog


def is_bag(path: Path) -> bool:
    """Say whether a path is that of a bag, by its name."""
    name = path.name.removesuffix(".zstd")
    return path.is_dir() or name.endswith((".bag", ".bag.active", ".db3", ".mcap"))


def has_topics(selection: Selection) -> bool:
    """Say whether a file, which must be no pipe, is a bag or a ULog."""
    if is_bag(selection.path):
        return True
    with ExitStack() as files:
        return is_ulog(Content(selection.path, files, Adviser()))


def open_recording(selection: Selection, report: Report) -> Recording:
    """Raises ValueError if it is not clear what to read."""
    with ExitStack() as files:
        if is_bag(selection.path):
            from rot_bridge.logs.bag import reader as bag  # Its library is slow, and optional.

            recording = bag.read(selection, files, report)
        else:
            if selection.settings.stamp_field:
                raise ValueError(
                    f"--stamp-field is for the messages of a bag, which {selection.path.name} is "
                    "not: omit it, and for a table give --time-column"
                )
            adviser = adviser_for(selection.input, report)
            content = Content(selection.path, files, adviser)
            _refuse_hidden_bag(content, selection.path)
            read = read_ulog if is_ulog(content) else read_table
            recording = read(content, selection, report, adviser)
        return replace(recording, files=files.pop_all())


def _refuse_hidden_bag(content: Content, path: Path) -> None:
    if (suffix := format_of(content.start)) not in (ROS1, MCAP, SQLITE):
        return
    if content.is_gzip:
        raise ValueError(f"{path.name} is a gzipped {suffix} file: pass it through gzip -dc first")
    raise ValueError(
        f"{path.name} starts as a {suffix} file does: give it that ending, or pipe it in with - as "
        "the path"
    )
