"""Which columns hold the orientation. An uncertain order is refused, with the flags that read it.

No advice may give wrong angles.
"""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import product, takewhile

import numpy as np

from rot_bridge.logs.sources import Source
from rot_bridge.logs.table.cells import Batch, Table, cell_at, count_numbers, width
from rot_bridge.logs.table.header import CHOICES_SHOWN, Columns, Header, column_index, find_header
from rot_bridge.logs.table.records import MOST_FIELDS
from rot_bridge.rotation import labels
from rot_bridge.rotation.labels import Group, words
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.matrix import is_rotation
from rot_bridge.rotation.representations import MOST_RADIANS, Representation
from rot_bridge.rotation.shapes import POSE_ROTATION

PX4_TOPICS = "/fmu/"  # Columns under it have w first and NED axes, as in PX4's logs.
_MOST_QUATERNIONS = 1000
_COUNTS = {3: "three", 4: "four", 9: "nine"}
_PX4_NAMES = ["q[1]", "q[2]", "q[3]", "q[0]"]
_TUM_NAMES = ["timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"]
_XIMU_NAMES = ["Packet number", "Element 1", "Element 2", "Element 3", "Element 4"]
_ROWS_TRIED, _COLUMNS_TRIED = 20, 200

_RATE = "|".join(sorted(labels.RATE_WORDS))
# Matched against the words of a name. An initial is enough only beside a word such as euler.
_RPY = [
    re.compile(rf"(?!.*\b({_RATE})\b).*\b({name}|eul(er)? {initial})\b")
    for name, initial in (("roll", "r"), ("pitch", "p"), ("yaw|heading", "[yh]"))
]
_ANGLES = {"rpy": _RPY, "rotation_vector": [re.compile(rf"(.* )?r ?{axis}\b") for axis in "xyz"]}


def find_columns(table: Table, source: Source, form: Representation) -> Columns:
    """Find the orientation, given the user's flags. Raises ValueError if that is not certain."""
    if not table.head:
        raise ValueError("the file is empty: expected a table of quaternions")
    if table.head[0].cells[0] == "FMT":
        raise ValueError(
            "expected one kind of row, got an ArduPilot log with many: export a single message "
            "type as CSV, as `mavlogdump.py --format csv --types` does"
        )
    if table.is_all_head and not any(count_numbers(row.cells) for row in table.head):
        raise ValueError("no samples: the file has a header or text, but no row with four numbers")

    chosen = source.columns
    columns = _as_chosen(table, chosen) if chosen else _as_named(table, source, form)
    names, count = len(columns.header.names), usual_width(table, columns.header)
    if names and count and (names < count or (table.spaced and names != count)):
        if not (chosen and all(map(str.isdecimal, chosen))):
            raise ValueError(
                f"the header has {names} names but the rows have {count} values: "
                "mend the header, or give --columns X Y Z W as numbers from 1"
            )
        padded = columns.header.names + [""] * (count - names)
        columns = columns._replace(header=columns.header._replace(names=padded))
    return columns._replace(layout=table.layout or columns.layout or _layout(columns))


def usual_width(table: Table, header: Header) -> int:
    widths = Counter(width(row.cells) for row in table.data if row.line > header.last_line)
    return max(widths, key=widths.__getitem__, default=0)


def _layout(columns: Columns) -> str:
    names = [name.lower() for name in columns.header.names]
    if [cell_at(names, index) for index in columns.indices] == _PX4_NAMES and "timestamp" in names:
        return "PX4"
    return "TUM" if names == _TUM_NAMES else ""


