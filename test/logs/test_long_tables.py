"""Tables far longer than the part that is looked at first, and input past the stated limits."""

import gzip
import json
import random
import re
import subprocess
import sys
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest

from test.logs.tables import A_CELLS, A, table
from test.support.data import ROOT

ROWS = 7000
READ, SKIPPED, LEFT_OUT, UNTIMED = range(4)
# Each changes the cells n, time_s, x, y, z, w and note of one row.
FAULTS = [
    (LEFT_OUT, lambda cells: []),
    (LEFT_OUT, lambda cells: [""] * 7),
    (LEFT_OUT, lambda cells: ["Mean", *cells[1:]]),
    (LEFT_OUT, lambda cells: [cells[0], "Total", *cells[2:]]),
    (LEFT_OUT, lambda cells: ["#", *cells[1:]]),
    (LEFT_OUT, lambda cells: ["//", *cells[1:]]),
    (SKIPPED, lambda cells: cells[:4]),
    (SKIPPED, lambda cells: [*cells[:2], *cells[3:6], "7"]),
    (SKIPPED, lambda cells: [*cells[:2], "7", *cells[2:]]),
    *(
        (SKIPPED, lambda cells, odd=odd: [*cells[:3], odd, *cells[4:]])
        for odd in ("x", "", "nan", "true", "null", "[1]", "1 2")
    ),
    *((UNTIMED, lambda cells, odd=odd: [cells[0], odd, *cells[2:]]) for odd in ("", "nan", "1e99")),
    (READ, lambda cells: [cell.replace("-", "\N{MINUS SIGN}") for cell in cells]),
    (READ, lambda cells: [cells[0], f" 0{cells[1]} ", *cells[2:]]),
    (READ, lambda cells: [*cells[:3], f"+{cells[3]}", *cells[4:]]),
    (READ, lambda cells: [*cells[:6], '"two\nlines"']),
    (READ, lambda cells: [*cells, ""]),
]
FORMS = {
    "commas": ",".join,
    "tabs": "\t".join,
    "decimal commas": lambda cells: ";".join(cells).replace(".", ","),
    "quoted": lambda cells: ", ".join(c if c[:1] in '"#/' else f'"{c}"' for c in cells),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_a_faulty_row_costs_only_itself_wherever_it_is(read, form, seed):
    draw = random.Random(seed)
    rows = [[str(i), f"{i}.25", *A_CELLS[i % 5].split(","), "ok"] for i in range(ROWS)]
    fates = [READ] * ROWS
    for fate, fault in draw.sample(FAULTS, [len(FAULTS), 8, 2][seed]):
        place = draw.choice([i for i in range(5, ROWS) if rows[i][-1:] == ["ok"] and not fates[i]])
        rows[place], fates[place] = fault(rows[place]), fate
    header = ["n", "time_s", *"xyzw", "note"]
    run = read("".join(FORMS[form](cells) + "\n" for cells in [header, *rows]))
    kept = [i for i, fate in enumerate(fates) if fate in (READ, UNTIMED)]
    assert run.times == [f"{i}.25" if fates[i] == READ else "" for i in kept]
    assert np.abs(run.angles - A.expected[np.array(kept) % 5]).max() < 1e-3
    assert f"{len(kept)} samples, {fates.count(SKIPPED)} skipped" in run.err


def test_lines_are_counted_through_cells_of_several(read):
    cells = A_CELLS[:1] * ROWS + ["0,0,0,"]
    run = read(table("note,x,y,z,w", ['"a\nb\nc"'] * len(cells), cells))
    assert (len(run.rows), f"(line {3 * ROWS + 2})" in run.err) == (ROWS, True)


START = datetime(2024, 3, 5, 23, 59, 1)
UNIX = 1709683141
TIME_FORMS = {
    "seconds": ("time_s", lambda ms: f"{ms / 1000:g}", 0),
    "exponents": ("time_s", lambda ms: f"{ms / 1000:.6e}", 0),
    "from below 0": ("time_s", lambda ms: f"{ms / 1000 - 100:.3f}", -100),
    "milliseconds": ("time_ms", str, 0),
    "nanoseconds": ("time", lambda ms: f"{UNIX * 1000 + ms}000007", UNIX + Decimal("7e-9")),
    "stamp": ("stamp.sec,stamp.nanosec", lambda ms: f"{ms // 1000},{ms % 1000 * 10**6}", 0),
    "dates": ("time", lambda ms: (START + timedelta(milliseconds=ms)).isoformat(), UNIX),
    "midnight": ("time", lambda ms: str((START + timedelta(milliseconds=ms)).time()), 86341),
}


@pytest.mark.parametrize("form", TIME_FORMS)
def test_times_are_exact_in_the_rows_and_in_the_stream(read, form):
    names, write, start = TIME_FORMS[form]
    counts = range(0, 25 * ROWS, 25)
    cells = A_CELLS[:1] * (ROWS - 1) + ["0,0,0,0"]
    text = table(f"{names},x,y,z,w", map(write, counts), cells)
    run, seconds = read(text), [start + Decimal(ms) / 1000 for ms in counts[:-1]]
    assert list(map(Decimal, run.times)) == seconds
    assert f"(line {ROWS + 1})" in run.err
    assert list(map(Decimal, read(text, "--max-rate-hz", 10).times)) == seconds[::4]


def test_a_long_line_far_down_is_named(read):
    assert re.search(
        "line 9002 .*1 MB", read("x,y,z,w\n" + "0,0,0,1\n" * 9000 + "1," * 600_000).err
    )


def run_alone(path, *flags):
    """Return the status, standard error, and the peak memory in MB of a process of its own."""
    script = (
        "import sys; from rot_bridge.cli import main; status = main(sys.argv[1:]); "
        "print(open('/proc/self/status').read()); sys.exit(status)"
    )
    command = [sys.executable, "-c", script, "log", path, "-o", "/dev/null", *flags]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    return run.returncode, run.stderr, int(re.search(r"VmHWM:\s*(\d+)", run.stdout)[1]) / 1024


def nested_aliases():
    levels = (f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 16))
    return "---\na0: &a0 []\n" + "".join(levels)


