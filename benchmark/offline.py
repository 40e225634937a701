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


def log() -> Figures:
    """``rot_bridge log`` on a table, and on one ten times as long."""
    cells = [",".join(f"{value:.9f}" for value in q) for q in tumbling()]
    seconds, peak_mb = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        for rows in (200_000, 2_000_000):
            with path.open("w") as file:
                file.write("time,qx,qy,qz,qw\n")
                file.writelines(f"{i / 200},{cells[i % len(cells)]}\n" for i in range(rows))
            command = [
                sys.executable,
                "-c",
                _LOG_AND_REPORT_PEAK,
                "log",
                str(path),
                "-o",
                os.devnull,
            ]
            start = time.perf_counter()
            run = subprocess.run(command, capture_output=True, check=True, timeout=600)
            seconds.append(time.perf_counter() - start)
            peak_mb.append(int(run.stdout) * 1024 / 1e6)
    for name, (small, large), unit, target in (
        ("peak memory", peak_mb, "MB", 1.2),
        ("time", seconds, "s", None),
    ):
        detail = f"{large:.1f} / {small:.1f} {unit}"
        yield Figure(f"`log`, {name} at 2,000,000 rows / 200,000", large / small, detail, target)
