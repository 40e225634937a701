"""Tables in which an id column says which sensor or frame each row is of."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from math import dist
from typing import NamedTuple

from rot_bridge.logs.recording import Selection
from rot_bridge.logs.table.columns.header import Columns, words
from rot_bridge.logs.table.text.cells import Table, cell_at, count_numbers
from rot_bridge.logs.table.timing.times import Times
from rot_bridge.settings.spelling import suggest

MOST_IDS = 64

_THING = "sensor|imu|device|tracker|body|segment|joint|bone|node|marker|tag|robot|vehicle|object"
_LABEL = "id|name|index|idx|no|nr|num|number|serial|address|mac"
# By the words of a column's name, surest first. The last kind may as well count rows.
_KINDS = {
    "child": re.compile(r"(.* )?child( frame)?( id)?"),
    "frame": re.compile(r"(.* )?frame( id)?"),
    "sensor": re.compile(rf"{_THING}|topic|(.* )?({_THING}) ?({_LABEL})"),
    "maybe": re.compile(rf"(.* )?({_LABEL}|label|source|instance|channel)"),
}


def plain_id(cell: str) -> str:
    """Return the id in a cell. A frame is the same with or without a leading slash."""
    return cell.strip().lstrip("/")


def id_at(cells: list[str], index: int) -> str:
    """Return a row's id."""
    return plain_id(cells[index]) if index < len(cells) else ""


@dataclass
class Sensors:
    """Which rows to read."""

    wanted: dict[int, str] = field(default_factory=dict)
    """The id that a row must have in each of these columns."""
    watched: dict[int, str] = field(default_factory=dict)
    """Columns in which another id may yet come, each with the flag that picks one."""

    def picks(self, cells: list[str]) -> bool:
        """Say whether a row is to be read."""
        return all(id_at(cells, index) == name for index, name in self.wanted.items())


class _IdColumn(NamedTuple):
    place: int
    kind: str
    ids: list[str]


def find_sensors(
    table: Table, columns: Columns, time: Times | None, selection: Selection
) -> Sensors:
    """Apply the flags that pick rows. Raises ValueError if several sensors are still mixed."""
    rows = [row.cells for row in columns.header.rows_below(table) if not row.comment]
    rows = [cells for cells in rows if columns.values(table, cells)]
    found = list(_id_columns(columns, rows))
    frames = [column for column in found if column.kind in ("child", "frame")]
    children = [column for column in frames if column.kind == "child"]
    by_name = columns.is_named_after(selection.sensor or "")
    sensors = Sensors()
    for flag, name, among in (
        ("--only-frame", selection.settings.only_frame, children or frames),
        ("--child-frame", selection.child_frame, children),
        ("--sensor", None if by_name else selection.sensor, found),
    ):
        if name:
            sensors.wanted[_choose(table, columns, among, flag, plain_id(name))] = plain_id(name)

    rows = list(filter(sensors.picks, rows))
    poses = [columns.values(table, cells) for cells in rows]
    stamps = [cell_at(cells, time.index) if time else "" for cells in rows]
    for index, kind, _ in found:
        flag = "--child-frame" if kind == "child" else "--sensor"
        flag = "--only-frame" if kind == "frame" and not children else flag
        ids = [id_at(cells, index) for cells in rows]
        if _is_mixed(kind, ids, stamps, poses):
            # --sensor cannot both name the columns and pick the rows.
            flag = f"{columns.as_flag()} {flag}" if by_name and flag == "--sensor" else flag
            choices = [f"{flag} {shlex.quote(name)}" for name in dict.fromkeys(ids) if name]
            raise ValueError(
                f"the rows are of {len(set(ids))} {'frames' if 'frame' in flag else 'sensors'}, by "
                f"the column {columns.name(index)}: choose one with {' or '.join(choices)}"
            )
        if kind not in ("", "maybe") and index not in sensors.wanted and len(set(ids)) <= MOST_IDS:
            sensors.watched[index] = flag
    return sensors


def _id_columns(columns: Columns, rows: list[list[str]]) -> Iterator[_IdColumn]:
    """Yield the columns that could hold ids, likeliest first."""
    names = [words(name) for name in columns.header.names]
    kinds = {}
    for index in range(max(len(names), len(rows[0]) if rows else 0)):
        name = " ".join(names[index]) if index < len(names) else ""
        kinds[index] = next((kind for kind, form in _KINDS.items() if form.fullmatch(name)), "")
    ours, order = columns.shared_words, [*_KINDS, ""]
    # Of several transforms on a row, only ours matters.
    nearness = {i: len(ours.intersection(name)) for i, name in enumerate(names)}
    taken = set()
    for index in sorted(kinds, key=lambda i: (order.index(kinds[i]), -nearness.get(i, 0))):
        kind = kinds[index]
        if index in columns.indices or (kind in ("child", "frame") and kind in taken):
            continue
        if not kind and rows and re.fullmatch(r"-?\d*[.,]\d+\S*", cell_at(rows[0], index)):
            continue  # A measurement.
        ids = list(dict.fromkeys(id_at(cells, index) for cells in rows))
        if kind == "frame" and "header" not in names[index] and count_numbers(ids):
            continue  # The frames of a film.
        if kind or 1 < len(ids) <= min(MOST_IDS, len(rows) / 2):
            taken.add(kind)
            yield _IdColumn(index, kind, ids)


def _choose(table: Table, columns: Columns, among: list[_IdColumn], flag: str, name: str) -> int:
    """Return the column to look for this id in."""
    for column in among:
        if name in column.ids:
            return column.place
    likely = [column for column in among if column.kind]
    if not likely:
        raise ValueError(
            f"{flag} {name!r} picks nothing: no column holds it as an id, and the orientation is "
            f"in {columns}; omit the flag"
        )
    best = max(likely, key=lambda column: (column.kind != "maybe", len(column.ids) > 1))
    if table.is_all_probed:
        raise ValueError(explain_absence(columns.name(best.place), name, best.ids))
    return best.place


def explain_absence(column: str, name: str, ids: list[str]) -> str:
    """Say that no row has an id, and which there are."""
    ids = [*filter(None, ids)][:MOST_IDS]
    cure = suggest(name, ids) if ids else "it is empty wherever there is a sample, so omit the flag"
    return f"no row has {name!r} in the column {column}: {cure}"


def _is_mixed(kind: str, ids: list[str], stamps: list[str], poses: list[list[float]]) -> bool:
    """The less a column's name says, the more its rows must show."""
    count = len(set(ids) - {""})
    if not 1 < count <= MOST_IDS:
        return False
    take_turns = len(list(groupby(filter(None, ids)))) > count
    timed = [(stamp, name) for stamp, name in zip(stamps, ids, strict=True) if stamp]
    share_times = len(set(timed)) > 1.2 * len({stamp for stamp, _ in timed})
    if kind not in ("", "maybe"):
        return take_turns or share_times
    if not take_turns:  # One sensor after the other, or one trial after the other.
        return bool(kind) and share_times and len(set(timed)) == len(timed) >= 2 * count
    return (bool(kind) or share_times) and _is_sawtooth(ids, poses)


def _is_sawtooth(ids: list[str], poses: list[list[float]]) -> bool:
    """Say whether the rows of one id are much closer to each other than to their neighbours."""
    last: dict[str, list[float]] = {}
    within = []
    for name, pose in zip(ids, poses, strict=True):
        if name in last:
            within.append(dist(last[name], pose))
        last[name] = pose
    across = [dist(*pair) for pair in pairwise(poses)]
    return sorted(within)[len(within) // 2] < 0.5 * sorted(across)[len(across) // 2]
