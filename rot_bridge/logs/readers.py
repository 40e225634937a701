"""The table of readers: which module opens which kind of file."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from rot_bridge.logs.bag.formats import MAGIC, MCAP, ROS1, SQLITE
from rot_bridge.logs.content import Content
from rot_bridge.logs.formats import (
    delimited,
    echo_csv,
    echo_yaml,
    json_lines,
    opensim,
    packed,
    printed,
    ulog,
)
from rot_bridge.logs.recording import Recording, Report, Selection


class Reader(Protocol):
    """A module that reads one kind of file. It imports an optional library only at need."""

    def accepts(self, content: Content, selection: Selection) -> bool:
        """Say whether the file starts as this kind does."""

    def read(self, content: Content, selection: Selection, report: Report) -> Recording:
        """Open it. Raises ValueError if it is not clear what to read."""


READERS: tuple[Reader, ...] = (
    ulog,
    json_lines,
    echo_yaml,
    echo_csv,
    opensim,
    printed,
    packed,
    delimited,
)


def is_bag(path: Path) -> bool:
    """Say whether a path is that of a bag, by its name."""
    name = path.name.removesuffix(".zstd")
    return path.is_dir() or name.endswith((".bag", ".bag.active", ".db3", ".mcap"))


def has_topics(selection: Selection) -> bool:
    """Say whether a file, which must be no pipe, is a bag or a ULog."""
    if is_bag(selection.path):
        return True
    with ExitStack() as files:
        return ulog.accepts(Content(selection.path, files, lambda _: None), selection)


def open_recording(selection: Selection, report: Report) -> Recording:
    """Open the file with the first reader that accepts it. Raises ValueError if that refuses."""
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
            content = Content(selection.path, files, report)
            _refuse_hidden_bag(content, selection.path)
            reader = next(each for each in READERS if each.accepts(content, selection))
            recording = reader.read(content, selection, report)
        return replace(recording, files=files.pop_all())


def _refuse_hidden_bag(content: Content, path: Path) -> None:
    for suffix in (ROS1, MCAP, SQLITE):
        if not content.start.startswith(MAGIC[suffix]):
            continue
        if content.is_gzip:
            raise ValueError(
                f"{path.name} is a gzipped {suffix} file: pass it through gzip -dc first"
            )
        raise ValueError(
            f"{path.name} starts as a {suffix} file does: give it that ending, or pipe it in "
            "with - as the path"
        )
