"""What ``rot_bridge log`` costs, against the scripts that one would write in its place."""

import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from benchmark.report import Figure, Figures, time_ratio
from benchmark.rig import imu_bytes, stamped, tumbling

_ROUNDS = 5
_RATE_HZ = 200

# ru_maxrss would include the memory of this process, from which the child was forked.
_REPORT = """
import time
print(time.process_time(), open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""

_LOG = """
import sys
from rot_bridge.cli import main
if status := main(["log", sys.argv[1], "-o", *sys.argv[2:]]):
    sys.exit(status)
"""

_TABLE_SCRIPT = """
import sys
import numpy, pandas
from scipy.spatial.transform import Rotation
table = pandas.read_csv(sys.argv[1])
angles = Rotation.from_quat(table[["qx", "qy", "qz", "qw"]].to_numpy(copy=True)).as_euler("xyz")
result = pandas.DataFrame(numpy.unwrap(angles, axis=0), table["time"], ["roll", "pitch", "yaw"])
result.to_csv(sys.argv[2])
"""

_BAG_SCRIPT = """
import pathlib, sys
import numpy
from rosbags.highlevel import AnyReader
from scipy.spatial.transform import Rotation
times, quaternions = [], []
with AnyReader([pathlib.Path(sys.argv[1])]) as bag:
    for connection, _, data in bag.messages():
        imu = bag.deserialize(data, connection.msgtype)
        stamp, q = imu.header.stamp, imu.orientation
        times.append(stamp.sec + stamp.nanosec / 1e9)
        quaternions.append((q.x, q.y, q.z, q.w))
angles = numpy.unwrap(Rotation.from_quat(quaternions).as_euler("xyz"), axis=0)
numpy.savetxt(sys.argv[2], numpy.column_stack([times, angles]), "%.9f", ",")
"""


class _Usage(NamedTuple):
    cpu_s: float
    peak_mb: float


def log() -> Figures:
    """On a table, and on a bag."""
    with TemporaryDirectory() as folder:
        table, bag = Path(folder, "log.csv"), Path(folder, "bag")
        _write_table(table, 400_000)
        name = "`log` on 400,000 rows / pandas, SciPy and `numpy.unwrap`"
        yield time_ratio(name, *_race(table, _TABLE_SCRIPT), 1.3)._replace(aim=1.0)
        _write_bag(bag, 200_000)
        name = "`log` on a bag of 200,000 `Imu` / rosbags, SciPy and `numpy.unwrap`"
        yield time_ratio(name, *_race(bag, _BAG_SCRIPT))._replace(aim=0.6)


def log_growth() -> Figures:
    """Against itself, on a table that is ten times as long."""
    runs = []
    with TemporaryDirectory() as folder:
        table = Path(folder, "log.csv")
        for rows in (200_000, 2_000_000):
            _write_table(table, rows)
            runs.append(_run(_LOG, table, Path(os.devnull)))
    cpu_s, peak_mb = zip(*runs, strict=True)
    for name, (small, large), unit, target in (
        ("peak memory", peak_mb, "MB", 1.2),
        ("CPU", cpu_s, "s", None),
    ):
        detail = f"{large:.1f} / {small:.1f} {unit}"
        yield Figure(f"`log`, {name} at 2,000,000 rows / 200,000", large / small, detail, target)


def log_topics() -> Figures:
    """Against itself, on a bag that has ten times as many topics."""
    cpu_s = []
    with TemporaryDirectory() as folder:
        for count in (200, 20):
            bag, topics = Path(folder, f"bag{count}"), [f"/imu{each}" for each in range(count)]
            _write_bag(bag, 1000, topics)
            flags = (f"--topic={topic}" for topic in topics)
            cpu_s.append([_run(_LOG, bag, Path(os.devnull), *flags).cpu_s])
    yield time_ratio("`log`, CPU for 200 topics / 20", cpu_s[0], cpu_s[1])._replace(aim=10)


def _write_table(path: Path, rows: int) -> None:
    cells = [",".join(f"{value:.9f}" for value in q) for q in tumbling()]
    with path.open("w") as file:
        file.write("time,qx,qy,qz,qw\n")
        file.writelines(f"{i / _RATE_HZ},{cells[i % len(cells)]}\n" for i in range(rows))


def _write_bag(path: Path, count: int, topics: Sequence[str] = ("/imu/data",)) -> None:
    messages, types = list(map(imu_bytes, tumbling())), get_typestore(Stores.LATEST)
    with Writer(path, version=9, storage_plugin=StoragePlugin.MCAP) as bag:
        connections = [
            bag.add_connection(t, "sensor_msgs/msg/Imu", typestore=types) for t in topics
        ]
        for index in range(count):
            stamp_ns = (1 + index) * 10**9 // _RATE_HZ
            data = stamped(messages[index % len(messages)], stamp_ns)
            for connection in connections:
                bag.write(connection, stamp_ns, data)


def _race(source: Path, script: str) -> tuple[list[float], list[float]]:
    """Return the CPU times of ``log`` and of a script, their starts included, in each round.

    The two run at once on one core. So they take turns every few milliseconds, and whatever slows
    the machine slows both.
    """
    ours_s, theirs_s = [], []
    with ThreadPoolExecutor() as pool:
        for _ in range(_ROUNDS):
            ours = pool.submit(_run, _LOG, source, source.with_name("ours.csv"))
            theirs = pool.submit(_run, script, source, source.with_name("theirs.csv"))
            ours_s.append(ours.result().cpu_s)
            theirs_s.append(theirs.result().cpu_s)
    return ours_s, theirs_s


def _run(script: str, source: Path, output: Path, *flags: str) -> _Usage:
    """Run a script on the first core."""
    core = min(os.sched_getaffinity(0))
    script = f"import os; os.sched_setaffinity(0, [{core}])\n{script}{_REPORT}"
    command = [sys.executable, "-c", script, str(source), str(output), *flags]
    # Outside the clone, so that ours too is the installed copy, which is compiled already.
    run = subprocess.run(command, cwd=os.sep, capture_output=True, check=True, timeout=1200)
    cpu_s, peak_kb = map(float, run.stdout.split())
    return _Usage(cpu_s, peak_kb * 1024 / 1e6)
