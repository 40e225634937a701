"""Plain text with a delimiter between its cells: CSV and its like."""

from rot_bridge.logs.content import Content
from rot_bridge.logs.recording import Recording, Report, Selection
from rot_bridge.logs.table.reader import find_orientation, interpret, least_numbers
from rot_bridge.logs.table.text.file import TextFile


def accepts(content: Content, selection: Selection) -> bool:
    """Take any text for a table."""
    return True


def read(content: Content, selection: Selection, report: Report) -> Recording:
    """Open a text file as a table."""
    table = TextFile(content.lines, least_numbers(selection))
    return interpret(table, selection, report, content.progress)


def is_plain(content: Content, selection: Selection) -> bool:
    """Say whether the file gives its orientation when it is read in this way."""
    table = TextFile(content.lines, least_numbers(selection))
    try:
        columns, _ = find_orientation(table, selection)
    except ValueError:
        return False
    return any(columns.values(table, row.cells) for row in table.probe)
