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


@pytest.fixture
def both_ways(monkeypatch):
    """Check that the two ways agree. Give the run, and how many rows even it took one by one."""
    monkeypatch.setattr(lines, "PROBE_ROWS", 10)
    monkeypatch.setattr(lines, "_BLOCK_LENGTH", 100)
    by_row, entry = [], rows.RowReader._entry
    monkeypatch.setattr(rows.RowReader, "_entry", lambda *row: by_row.append(1) or entry(*row))
    conversion, seen = Conversion.rows, []

    def keep_entries(self, entries):
        entries = list(entries)
        seen.append(list(map(repr, entries)))  # As text, since NaN differs from itself.
        return conversion(self, entries)

    monkeypatch.setattr(Conversion, "rows", keep_entries)

    def both_ways(*arguments):
        at_once, rows_alone = log(*arguments), len(by_row)
        monkeypatch.setattr(text, "_as_grid", lambda *_: None)
        assert log(*arguments) == at_once
        assert seen[0] == seen[1]
        return at_once, rows_alone

    return both_ways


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
def test_at_once_or_row_by_row(tmp_path, both_ways, header, cells, flags, delimiter):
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
    run, rows_alone = both_ways(path, *flags.split())
    assert rows_alone < 400
    assert len(run.rows) > 200


TIME_FORMS = [
    ("n", "{i}", ""),
    ("n", "{i}", "--rate-hz 29.97"),
    ("time", "{i}.{digits}", "--time-unit s"),
    ("time", "17000{i:05}.{digits:0>9}", ""),
    ("time_us", "{i}{digits:0>9}", ""),
    ("time", "{i}", "--time-unit 1/60"),
    ("stamp.sec,stamp.nanosec", "{i},{digits}", ""),
]
ODD_CELLS = ["", " ", "nan", "-inf", "-1", "1e-3", "+2", "007", "1_0", "x", "Sum", "/a", " a", "c"]


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_at_once_or_row_by_row(tmp_path, both_ways, seed):
    draw = random.Random(seed)
    time_names, time_form, flags = draw.choice(TIME_FORMS)
    extras = [("orientation_covariance0", "0.01"), ("note", "ok"), ("sensor", "{id}")]
    columns = [(time_names, time_form), ("x,y,z,w", "{q}"), *draw.sample(extras, draw.randrange(4))]
    draw.shuffle(columns)
    header, form = (",".join(parts) for parts in zip(*columns, strict=True))
    ids = draw.choice([["a"], ["a", "b", "/a"]]) if "sensor" in header else "a"
    body = []
    for i in range(300):
        digits, q = draw.randrange(10 ** draw.randint(1, 9)), draw.choice(A_CELLS)
        cells = form.format(i=i, digits=digits, q=q, id=ids[i % len(ids)]).split(",")
        if i > 10 and draw.random() < 0.1:
            place = draw.randrange(len(cells) + 1)
            cells[place : place + 1] = draw.sample(ODD_CELLS, draw.choice([0, 1, 1, 1, 2]))
        body.append(",".join(cells))
    content = "\n".join([header, *body, ""]).replace(",", draw.choice(",;\t "))
    (path := tmp_path / "a.csv").write_text(content)
    run, rows_alone = both_ways(path, *flags.split(), *["--sensor", "a"] * ("b" in ids))
    assert rows_alone < 200
    assert len(run.rows) > 100


def test_a_long_line_far_down_is_named(tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,z,w\n" + "0,0,0,1\n" * 9000 + "1," * 600_000)
    assert "line 9002 is over 1 MB" in log(path).err
