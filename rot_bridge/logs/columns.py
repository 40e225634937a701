"""Which columns of a table hold the orientation. An uncertain order is refused, never guessed."""

import re
import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rot_bridge.attitude.schema import suggest
from rot_bridge.logs.header import Header, candidate_headers, width, words
from rot_bridge.logs.text import TextFile, is_data
from rot_bridge.rotation.representations import parse_representation

KITTI_ROTATION = (0, 1, 2, 4, 5, 6, 8, 9, 10)
"""Where the rotation is among the twelve values of a 3x4 pose matrix."""

_COMPONENTS = {
    **{letter: letter for letter in "xyzw"},
    **{"i": "x", "j": "y", "k": "z", "r": "w", "real": "w", "scalar": "w"},
}
_DIGITS = {digit: digit for digit in "01234"}
_STEM = "q|quat|quaternion|ori|orient|orientation|rot|rotation|att|attitude"
_FUSED = re.compile(rf"({_STEM})([xyzwijkr])|([xyzw])({_STEM})")
_QUATERNION_LIKE = re.compile(rf"{_STEM}|e|element")
_PX4_NAMES = ("timestamp", "q[0]", "q[1]", "q[2]", "q[3]")
_TUM_NAMES = ["timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"]


class Columns(NamedTuple):
    """Where the orientation is."""

    header: Header
    indices: tuple[int, ...]
    """Of x, y, z and w; or ``KITTI_ROTATION``."""
    layout: str = ""
    """PX4, TUM or KITTI, where the table is one of those."""

    def name(self, index: int) -> str:
        """Return a column's name, or its number from 1."""
        names = self.header.names
        return names[index] if index < len(names) and names[index] else str(index + 1)


def find_columns(text: TextFile, chosen: Sequence[str] | None, order: str | None) -> Columns:
    """Find the orientation, given the values of ``--columns`` and ``--field-order``, if any."""
    headers = list(candidate_headers(text))
    if chosen:
        return _as_chosen(text, headers, chosen)

    for header in headers:
        groups = list(_groups(header.names, _COMPONENTS, ["xyzw"]))
        if groups:
            return _only(header, groups, "TUM" if header.names == _TUM_NAMES else "")
    for header in headers:
        names = [name.lower() for name in header.names]
        if order is None and all(name in names for name in _PX4_NAMES):
            w, x, y, z = map(names.index, _PX4_NAMES[1:])
            return Columns(header, (x, y, z, w), "PX4")
        if groups := list(_groups(header.names, _DIGITS, ["0123", "1234"], quaternion_like=True)):
            return _in_order(_only(header, groups), order)
    return _unnamed(text, headers, order)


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


def _groups(
    names: list[str], markers: Mapping[str, str], sets: list[str], quaternion_like: bool = False
) -> Iterator[tuple[int, ...]]:
    """Yield each set of four columns whose names differ in one marker only, in the set's order."""
    found: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, name in enumerate(names):
        parts = [part for word in words(name) for part in _unfuse(word)]
        if quaternion_like and not any(map(_QUATERNION_LIKE.fullmatch, parts)):
            continue
        for position, part in enumerate(parts):
            if part in markers:
                rest = (*parts[:position], "*", *parts[position + 1 :])
                found[rest][markers[part]].append(index)
    for columns in found.values():
        for wanted in sets:
            if set(columns) == set(wanted) and all(len(each) == 1 for each in columns.values()):
                yield tuple(columns[marker][0] for marker in wanted)


def _unfuse(word: str) -> list[str]:
    match = _FUSED.fullmatch(word)
    return [part for part in match.groups() if part] if match else [word]


def _flag(columns: Columns, indices: Sequence[int]) -> str:
    return f"--columns {shlex.join(map(columns.name, indices))}"


def _only(header: Header, groups: list[tuple[int, ...]], layout: str = "") -> Columns:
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


def _as_chosen(text: TextFile, headers: list[Header], chosen: Sequence[str]) -> Columns:
    candidates = [_plain_header(text, headers)]
    if not all(name.isdecimal() for name in chosen):
        candidates += headers
    problems = []
    for header in candidates:
        try:
            indices = tuple(column_index(name, header.names) for name in chosen)
        except ValueError as error:
            problems.append(error)
            continue
        most = max(len(row.cells) for row in text.probe)
        if len(set(indices)) < 4 or max(indices) >= most:
            raise ValueError(
                f"--columns needs four different columns of the {most}, got {shlex.join(chosen)}"
            )
        return Columns(header, indices)
    raise problems[0]


def _plain_header(text: TextFile, headers: list[Header]) -> Header:
    """Return the row of names above the data, or an empty header if none is as wide as it."""
    first = next(filter(is_data, text.probe), None)
    for header in headers:
        if first and header.last_line < first.line and width(header.names) >= width(first.cells):
            return header
    return Header([], first.line - 1 if first else 0, [])


def _unnamed(text: TextFile, headers: list[Header], order: str | None) -> Columns:
    data = [row.cells for row in text.probe if is_data(row)]
    if not data:
        raise ValueError("found no row with four numbers: expected a table of quaternions")
    header, count = _plain_header(text, headers), width(data[0])
    if count == 12 and _is_rotation([text.plain_number(data[0][i]) for i in KITTI_ROTATION]):
        return Columns(header, KITTI_ROTATION, "KITTI")
    if header.names:
        raise ValueError(
            f"found no quaternion among the columns {', '.join(header.names):.600}: if four of "
            "them are one, name them with --columns X Y Z W"
        )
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