def gzipped_ulog():
    return gzip.compress(b"ULog\x01\x12\x35\x01" + bytes(8)) + gzip.compress(bytes(10**7)) * 500


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (nested_aliases, "alias"),
        (lambda: "---\na:\n  " + "- " * 200_000 + "\n", "100 levels"),
        (lambda: "q: (0, 0, 0, 1) " + "a=1 " * 10_000 + "\n", "2,000 labels"),
        (lambda: json.dumps({"k" * 900_000: [0] * 5000}) + "\n", "500 characters"),
        (gzipped_ulog, "250 MB"),
    ],
    ids=["aliases", "nesting", "labels", "key", "ULog"],
)
def test_input_past_a_limit_is_refused_in_little_memory(tmp_path, make, limit):
    content = make()
    (path := tmp_path / "a").write_bytes(content.encode() if isinstance(content, str) else content)
    status, err, memory = run_alone(path)
    assert (status, limit in err, "Traceback" in err) == (1, True, False)
    assert memory < 1000


def test_json_lines_of_laser_scans_take_no_more_memory_as_they_go_on(tmp_path):
    scan = {"q": {"x": 0, "y": 0, "z": 0, "w": 1}, "ranges": [1.234567] * 1080}
    peaks = []
    for count in (400, 2000):
        (path := tmp_path / "a.jsonl").write_text((json.dumps(scan) + "\n") * count)
        status, err, memory = run_alone(path)
        assert (status, f"{count} samples, 0 skipped" in err) == (0, True)
        peaks.append(memory)
    assert peaks[1] < peaks[0] + 5
