"""Which columns of a table hold the orientation. An uncertain order is refused, never guessed."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from math import hypot
from typing import NamedTuple

from rot_bridge.logs.recording import Selection
from rot_bridge.logs.table.cells import Table, cell_at, width
from rot_bridge.logs.table.header import Header, candidate_headers, plain_header, words
from rot_bridge.logs.table.name_groups import (
    Group,
    lettered_groups,
    numbered_groups,
    suggests_quaternion,
)
from rot_bridge.rotation.representations import Representation, parse_representation
from rot_bridge.settings.spelling import suggest

KITTI_ROTATION = (0, 1, 2, 4, 5, 6, 8, 9, 10)
"""Where the rotation is among the twelve values of a 3x4 pose matrix."""

_COUNTS = {3: "three", 4: "four", 9: "nine"}
_PX4_NAMES = ("timestamp", "q[0]", "q[1]", "q[2]", "q[3]")
_TUM_NAMES = ["timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"]


class Columns(NamedTuple):
    """Where the orientation is."""

    header: Header
    indices: tuple[int, ...]
    """Of x, y, z and w; of another representation's numbers; or ``KITTI_ROTATION``."""
    layout: str = ""
    """PX4, TUM or KITTI, where the table is one of those."""

    def name(self, index: int) -> str:
        """Return a column's name, or its number from 1."""
        names = self.header.names
        unique = index < len(names) and names[index] and names.count(names[index]) == 1
        return names[index] if unique else str(index + 1)

    @property
    def shared_words(self) -> set[str]:
        """The words that all their names have, among which is the sensor's name."""
        names = [set(words(cell_at(self.header.names, index))) for index in self.indices]
        return set.intersection(*names)

    def values(self, table: Table, cells: list[str]) -> list[float]:
        """Return a row's orientation; or nothing, if a cell of it is no number."""
        try:
            return [float(table.plain_number(cells[index])) for index in self.indices]
        except (ValueError, IndexError):
            return []


def find_columns(table: Table, selection: Selection) -> Columns:
    """Find the quaternion, given the user's flags."""
    chosen, order, sensor = selection.columns, selection.field_order, selection.sensor
    if table.probe[0].cells[0] == "FMT":
        raise ValueError(
            "expected one kind of row, got an ArduPilot log with many: export a single message "
            "type as CSV, as `mavlogdump.py --format csv --types` does"
        )
    headers = list(candidate_headers(table))
    if chosen:
        return _as_chosen(table, headers, chosen)

    for header in headers:
        groups = [g for g in lettered_groups(header.names) if _is_plausible(table, header, g)]
        if groups:
            return _only(header, groups, sensor, "TUM" if header.names == _TUM_NAMES else "")
    for header in headers:
        names = [name.lower() for name in header.names]
        if order is None and all(name in names for name in _PX4_NAMES):
            w, x, y, z = map(names.index, _PX4_NAMES[1:])
            return Columns(header, (x, y, z, w), "PX4")
        if groups := numbered_groups(header.names):
            return _in_order(_only(header, groups, sensor), order)
    return _unnamed(table, order, selection.layout)


def find_other_columns(
    table: Table, chosen: Sequence[str] | None, representation: Representation
) -> Columns:
    """Find an orientation that is no quaternion: as chosen, or as roll, pitch and yaw by name."""
    headers = list(candidate_headers(table))
    if chosen:
        return _as_chosen(table, headers, chosen)
    labels = representation.sequence.labels if representation.sequence else ()
    for header in headers if "roll" in labels else ():
        found = [
            [i for i, name in enumerate(header.names) if each in words(name)] for each in labels
        ]
        if all(len(indices) == 1 for indices in found):
            return Columns(header, tuple(indices[0] for indices in found))
    header, size = plain_header(table), representation.size
    if not header.names and {width(row.cells) for row in table.probe if table.is_data(row)} == {
        size
    }:
        return Columns(header, tuple(range(size)))
    among = f" among {', '.join(header.names):.600}" if header.names else ", counting from 1"
    raise ValueError(f"name the {_COUNTS[size]} columns of {representation} with --columns{among}")


