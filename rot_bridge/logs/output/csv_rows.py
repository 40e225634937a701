"""The table of angles. With several streams, a column says whose each row is."""

import re
import sys
from collections import deque
from collections.abc import Iterator

import numpy as np
import orjson

from rot_bridge.advice import printable
from rot_bridge.logs.output.files import silence
from rot_bridge.logs.rows import Rows
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

SIGNATURE = rb"\A(time_s|row),(stream,)?([sr][xyz]{3}_[a-z]+_[xyz]_(deg|rad)(_per_s)?,?){3,6}\r?\n"
"""Matches the header of any table of ours, as long as nobody has added a column."""

# A spreadsheet may split cells at semicolons, and then pays no heed to our quotes.
_FORMULA_START = re.compile(r'(^|;)(?=[ "]*[-+=@])')


def header(settings: Settings, has_time: bool, several: bool, with_rates: bool) -> str:
    """Name the sequence, each axis and the unit."""
    sequence = SEQUENCES[settings.sequence]
    pairs = zip(sequence.labels, sequence.name[1:], strict=True)
    angles = [f"{sequence.name}_{label}_{axis}_{settings.unit}" for label, axis in pairs]
    rates = [f"{each}_per_s" for each in angles] if with_rates else []
    stream = ["stream"] if several else []
    return ",".join(["time_s" if has_time else "row", *stream, *angles, *rates]) + "\n"


def text(rows: Rows, label: str) -> str:
    """Write every digit. Finding the shortest ones is slow in Python, and quick in orjson."""
    numbers = np.hstack([rows.angles, rows.rates])
    cells = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY).decode()[2:-2]
    cells = cells.replace("null", "") if rows.rates.size else cells
    start = f"%s,{_text_cell(label).replace('%', '%%')}," if label else "%s,"
    template: str = start + cells.replace("],[", f"\n{start}") + "\n"
    return template % tuple(rows.times.tolist())


def print_table(text: Iterator[str], to_the_end: bool) -> None:
    """Write to standard output. If its reader leaves, as ``head`` does, raise or go on unheard."""
    try:
        sys.stdout.writelines(text)
        sys.stdout.flush()
    except BrokenPipeError:
        if not to_the_end:
            raise
        silence(sys.stdout)
        deque(text, maxlen=0)


def _text_cell(name: str) -> str:
    """Return a name as one cell, which no spreadsheet takes for a formula."""
    name = _FORMULA_START.sub(r"\1'", printable(name))
    return '"' + name.replace('"', '""') + '"' if "," in name or '"' in name else name