def _as_chosen(table: Table, chosen: Sequence[str]) -> Columns:
    def indices(header: Header) -> Group:
        return tuple(column_index(name, header.names) for name in chosen)

    def fits(header: Header) -> bool:
        """Numbers show that a header is in its place, if it gives them a quaternion's names."""
        with suppress(ValueError):
            group = indices(header)
            if not all(map(str.isdecimal, chosen)):
                return True
            names = [cell_at(header.names, index) for index in group]
            return labels.lettered_groups(names) == [(0, 1, 2, 3)]
        return False

    header = find_header(table, fits)
    group, most = indices(header), max(len(row.cells) for row in table.head)
    if len(set(group)) < len(chosen) or max(group) >= most:
        raise ValueError(
            f"--columns needs {_COUNTS[len(chosen)]} different columns of the {most}, "
            f"got {shlex.join(chosen)}"
        )
    return Columns(header, group)


def _as_named(table: Table, source: Source, form: Representation) -> Columns:
    def groups(header: Header) -> list[Group]:
        if form.name == "quaternion":
            return _quaternions(table, header, source.field_order)
        angles = form.sequence.labels if form.sequence else ()
        return labels.angle_groups(header.names, angles) if "roll" in angles else []

    header = find_header(table, groups)
    if found := groups(header):
        return _only([Columns(header, group) for group in found], source.sensor)
    widths = [width(row.cells) for row in table.data]
    if form.name != "quaternion":
        if not header.names and {*widths} == {form.size}:
            return Columns(header, tuple(range(form.size)))
        among = f" among {', '.join(header.names):.600}" if header.names else ", counting from 1"
        raise ValueError(f"name the {_COUNTS[form.size]} columns of {form} with --columns{among}")
    if widths[:1] == [12] and any(map(is_rotation, table.readable(POSE_ROTATION)[:1].tolist())):
        return Columns(header, POSE_ROTATION, "KITTI")
    if widths[:1] == [len(_TUM_NAMES)] and source.layout == "TUM" and not header.names:
        return Columns(header._replace(names=_TUM_NAMES), (4, 5, 6, 7))
    if widths[:1] == [4] and not header.names:
        return Columns(header, _in_order(header, [(0, 1, 2, 3)], source.field_order)[0])
    raise ValueError(_explain_no_quaternion(table, header))


def _quaternions(table: Table, header: Header, order: str | None) -> list[Group]:
    """Return x, y, z and w of each, by the surest kind of name that the header has."""
    names = header.names

    def within_limit(groups: list[Group]) -> list[Group]:
        if len(groups) > _MOST_QUATERNIONS:
            raise ValueError(
                f"there are {len(groups):,} quaternions side by side, and at most "
                f"{_MOST_QUATERNIONS:,} are told apart by name: give one as --columns X Y Z W, "
                "counting from 1"
            )
        return groups

    def has_norm_1(group: Group) -> bool:
        errors = _norm_errors(table.readable(group))
        return bool(np.sum(errors < 0.01) > len(errors) / 2)

    def is_plausible(group: Group) -> bool:
        """x, y, z and w may be a position and a velocity, unless they stand together."""
        is_adjacent = max(group) - min(group) == 3
        return labels.suggests_quaternion(names[group[0]]) or is_adjacent or has_norm_1(group)

    if groups := list(filter(is_plausible, within_limit(labels.lettered_groups(names)))):
        return groups
    lower = [name.lower() for name in names]
    if order is None and {"timestamp", *_PX4_NAMES} <= {*lower}:
        return [tuple(map(lower.index, _PX4_NAMES))]
    if groups := within_limit(labels.numbered_groups(names)):
        return _in_order(header, groups, order)
    return list(filter(has_norm_1, within_limit(labels.suffixed_groups(names))))


