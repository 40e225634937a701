"""The made-up motions of the sample tables, and tables that are made from them."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

SAMPLES = Path(__file__).parent / "samples" / "tables"
A = pytest.approx(np.linspace((10, 20, 150), (14, 16, 198), 5), abs=1e-3)
B = pytest.approx(np.linspace((5, 12, 130), (5, 12, 170), 5), abs=1e-3)
SHANK = pytest.approx(np.linspace((-5, 3, -40), (-5, 3, -44), 5), abs=1e-3)
A_CELLS = [line.partition(",")[2] for line in (SAMPLES / "slow.csv").read_text().split()[1:]]
B_CELLS = [
    line.split(",", 2)[2] for line in (SAMPLES / "two_sensors_by_id.csv").read_text().split()[2::2]
]
TENTHS = pytest.approx([0, 0.1, 0.2, 0.3, 0.4], abs=1e-6)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True)), ""])


def elapsed(run):
    return [float(time) - float(run.times[0]) for time in run.times]


def yaws(*values):
    return pytest.approx(np.outer(values, [0, 0, 1]), abs=1e-3)


def suggestions(refusal, flag):
    """Each whole suggestion that starts with this flag, as the words of a command line."""
    found = re.findall(rf"{flag}(?: .*?)?(?= or | if |[,;] |\n|$)", refusal)
    assert found, refusal
    return [shlex.split(each) for each in found]
