"""A text table as a recording."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass

from rot_bridge.logs.recording import Recording, Report
from rot_bridge.logs.table.columns import KITTI_ROTATION, find_columns
from rot_bridge.logs.table.rows import RowReader
from rot_bridge.logs.table.text import TextFile
from rot_bridge.logs.table.time_column import find_time


@dataclass(frozen=True)
class TableChoices:
    """What the user has settled by flags."""

    columns: Sequence[str] | None = None
    field_order: str | None = None
    time_column: str | None = None
    time_unit: str | None = None


def open_table(
    file: io.BufferedReader, title: str, choices: TableChoices, report: Report
) -> Recording:
    """Work out what the table is, and say so. Raises ValueError where that is not certain."""
    text = TextFile(file)
    if not text.probe:
        raise ValueError("the file is empty: expected a table of quaternions")
    columns = find_columns(text, choices.columns, choices.field_order)
    time = find_time(text, columns, choices.time_column, choices.time_unit)

    orientation = f"x, y, z, w from {', '.join(map(columns.name, columns.indices))}"
    if columns.indices == KITTI_ROTATION:
        orientation = "a 3x4 pose matrix on each row"
    clock = time.description if time else "no time column (see --time-column), so rows are numbered"
    report(f"{title}: {columns.layout or 'a'} table, {text}; {orientation}; {clock}")
    if columns.layout == "PX4":
        report("PX4 logs are NED/FRD, and stay so unless you pass --input-frames ned_frd")

    size = os.fstat(file.fileno()).st_size if file.seekable() else 0
    records = RowReader(text, columns, time, report).records()
    return Recording(
        title, records, "line", time is not None, lambda: file.tell() / size if size else 0.0
    )
