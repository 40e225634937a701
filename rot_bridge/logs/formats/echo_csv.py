"""What ``ros2 topic echo --csv`` prints. It has no header, so the type is known by its shape."""

import re
from collections.abc import Iterator
from statistics import mode

from rot_bridge.logs.content import Content
from rot_bridge.logs.recording import Recording, Report, Selection
from rot_bridge.logs.table.columns.header import plain_header
from rot_bridge.logs.table.reader import interpret
from rot_bridge.logs.table.text.cells import Grid, Row, Table, count_numbers, width
from rot_bridge.logs.table.text.file import TextFile
from rot_bridge.messages.wire import LAYOUTS

# Seconds, nanoseconds and a frame. A small count other than 0 is an index, not nanoseconds.
_HEADER = re.compile(r'"?\d{1,10}"?([,;\t|]) ?"?(0|\d{4,9})"?\1 ?"?[^-+.\d\s]')
_TRANSFORM = "geometry_msgs/msg/TransformStamped"


def _names(message_type: str) -> list[str]:
    field, strings, doubles = LAYOUTS[message_type]
    names = ["header.stamp.sec", "header.stamp.nanosec", "header.frame_id", "child_frame_id"]
    names = names[: 2 + strings] + [""] * doubles.index("d") + [f"{field}.{c}" for c in "xyzw"]
    names += ["orientation_covariance[0]"] if message_type.endswith("/Imu") else []
    return names + [""] * (2 + strings + len(doubles) - len(names))


_NAMES = {name: _names(name) for name, layout in LAYOUTS.items() if layout.strings}
_TRANSFORM_WIDTH = len(_NAMES[_TRANSFORM])


def accepts(content: Content, selection: Selection) -> bool:
    """Say whether the rows have the shape of a standard type, and no flag says otherwise."""
    if selection.columns or selection.field_order == "wxyz":
        return False
    return content.lines.mostly_match(_HEADER) and bool(_type_of(TextFile(content.lines)))


def read(content: Content, selection: Selection, report: Report) -> Recording:
    """Open the rows as a table with the type's names."""
    table: Table = TextFile(content.lines)
    message_type = _type_of(table)
    if message_type == _TRANSFORM:
        table = Table(_transforms(table), table.description)
    table.names, table.layout = _NAMES[message_type], f"ros2 topic echo --csv ({message_type})"
    return interpret(table, selection, report, content.progress)


def _type_of(table: Table) -> str:
    rows = [row.cells for row in table.probe if table.is_data(row)]
    if not rows or plain_header(table).names:
        return ""
    strings, count = mode((1 if count_numbers(cells[3:4]) else 2, width(cells)) for cells in rows)
    if strings == 2 and count % _TRANSFORM_WIDTH == 0:
        return _TRANSFORM
    shapes = {(LAYOUTS[name].strings, len(names)): name for name, names in _NAMES.items()}
    return shapes.get((strings, count), "")


def _transforms(table: Table) -> Iterator[Row]:
    """A message of /tf has any number of them on its line."""
    for part in table.parts():
        for row in part.rows() if isinstance(part, Grid) else [part]:
            for start in range(0, width(row.cells), _TRANSFORM_WIDTH):
                end = start + _TRANSFORM_WIDTH
                unfinished = row.unfinished and end >= len(row.cells)
                yield row._replace(cells=row.cells[start:end], unfinished=unfinished)
