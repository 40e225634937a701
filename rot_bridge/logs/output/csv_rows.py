"""The table of angles. With several streams, a column says whose each row is."""

import re
import sys
from collections import deque
from collections.abc import Iterator
from math import nan

import numpy as np
import orjson

from rot_bridge.advice import printable
from rot_bridge.logs.output.files import silence
from rot_bridge.logs.stretches import Rows
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.rates import rates_and_stddev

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


def lines(rows: Rows, label: str, with_rates: bool) -> list[str]:
    """Write every digit. Finding the shortest ones is slow in Python, and quick in orjson."""
    numbers = rows.angles
    if with_rates:
        rates = [rates_and_stddev(each)[0] or (nan, nan, nan) for each in rows.records]
        numbers = np.hstack([numbers, rates])
    text = orjson.dumps(np.ascontiguousarray(numbers), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    cells = (text.replace("null", "") if with_rates else text)[2:-2].split("],[")
    between = f",{_text_cell(label)}," if label else ","
    return list(map(between.join, zip(rows.times, cells, strict=True)))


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