def column_index(chosen: str, names: list[str]) -> int:
    """Return the index of a column that the user gave by name, or by number from 1."""
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen) - 1
    for spelling in (str, words):
        matches = [i for i, name in enumerate(names) if spelling(name) == spelling(chosen)]
        if len(matches) == 1:
            return matches[0]
    hint = suggest(chosen, names) if names else "the table has no header"
    raise ValueError(f"no single column is named {chosen!r}: {hint}; or give its number, from 1")


def _is_plausible(table: Table, header: Header, group: Group) -> bool:
    """x, y, z and w may be a position and a velocity, unless they stand together or have norm 1."""
    if suggests_quaternion(header.names[group[0]]) or max(group) - min(group) == 3:
        return True
    norms = []
    for row in table.probe:
        with suppress(ValueError, IndexError):
            norms.append(hypot(*(float(table.plain_number(row.cells[i])) for i in group)))
    return sum(abs(norm - 1) < 0.01 for norm in norms) > len(norms) / 2


def _flag(columns: Columns, indices: Sequence[int]) -> str:
    return f"--columns {shlex.join(map(columns.name, indices))}"


def _only(header: Header, groups: list[Group], sensor: str | None, layout: str = "") -> Columns:
    if sensor:
        names = [header.names[group[0]] for group in groups]
        groups = [
            g for g, name in zip(groups, names, strict=True) if {*words(sensor)} <= {*words(name)}
        ]
        if not groups:
            raise ValueError(
                f"no quaternion is named after {sensor!r}: they start {', '.join(names)}"
            )
    columns = Columns(header, groups[0], layout)
    if len(groups) > 1:
        flags = " or ".join(_flag(columns, group) for group in groups)
        raise ValueError(f"there are {len(groups)} quaternions: choose x, y, z, w with {flags}")
    return columns


def _in_order(columns: Columns, order: str | None) -> Columns:
    if order is None:
        names = ", ".join(map(columns.name, columns.indices))
        raise ValueError(
            f"the order of the columns {names} is not certain, since nothing says which is w: "
            "pass --field-order wxyz or --field-order xyzw, or name them with --columns X Y Z W"
        )
    return columns._replace(indices=tuple(columns.indices[order.index(c)] for c in "xyzw"))


def _as_chosen(table: Table, headers: list[Header], chosen: Sequence[str]) -> Columns:
    candidates = [plain_header(table)]
    if not all(name.isdecimal() for name in chosen):
        candidates += headers
    problems = []
    for header in candidates:
        try:
            indices = tuple(column_index(name, header.names) for name in chosen)
        except ValueError as error:
            problems.append(error)
            continue
        most = max(len(row.cells) for row in table.probe)
        if len(set(indices)) < len(chosen) or max(indices) >= most:
            raise ValueError(
                f"--columns needs {_COUNTS[len(chosen)]} different columns of the {most}, "
                f"got {shlex.join(chosen)}"
            )
        return Columns(header, indices)
    raise problems[0]


def _unnamed(table: Table, order: str | None, layout: str) -> Columns:
    data = [row.cells for row in table.probe if table.is_data(row)]
    if not data:
        raise ValueError("found no row with four numbers: expected a table of quaternions")
    header, count = plain_header(table), width(data[0])
    if count == 12 and _is_rotation([table.plain_number(data[0][i]) for i in KITTI_ROTATION]):
        return Columns(header, KITTI_ROTATION, "KITTI")
    if header.names:
        raise ValueError(
            f"found no quaternion among the columns {', '.join(header.names):.600}: if four of "
            "them are one, name them with --columns X Y Z W"
        )
    if count == len(_TUM_NAMES) and layout == "TUM":
        return Columns(header._replace(names=_TUM_NAMES), (4, 5, 6, 7), layout)
    if count == 4:
        return _in_order(Columns(header, (0, 1, 2, 3)), order)
    tum = "; a TUM trajectory is --columns 5 6 7 8 --time-column 1" if count == 8 else ""
    raise ValueError(
        f"the table has no header, so the order of its {count} columns is not certain: "
        f"give the quaternion's with --columns X Y Z W, counting from 1{tum}"
    )


def _is_rotation(cells: list[str]) -> bool:
    try:
        parse_representation("matrix").to_quaternion([float(cell) for cell in cells])
    except ValueError:
        return False
    return True
