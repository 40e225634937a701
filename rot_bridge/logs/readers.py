"""The table of readers: which module opens which kind of file."""

import importlib
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from rot_bridge.logs.recording import Recording, Report, Selection


class Reader(NamedTuple):
    """One kind of file."""

    accepts: Callable[[Path], bool]
    module: str
    """Has ``read(selection, files, report)``. Imported at need, since its library is optional."""


def is_bag(path: Path) -> bool:
    """Say whether a path is that of a bag, by its name."""
    return path.is_dir() or path.name.endswith((".bag", ".bag.active", ".db3", ".mcap"))


READERS = (
    Reader(is_bag, "rot_bridge.logs.bag.reader"),
    Reader(lambda _: True, "rot_bridge.logs.table.reader"),
)


def open_recording(selection: Selection, report: Report) -> Recording:
    """Open the file with the first reader that accepts it. Raises ValueError if that refuses."""
    reader = next(each for each in READERS if each.accepts(selection.path))
    with ExitStack() as files:
        recording: Recording = importlib.import_module(reader.module).read(selection, files, report)
        return replace(recording, files=files.pop_all())
