"""Why a table shows no quaternion, and what would read it."""

from math import hypot

from rot_bridge.attitude.check import MOST_RADIANS
from rot_bridge.logs.table.columns.header import Header, candidate_headers, words
from rot_bridge.logs.table.text.cells import Table, cell_at, width

_ANGLES = ("roll", "pitch", "yaw")
_ROWS_TRIED, _COLUMNS_TRIED = 20, 200


def explain_no_quaternion(table: Table, header: Header) -> str:
    """Return the cause, and the cure. ``header`` is the row of names above the data, if any."""
    data = [row.cells for row in table.probe if table.is_data(row)]
    if known := _as_angles(table) or _as_long_table(table):
        return known
    if not data:
        return "found no row with four numbers: expected a table of quaternions"
    count, starts = width(data[0]), _unit_runs(table, data[:_ROWS_TRIED])
    if header.names:
        cause = f"found no quaternion among the columns {', '.join(header.names):.600}"
    else:
        cause = f"the table has no header, so the order of its {count} columns is not certain"
    if count == 8 and starts in ([4], []) and not header.names:
        cure = "a TUM trajectory is --columns 5 6 7 8 --time-column 1"
        return f"{cause}: give the quaternion's with --columns X Y Z W, counting from 1; {cure}"
    if not starts:
        return f"{cause}: if four of them are one, give them as --columns X Y Z W, from 1"
    if table.probe[0].cells[0].startswith("stk.v") and count > 4:
        order = "3452" if any("ScalarFirst" in row.cells[0] for row in table.probe) else "2345"
        flags = f"--columns {' '.join(order)} --time-column 1 --time-unit s"
        return f"this is an STK attitude file, whose columns have no names: pass {flags}"
    last = " or ".join(f"--columns {i + 1} {i + 2} {i + 3} {i + 4}" for i in starts)
    first = " or ".join(f"--columns {i + 2} {i + 3} {i + 4} {i + 1}" for i in starts)
    return f"{cause}; by their norm of 1, pass {last} if w is last, or {first} if it is first"


def _unit_runs(table: Table, data: list[list[str]]) -> list[int]:
    """Return where four columns side by side have norm 1: the best of any that overlap."""
    errors = []
    for start in range(min(width(data[0]), _COLUMNS_TRIED) - 3):
        rows = [table.numbers(cells, range(start, start + 4)) for cells in data]
        errors.append((sorted(abs(hypot(*row) - 1) for row in rows)[len(rows) // 2], -start))
    starts: list[int] = []
    for _, start in sorted(each for each in errors if each[0] < 1e-3):
        if all(abs(-start - other) > 3 for other in starts):
            starts.append(-start)
    return sorted(starts)


def _as_angles(table: Table) -> str:
    for header in candidate_headers(table):
        parts = [words(name) for name in header.names]
        found = [[i for i, name in enumerate(parts) if angle in name] for angle in _ANGLES]
        if not all(found):
            continue
        indices = [min(each, key=lambda i: len(parts[i])) for each in found]
        rows = [table.numbers(row.cells, indices) for row in table.probe]
        flags = "--input-representation rpy"
        if any(len(each) > 1 for each in found):
            flags += f" --columns {' '.join(str(index + 1) for index in indices)}"
        if header.says_degrees(indices) or any(abs(x) > MOST_RADIANS for row in rows for x in row):
            flags += " --input-degrees"
        else:
            flags += ", with --input-degrees if they are not radians"
        return (
            f"found no quaternion among the columns {', '.join(header.names):.600}; "
            f"{', '.join(header.names[i] for i in indices)} look like angles: pass {flags}"
        )
    return ""


def _as_long_table(table: Table) -> str:
    """A plot's export may hold one value on each row, with the name of its series beside it."""
    for index in range(min(len(table.probe[-1].cells), 8)):
        names = {cell_at(row.cells, index) for row in table.probe}
        ends = {tuple(words(name)[-1:]): name for name in sorted(names)}
        if ("x",) in ends and (("y",) in ends or len(names) == 2) and len(table.probe) > 2:
            return (
                f"each row holds one value of a series, such as {ends['x',]!r}, and not a whole "
                "orientation: give the recording that this was exported from, or pivot the table "
                "so that x, y, z and w have a column each"
            )
    return ""
