"""Beyond its first rows, a table is read many rows at once. That must change nothing."""

import random

import pytest

from rot_bridge.logs.conversion import Conversion
from rot_bridge.logs.table import rows
from rot_bridge.logs.table.text import file as text
from rot_bridge.logs.table.text import lines
from test.logs.tables import A_CELLS
from test.support.command import log

FAULTS = [
    lambda line: "",
    lambda line: "# " + line,
    lambda line: "// " + line,
    lambda line: line.rpartition(",")[0],
    lambda line: line + ",7",
    lambda line: line + ",",
    lambda line: "," * line.count(","),
    lambda line: line.replace("-", "\N{MINUS SIGN}"),
    lambda line: line.replace(",0.", ",x", 1),
    lambda line: line.replace(",0.0", ",-1"),
    lambda line: line.replace(",a,", ",c,"),
    lambda line: line.replace(",a,", ',"a\n",'),
    *(
        lambda line, first=first: first + line[line.index(",") :]
        for first in ("", "Total", "nan", "1e99", "1e3", "1e-8", " 07 ", "1'000", "0.1234567891234")
    ),
]


@pytest.mark.parametrize("delimiter", ",; ")
@pytest.mark.parametrize(
    ("header", "cells", "flags"),
    [
        ("time,x,y,z,w", "{i}.25,{q}", ""),
        ("time,x,y,z,w", "{i}.{i}999999,{q}", "--time-unit s"),
        ("time,x,y,z,w", "{late}.{i}999999,{q}", "--time-unit s"),
        ("time_ms,x,y,z,w,n", "{i},{q},1", ""),
        ("time,x,y,z,w", "{half},{q}", "--time-unit 1/60"),
        ("n,x,y,z,w", "{i},{q}", ""),
        ("n,x,y,z,w", "{i},{q}", "--rate-hz 30"),
        ("stamp.sec,stamp.nanosec,x,y,z,w,orientation_covariance0", "{i},5,{q},0.0", ""),
        ("time,sensor,x,y,z,w", "{half},{id},{q}", "--sensor a"),
        ("time,sensor,x,y,z,w", "{i},a,{q}", ""),
    ],
)
def test_at_once_or_row_by_row(tmp_path, monkeypatch, header, cells, flags, delimiter):
    monkeypatch.setattr(lines, "PROBE_ROWS", 10)
    monkeypatch.setattr(lines, "_BLOCK_LENGTH", 100)
    body = [
        cells.format(i=i, half=i // 2, late=99_000_000 + i, id="ab"[i % 2], q=A_CELLS[i % 5])
        for i in range(600)
    ]
    places = random.Random(0).sample(range(20, 600, 2), 3 * len(FAULTS))
    for place, fault in zip(places, FAULTS * 3, strict=True):
        body[place] = fault(body[place])
    content = "\n".join(body).replace(",", delimiter)
    content = content.replace(".", ",") if delimiter == ";" else content
    (path := tmp_path / "a.csv").write_text(f"{header.replace(',', delimiter)}\n{content}", "utf-8")

    by_row, entry = [], rows.RowReader._entry
    monkeypatch.setattr(rows.RowReader, "_entry", lambda *row: by_row.append(1) or entry(*row))
    conversion, seen = Conversion.rows, []

    def keep_times(self, entries):
        seen.append([])
        return conversion(self, (seen[-1].append(each.receipt_ns) or each for each in entries))

    monkeypatch.setattr(Conversion, "rows", keep_times)
    at_once = log(path, *flags.split())
    assert len(by_row) < 400
    assert len(at_once.rows) > 200
    monkeypatch.setattr(text, "_as_grid", lambda *_: None)
    assert log(path, *flags.split()) == at_once
    assert seen[0] == seen[1]


def test_a_long_line_far_down_is_named(tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,z,w\n" + "0,0,0,1\n" * 9000 + "1," * 600_000)
    assert "line 9002 is over 1 MB" in log(path).err