def _norm_errors(values: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(np.fmin(1, abs(np.linalg.norm(values, axis=1) - 1)))


def _in_order(header: Header, groups: list[Group], order: str | None) -> list[Group]:
    if order is None and not all(PX4_TOPICS in cell_at(header.names, g[0]) for g in groups):
        names = " and of ".join(str(Columns(header, group)) for group in groups[:CHOICES_SHOWN])
        cure = "pass --field-order wxyz or --field-order xyzw, or name them with --columns X Y Z W"
        if header.names[:5] == _XIMU_NAMES:
            cure = (
                "an x-IMU has these names, and logs the inverse: pass --field-order wxyz --invert"
            )
        raise ValueError(
            f"the order of the columns {names} is not certain, since nothing says which is w: "
            + cure
        )
    return [tuple(group[(order or "wxyz").index(c)] for c in "xyzw") for group in groups]


def _only(choices: list[Columns], sensor: str | None) -> Columns:
    if len(choices) == 1:
        return choices[0]  # Any --sensor is left to pick rows.
    named = [choice for choice in choices if choice.is_named_after(sensor)]
    exact = [choice for choice in named if words(_sensor_name(choice)) == words(sensor or "")]
    if len(exact or named) == 1:
        return (exact or named)[0]
    choices = named or choices
    names = list(map(_sensor_name, choices))
    cure = " or ".join(map(Columns.as_flag, choices[:CHOICES_SHOWN]))
    if all(names) and len(set(map(words, names))) == len(names):
        flags = " or ".join(f"--sensor {shlex.quote(name)}" for name in names[:CHOICES_SHOWN])
        cure = flags + (f"; or with {cure}" if len(names) < 4 else "")
    kind = "quaternions" if len(choices[0].indices) == 4 else "sets of angles"
    none = f", and none is named after {sensor!r}" if sensor and not named else ""
    more = ", and so on" if len(names) > CHOICES_SHOWN else ""
    raise ValueError(f"there are {len(choices)} {kind}{none}: choose one with {cure}{more}")


def _sensor_name(columns: Columns) -> str:
    """Return what the names start with, as thigh for thigh_qx; or else the words they share."""
    names = [columns.header.names[index] for index in columns.indices]
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    start = re.sub(r"([\W_]+q)?[\W_]*$", "", names[0][: min(200, len(list(alike)))])
    shared = columns.shared_words
    if shared and set(words(start)) == shared:
        return start
    return "_".join(word for word in words(names[0]) if word in shared)


def _explain_no_quaternion(table: Table, header: Header) -> str:
    if any(row.cells[:2] == ["At", "time"] for row in table.head):
        return (
            "this is what tf2_echo prints, which is no table: watch the frame with rot_bridge echo "
            "--tf-frame FRAME, or record /tf and /tf_static and read the bag with --tf-frame FRAME"
        )
    if len(table.names or ()) == MOST_FIELDS:
        return f"found no quaternion in the {table.description}: put it first, or drop long arrays"
    rows = [row.cells for row in table.data[:: len(table.data) // _ROWS_TRIED + 1]]
    count = width(rows[0]) if rows else 0
    values = table.numbers(
        Batch.of_rows(range(len(rows)), rows), range(min(count, _COLUMNS_TRIED) or 1)
    )[0]
    if known := _as_matrix(header, values) or _as_angles(table) or _as_long_table(table):
        return known
    if not rows:
        return "found no row with four numbers: expected a table of quaternions"
    cause = f"found no quaternion among the columns {', '.join(header.names):.600}"
    if not header.names:
        cause = f"the table has no header, so the order of its {count} columns is not certain"
    # Where four columns side by side have norm 1, and no overlapping four fit as well.
    fours = (values[:, start : start + 4] for start in range(values.shape[1] - 3))
    errors = [np.sort(_norm_errors(four))[len(rows) // 2] for four in fours]
    starts = [
        i
        for i, error in enumerate(errors)
        if error < 1e-3 and sum(e <= 2 * error for e in errors[max(0, i - 3) : i + 4]) == 1
    ]
    if not starts:
        return f"{cause}: if four of them are one, give them as --columns X Y Z W, from 1"
    last = " or ".join(f"--columns {i + 1} {i + 2} {i + 3} {i + 4}" for i in starts)
    first = " or ".join(f"--columns {i + 2} {i + 3} {i + 4} {i + 1}" for i in starts)
    if table.head[0].cells[0].startswith("stk.v"):
        w_first = any("ScalarFirst" in row.cells[0] for row in table.head)
        flags = f"{first if w_first else last} --time-column 1 --time-unit s"
        return f"this is an STK attitude file, whose columns have no names: pass {flags}"
    cure = f"pass {last} if w is last, or {first} if it is first"
    if count == 8 and starts == [4] and not header.names:
        cure += f"; a TUM trajectory is {last} --time-column 1"
    return f"{cause}; by their norm of 1, {cure}"


def _as_matrix(header: Header, values: Array) -> str:
    """Look for a 3x3 rotation, alone or as the corner of a matrix that is four wide."""
    rows, count = values.shape
    for start, step in product(range(count), (3, 4)):
        block = tuple(start + step * row + column for row in range(3) for column in range(3))
        if block[-1] >= count or sum(map(is_rotation, values[:, block].tolist())) <= rows / 2:
            continue
        by_row, by_column = (
            f"--input-representation matrix {Columns(header, order).as_flag()}"
            for order in (block, block[0::3] + block[1::3] + block[2::3])
        )
        # The digits of Mat[2][1] or r21 are its row and column. A single number does not say.
        digits = [re.sub(r"\D", "", cell_at(header.names, block[i]))[-2:] for i in (1, 3)]
        cure = f"{by_row} if it is written row by row, or {by_column} if column by column"
        if sorted(digits) in (["01", "10"], ["12", "21"]):
            cure = by_row if digits[0] < digits[1] else by_column
        return f"found no quaternion, but nine columns form a rotation matrix: pass {cure}"
    return ""


def _as_angles(table: Table) -> str:
    def flags(form: str, angles: Columns) -> str:
        is_large = (abs(table.readable(angles.indices)) > MOST_RADIANS).any()
        unit = " --input-degrees" if angles.in_degrees or is_large else ""
        return f"--input-representation {form} {angles.as_flag()}{unit}"

    header = find_header(table, _angle_like)
    form, groups = _angle_like(header) or ("rpy", [])
    choices = [Columns(header, group) for group in groups[:CHOICES_SHOWN]]
    cause = f"found no quaternion among the columns {', '.join(header.names):.600}; "
    cause += f"{' and '.join(map(str, choices))} look like angles"
    if not choices:
        threes = [r for r in table.head if width(r.cells) == 3 == count_numbers(r.cells, 3)]
        if len(threes) <= len(table.head) / 2:
            return ""
        choices = [Columns(header, (0, 1, 2))]
        cause = "found no row with four numbers; if these three are roll, pitch and yaw"
    cure = " or ".join(flags(form, angles) for angles in choices)
    if "--input-degrees" not in cure:
        cure += ", with --input-degrees if they are not radians"
    if form == "rotation_vector":
        cure += "; if they are Euler angles, give their sequence in place of rotation_vector"
    return f"{cause}: pass {cure}"


def _angle_like(header: Header) -> tuple[str, list[Group]] | None:
    """Return a representation that these names suggest, and its columns for each sensor."""
    if groups := labels.angle_groups(header.names, ("roll", "pitch", "yaw")):
        return "rpy", groups
    names = [" ".join(words(name)) for name in header.names]
    for form, patterns in _ANGLES.items():
        found = [[i for i, name in enumerate(names) if angle.match(name)] for angle in patterns]
        if all(found) and found[0] != found[1]:
            return form, [tuple(min(among, key=lambda i: len(names[i])) for among in found)]
    return None


def _as_long_table(table: Table) -> str:
    """A plot's export may hold one value on each row, with the name of its series beside it."""
    rows = [row.cells for row in table.head if count_numbers(row.cells)]
    for index in range(min(len(table.head[-1].cells), 8)):
        names = {cell_at(cells, index) for cells in rows}
        ends = {words(name)[-1:]: name for name in sorted(names)}
        if ("x",) in ends and (("y",) in ends or len(names) == 1):
            return (
                f"each row holds one value of a series, such as {ends['x',]!r}, and not a whole "
                "orientation: give the recording that this was exported from, or pivot the table "
                "so that x, y, z and w have a column each"
            )
    return ""
