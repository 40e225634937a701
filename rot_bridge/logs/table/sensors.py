"""Tables in which an id column says which sensor or frame each row is of."""

import re
import shlex
from collections.abc import Iterable, Iterator
from itertools import compress, groupby, pairwise
from math import dist
from typing import NamedTuple

import numpy as np

from rot_bridge.advice import Advice, Adviser, Severity, suggest
from rot_bridge.logs.sources import Source
from rot_bridge.logs.table.cells import Batch, Table, cell_at, count_numbers
from rot_bridge.logs.table.header import Columns
from rot_bridge.rotation.labels import words
from rot_bridge.rotation.maths import Mask

_MOST_IDS = 64

_THING = "sensor|imu|device|tracker|body|segment|joint|bone|node|marker|tag|robot|vehicle|object"
_LABEL = "id|name|index|idx|no|nr|num|number|serial|address|mac"
# By the words of a column's name, surest first. The last kind may as well count rows.
_KINDS = {
    "child": re.compile(r"(.* )?child( frame)?( id)?"),
    "frame": re.compile(r"(.* )?frame( id)?"),
    "sensor": re.compile(rf"{_THING}|topic|(.* )?({_THING}) ?({_LABEL})"),
    "maybe": re.compile(rf"(.* )?({_LABEL}|label|source|instance|channel)"),
}


class _IdColumn(NamedTuple):
    place: int
    kind: str
    ids: list[str]


class Sensors:
    """Picks one sensor's rows, and refuses to mix several."""

    def __init__(
        self, table: Table, columns: Columns, time_index: int | None, source: Source
    ) -> None:
        self._columns, self._by_name = columns, columns.is_named_after(source.sensor)
        self.wanted: dict[int, str] = {}
        """The id that a row must have in each of these columns."""
        self._others: dict[int, dict[str, None]] = {}
        head = table.having(table.first.below(columns.header.last_line), columns.indices)
        found = list(_id_columns(columns, head))
        children = [column for column in found if column.kind == "child"]
        self._flags = {"child": "--child-frame"} | ({} if children else {"frame": "--only-frame"})
        frames = children or [column for column in found if column.kind == "frame"]
        for flag, name, among in (
            ("--only-frame", source.settings.only_frame, frames),
            ("--child-frame", source.child_frame, children),
            ("--sensor", None if self._by_name else source.sensor, found),
        ):
            if name:
                self.wanted[self._choose(table, among, flag, _plain(name))] = _plain(name)

        head = self.pick(head)
        stamps = head.column(time_index) if time_index is not None else [""] * len(head)
        poses = table.numbers(head, columns.indices)[0].tolist()
        self._watched: list[_IdColumn] = []
        for index, kind, _ in found:
            ids = _ids(head, index)
            if _is_mixed(kind, ids, stamps, poses):
                raise self._refusal(_IdColumn(index, kind, ids))
            if kind not in ("", "maybe") and index not in self.wanted and len({*ids}) <= _MOST_IDS:
                self._watched.append(_IdColumn(index, kind, []))

    def pick(self, batch: Batch) -> Batch:
        """Leave out other sensors' rows, which are no fault. One that lacks its id stays."""
        for index, name in self.wanted.items():
            ids, others = _ids(batch, index), self._others.setdefault(index, {})
            if len(others) < _MOST_IDS:
                others.update(dict.fromkeys(ids))
            batch = batch.where((np.array(ids, object) == name) | (batch.lengths <= index))
        return batch

    def watch(self, batch: Batch, usable: Mask, goes_back: Mask, adviser: Adviser) -> None:
        """Follow the ids of usable rows. One may give way to another, as a renamed frame does."""
        for column in self._watched:
            seen, ids = column.ids, _ids(batch, column.place)
            if {*ids} <= {*seen[-1:]}:
                continue
            for line, name, is_earlier in compress(
                zip(batch.lines, ids, goes_back, strict=True), usable
            ):
                if not name or seen[-1:] == [name] or len(seen) > _MOST_IDS:
                    continue
                seen.append(name)
                if seen.count(name) > 1 or (is_earlier and len(seen) > 1):
                    raise self._refusal(column)
                if len(seen) == 2:
                    where = f"{self._columns.name(column.place)} changes in line {line}"
                    text = f"{where}; to read one part alone, pass {self._choices(column)}"
                    severity = Severity.DOUBT if column.kind == "sensor" else Severity.NOTE
                    adviser.say(Advice("id", text, str(column.place), severity=severity))

    def explain_silence(self) -> str:
        for index, name in self.wanted.items():
            if (others := self._others.get(index)) and name not in others:
                return self._absence(index, name, others)
        return "it holds no samples"

    def _choose(self, table: Table, among: list[_IdColumn], flag: str, name: str) -> int:
        """Return the column to look for this id in."""
        for column in among:
            if name in column.ids:
                return column.place
        likely = [column for column in among if column.kind]
        if not likely:
            raise ValueError(
                f"{flag} {name!r} picks nothing: no column holds it as an id, and the orientation "
                f"is in {self._columns}; omit the flag"
            )
        best = max(likely, key=lambda column: (column.kind != "maybe", len(column.ids) > 1))
        if table.is_all_head:
            raise ValueError(self._absence(best.place, name, best.ids))
        return best.place

    def _absence(self, index: int, name: str, ids: Iterable[str]) -> str:
        ids = [*filter(None, ids)][:_MOST_IDS]
        cure = suggest(name, ids) if ids else "it is empty in each sample, so omit the flag"
        return f"no row has {name!r} in the column {self._columns.name(index)}: {cure}"

    def _choices(self, column: _IdColumn) -> str:
        flag = self._flags.get(column.kind, "--sensor")
        if self._by_name and flag == "--sensor":  # It cannot both name the columns and pick rows.
            flag = f"{self._columns.as_flag()} {flag}"
        names = filter(None, dict.fromkeys(column.ids))
        return " or ".join(f"{flag} {shlex.quote(name)}" for name in names)

    def _refusal(self, column: _IdColumn) -> ValueError:
        things = "frames" if column.kind in self._flags else "sensors"
        return ValueError(
            f"the rows are of {len(set(column.ids))} {things}, by the column "
            f"{self._columns.name(column.place)}: choose one with {self._choices(column)}"
        )


