"""A text file as a recording: its format, then its orientation, its sensor and its time."""

import re

from rot_bridge.advice import Adviser
from rot_bridge.logs.content import Content, Text
from rot_bridge.logs.recording import Recording, Report
from rot_bridge.logs.sources import Source
from rot_bridge.logs.table.cells import Table
from rot_bridge.logs.table.delimited import as_echo, packed_table, plain_table
from rot_bridge.logs.table.header import Columns, find_header
from rot_bridge.logs.table.orientation import find_columns
from rot_bridge.logs.table.records import json_table, printed_table, yaml_table
from rot_bridge.logs.table.rows import RowReader
from rot_bridge.logs.table.sensors import Sensors
from rot_bridge.logs.table.time_column import explain_no_time, find_time
from rot_bridge.rotation.representations import Representation, parse_representation

_JSON = re.compile(r'\s*((\[\s*)?\{\s*("|$)|"[^"]*"\s*:|[\]}],?\s*$)')
_YAML = re.compile(r"\s*(-\s|---|\w+:\s)")
_YAML_STRUCTURE = re.compile(r"\s*(---|\w+:|w: \S+)\s*$")
_TABLE_ROW = re.compile(r"[-+]?[\d.]+[,;\s]+[-+]?[\d.]")
_OPENSIM = re.compile(r'"?DataType\s*=\s*Quaternion\b', re.I)
# Seconds, nanoseconds and a frame. A small count other than 0 is an index, not nanoseconds.
_ECHO_CSV = re.compile(r'"?\d{1,10}"?([,;\t|]) ?"?(0|\d{4,9})"?\1 ?"?[^-+.\d\s]')


def read_table(content: Content, source: Source, report: Report, adviser: Adviser) -> Recording:
    """Open a table, and say how it is read. Raises ValueError if that is not certain."""
    settings, text = source.settings, Text(content)
    form = parse_representation(settings.input_representation)
    table, columns = _find_table(text, source, form)
    if columns.in_degrees and form.angular and not settings.input_degrees:
        raise ValueError(f"the columns {columns} are in degrees: pass --input-degrees")

    head = table.first.below(columns.header.last_line)
    time = find_time(table, columns, head, source, Adviser())
    sensors = Sensors(table, columns, time.place if time else None, source)
    own = sensors.pick(head)
    time = find_time(table, columns, own or head, source, adviser)
    if time and time.is_coin_toss and (source.is_paired or settings.rate_window_s):
        needs_it = "--reference" if source.is_paired else "--rate-window-s"
        raise ValueError(
            f"the times in {columns.name(time.place)} are whole numbers with no unit, and "
            f"{needs_it} depends on it: pass --time-unit "
            f"{time.assumed_unit} if that is it, or else s, ms, us, ns or the seconds in a tick"
        )
    reader = RowReader(table, columns, time, sensors, source, adviser)

    orientation = f"{'x, y, z, w' if form.name == 'quaternion' else form} from {columns}"
    if columns.layout == "KITTI":
        orientation = "a 3x4 pose matrix on each row"
    for index, wanted in sensors.wanted.items():
        orientation += f", where {columns.name(index)} is {wanted}"
    if reader.rate_hz:
        clock = f"time from 0, at {reader.rate_hz:g} Hz (as given)"
    else:
        clock = time.description if time else explain_no_time(table, columns)
    name, unit = source.path.name, time.assumed_unit if time else ""
    report(f"{name}: {columns.layout or 'a'} table, {table.description}; {orientation}; {clock}")
    return Recording(
        name,
        reader.entries(),
        "line",
        bool(time or reader.rate_hz),
        content.progress,
        sensors.explain_silence,
        layout=columns.layout,
        time_caption=unit and f"the file's unit is assumed to be {unit}",
    )


def _find_table(text: Text, source: Source, form: Representation) -> tuple[Table, Columns]:
    """Brackets and labels are taken apart only if the cells show no orientation as they are."""
    least = min(4, form.size)
    table = _by_format(text, source, least)
    try:
        columns = find_columns(table, source, form)
        is_plain, refusal = len(table.readable(columns.indices)) > 0, None
    except ValueError as error:
        is_plain, refusal = False, error
    is_settled = is_plain or table.names or table.layout
    if not is_settled and (other := printed_table(text, least) or packed_table(text, least)):
        return other, find_columns(other, source, form)
    if refusal:
        raise refusal
    return table, columns


def _by_format(text: Text, source: Source, least: int) -> Table:
    if text.mostly_match(_JSON):
        return json_table(text, least)
    is_yaml = text.mostly_match(_YAML) and any(map(_YAML_STRUCTURE.match, text.filled_head))
    if is_yaml and not any(map(_TABLE_ROW.match, text.filled_head)):  # A table may start with YAML.
        return yaml_table(text, least)
    if any(map(_OPENSIM.match, text.head)) and (table := packed_table(text, 4, "wxyz")):
        table.layout = "OpenSim"
        return table
    table = plain_table(text, least)
    may_be_echo = not source.columns and source.field_order != "wxyz"
    if may_be_echo and text.mostly_match(_ECHO_CSV) and not find_header(table).names:
        return as_echo(table)
    return table
