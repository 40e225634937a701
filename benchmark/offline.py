"""What the library and the log reader cost."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from transforms3d.euler import quat2euler

from benchmark.report import Figure, Figures, time_ratio
from benchmark.rig import tumbling
from rot_bridge import EulerTracker

# ru_maxrss would include the memory of this process, from which the child was forked.
_LOG_AND_REPORT_PEAK = """
import sys
from rot_bridge.cli import main
if main(sys.argv[1:]) == 0:
    print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""

# What one would write instead of calling `log`.
_SCRIPT = """
import sys
import numpy, pandas
from scipy.spatial.transform import Rotation
table = pandas.read_csv(sys.argv[1])
angles = Rotation.from_quat(table[["qx", "qy", "qz", "qw"]].to_numpy(copy=True)).as_euler("xyz")
result = pandas.DataFrame(numpy.unwrap(angles, axis=0), table["time"], ["roll", "pitch", "yaw"])
result.to_csv(sys.argv[2])
"""


def _time_each(
    function: Callable[[Sequence[float]], object], items: Sequence[Sequence[float]]
) -> float:
    start = time.perf_counter()
    for item in items:
        function(item)
    return (time.perf_counter() - start) / len(items)


def tracker() -> Figures:
    """One update against one call of transforms3d, both on tuples of floats."""
    xyzw = [tuple(q) for q in tumbling()]
    wxyz = [(w, x, y, z) for x, y, z, w in xyzw]
    update = EulerTracker().update
    rounds = [(_time_each(update, xyzw), _time_each(quat2euler, wxyz)) for _ in range(101)]
    ours, theirs = map(median, zip(*rounds, strict=True))
    yield time_ratio("`EulerTracker.update` / `quat2euler`", ours, theirs, 0.5)


def _write_table(path: Path, rows: int) -> None:
    cells = [",".join(f"{value:.9f}" for value in q) for q in tumbling()]
    with path.open("w") as file:
        file.write("time,qx,qy,qz,qw\n")
        file.writelines(f"{i / 200},{cells[i % len(cells)]}\n" for i in range(rows))


def _run(script: str, *arguments: object) -> tuple[float, bytes]:
    """Return how long a script takes, its start included, and what it prints."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    start = time.perf_counter()
    # Outside the clone, so that ours too is the installed copy, which is compiled already.
    run = subprocess.run(command, cwd=os.sep, capture_output=True, check=True, timeout=600)
    return time.perf_counter() - start, run.stdout


def log() -> Figures:
    """``rot_bridge log`` on a table: against a script, and against itself on a longer one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        yield _log_against_script(path)
        yield from _log_growth(path)


def _log_against_script(path: Path) -> Figure:
    _write_table(path, 400_000)
    out = path.with_name("angles.csv")
    rounds = [
        (_run(_LOG_AND_REPORT_PEAK, "log", path, "-o", out)[0], _run(_SCRIPT, path, out)[0])
        for _ in range(5)
    ]
    ours, theirs = map(median, zip(*rounds, strict=True))
    name = "`log` on 400,000 rows / pandas, SciPy and `numpy.unwrap`"
    return Figure(name, ours / theirs, f"{ours:.2f} / {theirs:.2f} s", 1.3)


def _log_growth(path: Path) -> Figures:
    seconds, peak_mb = [], []
    for rows in (200_000, 2_000_000):
        _write_table(path, rows)
        elapsed, peak_kb = _run(_LOG_AND_REPORT_PEAK, "log", path, "-o", os.devnull)
        seconds.append(elapsed)
        peak_mb.append(int(peak_kb) * 1024 / 1e6)
    for name, (small, large), unit, target in (
        ("peak memory", peak_mb, "MB", 1.2),
        ("time", seconds, "s", None),
    ):
        detail = f"{large:.1f} / {small:.1f} {unit}"
        yield Figure(f"`log`, {name} at 2,000,000 rows / 200,000", large / small, detail, target)