def _plain(cell: str) -> str:
    """A frame is the same with a leading slash, and a number with the .0 that pandas may add."""
    name = cell.strip().lstrip("/")
    return name[:-2] if name.endswith((".0", ",0")) and name[:-2].isdecimal() else name


def _ids(batch: Batch, index: int) -> list[str]:
    cells = batch.column(index)
    return list(map({cell: _plain(cell) for cell in set(cells)}.__getitem__, cells))


def _id_columns(columns: Columns, head: Batch) -> Iterator[_IdColumn]:
    """Yield the columns that could hold ids, likeliest first."""
    first = head[0] if head else []
    count = max(len(columns.header.names), len(first))
    names = [words(cell_at(columns.header.names, index)) for index in range(count)]
    kinds = [
        next((kind for kind, form in _KINDS.items() if form.fullmatch(name)), "")
        for name in map(" ".join, names)
    ]
    ours, order, taken = columns.shared_words, [*_KINDS, ""], set()
    # Of several transforms on a row, only ours matters.
    for index in sorted(
        range(count), key=lambda i: (order.index(kinds[i]), -len(ours & {*names[i]}))
    ):
        kind = kinds[index]
        if index in columns.indices or (kind in ("child", "frame") and kind in taken):
            continue
        if not kind and re.fullmatch(r"-?\d*[.,]\d+\S*", cell_at(first, index)):
            continue  # A measurement.
        ids = list(dict.fromkeys(_ids(head, index)))
        if kind == "frame" and "header" not in names[index] and count_numbers(ids):
            continue  # The frames of a film.
        if kind or 1 < len(ids) <= min(_MOST_IDS, len(head) / 2):
            taken.add(kind)
            yield _IdColumn(index, kind, ids)


def _is_mixed(kind: str, ids: list[str], stamps: list[str], poses: list[list[float]]) -> bool:
    """The less a column's name says, the more its rows must show."""
    count = len(set(ids) - {""})
    if not 1 < count <= _MOST_IDS:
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
