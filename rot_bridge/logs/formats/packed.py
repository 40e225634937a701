"""A table with a whole quaternion in one cell, or in brackets."""

from rot_bridge.logs.content import Content
from rot_bridge.logs.formats.delimited import is_plain
from rot_bridge.logs.recording import Recording, Report, Selection
from rot_bridge.logs.table.reader import interpret, least_numbers
from rot_bridge.logs.table.text.vectors import find_vectors, spread


def accepts(content: Content, selection: Selection) -> bool:
    """Say whether a cell could hold the orientation, and no plain columns do."""
    found = find_vectors(content.lines, least_numbers(selection))
    return found is not None and not is_plain(content, selection)


def read(content: Content, selection: Selection, report: Report) -> Recording:
    """Open the table, with columns such as ``rotation.0``."""
    table = spread(content.lines, least_numbers(selection))
    return interpret(table, selection, report, content.progress)
