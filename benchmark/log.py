"""What ``rot_bridge log`` costs, against the scripts that one would write in its place."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from itertools import cycle
from math import sin, tau
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from geometry_msgs.msg import TransformStamped
from rclpy.serialization import serialize_message
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from tf2_msgs.msg import TFMessage

from benchmark import scripts
from benchmark.report import Figure, Figures, time_ratio
from benchmark.rig import STAMP, imu_bytes, stamped, tumbling
from rot_bridge import convert

_SHORT, _LONG = 2_000, 400_000
_ROUNDS = {_SHORT: 3, _LONG: 1}  # A long race evens itself out.
_RATE_HZ = 200
_MOST_MB = 60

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


class _Usage(NamedTuple):
    cpu_s: float
    peak_mb: float


class _Form(NamedTuple):
    """A way to write a table, and how each rival reads it."""

    header: str
    row: Callable[[float, Sequence[str]], str]
    pandas: str = "read_csv(sys.argv[1])"
    polars: str = "read_csv(sys.argv[1])"
    pandas_time: str = 'table["time"]'
    polars_time: str = 'table["time"]'
    at_most: float = 1.0
    motion: Callable[[], list[list[float]]] = tumbling


def _driving() -> list[list[float]]:
    """A vehicle that sways, and turns at 30 degrees a second."""
    angles = [(5 * sin(tau * n / 800), 5 * sin(tau * n / 1200), 0.15 * n) for n in range(2400)]
    quaternions: list[list[float]] = convert(angles, "rpy", "quaternion", degrees=True).tolist()
    return quaternions


def _date(seconds: float) -> str:
    return (datetime(2024, 5, 1) + timedelta(seconds=seconds)).isoformat(" ", "milliseconds")


_HEADER = "time,qx,qy,qz,qw\n"
_PLAIN = _Form(_HEADER, lambda time, q: f"{time},{','.join(q)}", at_most=0.6)
_FORMS = {
    "plain": _PLAIN,
    "plain, of a vehicle": _PLAIN._replace(motion=_driving),
    "with 30 columns": _Form(
        f"{_HEADER.strip()},{','.join(f'channel{n}' for n in range(25))}\n",
        lambda time, q: f"{time},{','.join(q)}{f',{q[0]:.7}' * 25}",
    ),
    "with every 100th row empty": _Form(
        _HEADER,
        lambda time, q: f"{time},{','.join(q) if time % 0.5 else ',,,'}",
        "read_csv(sys.argv[1]).dropna()",
        "read_csv(sys.argv[1]).drop_nulls()",
    ),
    "quoted": _Form(
        '"time","qx","qy","qz","qw"\n',
        lambda time, q: ",".join(f'"{cell}"' for cell in (time, *q)),
    ),
    "dates": _Form(
        _HEADER,
        lambda time, q: f"{_date(time)},{','.join(q)}",
        pandas_time='(pandas.to_datetime(table["time"]) - pandas.Timestamp(0)).dt.total_seconds()',
        polars_time='table["time"].str.to_datetime().dt.epoch("us") / 1e6',
    ),
    "JSON lines": _Form(
        "",
        lambda time, q: '{{"time": {}, "qx": {}, "qy": {}, "qz": {}, "qw": {}}}'.format(time, *q),
        "read_json(sys.argv[1], lines=True, convert_dates=False)",
        "read_ndjson(sys.argv[1])",
    ),
    "decimal commas": _Form(
        _HEADER.replace(",", ";"),
        lambda time, q: f"{time};{';'.join(q)}".replace(".", ","),
        'read_csv(sys.argv[1], sep=";", decimal=",")',
        'read_csv(sys.argv[1], separator=";", decimal_comma=True)',
    ),
}


def log() -> Figures:
    """On each form of table, against pandas and against polars, both with SciPy."""
    peaks_mb = []
    for rows in _ROUNDS:
        for name, form in _FORMS.items():
            with TemporaryDirectory() as folder:
                table = _write_table(Path(folder, "log.txt"), rows, form)
                with_pandas = scripts.PANDAS.format(read=form.pandas, time=form.pandas_time)
                with_polars = scripts.POLARS.format(read=form.polars, time=form.polars_time)
                (ours, pandas, polars), peak_mb = _race(table, rows, [with_pandas, with_polars])
            at_most = form.at_most if rows == _LONG else None
            title = f"`log`, {rows:,} rows, {name} / pandas"
            yield time_ratio(title, ours, pandas, at_most)._replace(aim=0.5)
            yield time_ratio("... / polars", ours, polars)
            peaks_mb.append(peak_mb)
    yield Figure("`log`, peak MB on any of these", max(peaks_mb), at_most=_MOST_MB)


def log_jobs() -> Figures:
    """On a bag, a pair and a TF frame, and with a plot."""
    for rows in _ROUNDS:
        with TemporaryDirectory() as folder:
            table = _write_table(Path(folder, "log.csv"), rows)
            reference = _write_table(
                Path(f"{table}.reference"), rows // 2 + 1, rate_hz=_RATE_HZ / 2
            )
            imu, tf = _write_imus(Path(folder, "imu"), rows), _write_tf(Path(folder, "tf"), rows)
            jobs = {
                "a bag of `Imu` / rosbags": (imu, scripts.BAG, []),
                "a TF frame / rosbags": (tf, scripts.TF, ["--tf-frame=base_link"]),
                "a pair / pandas": (table, scripts.PAIR, [f"--reference={reference}"]),
                "with a plot / pandas": (table, scripts.PLOT, [f"--plot={folder}/ours.png"]),
            }
            for name, (source, script, flags) in jobs.items():
                (ours, theirs), peak_mb = _race(source, rows, [script], *flags)
                figure = time_ratio(f"`log`, {rows:,} rows, {name}", ours, theirs)
                yield figure._replace(aim=0.5, detail=f"{figure.detail}; {peak_mb:.0f} MB")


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
            _write_imus(bag, 1000, topics)
            flags = (f"--topic={topic}" for topic in topics)
            cpu_s.append([_run(_LOG, bag, Path(os.devnull), *flags).cpu_s])
    yield time_ratio("`log`, CPU for 200 topics / 20", cpu_s[0], cpu_s[1])._replace(aim=10)


def _write_table(path: Path, rows: int, form: _Form = _PLAIN, rate_hz: float = _RATE_HZ) -> Path:
    cells = cycle([[f"{value:.9f}" for value in q] for q in form.motion()])
    with path.open("w") as file:
        file.write(form.header)
        file.writelines(form.row(i / rate_hz, next(cells)) + "\n" for i in range(rows))
    return path


def _stamps_ns(count: int) -> Iterable[int]:
    return ((1 + index) * 10**9 // _RATE_HZ for index in range(count))


def _write_imus(path: Path, count: int, topics: Sequence[str] = ("/imu/data",)) -> Path:
    messages = map(stamped, cycle(map(imu_bytes, tumbling())), _stamps_ns(count))
    return _write_bag(
        path, "sensor_msgs/msg/Imu", topics, zip(_stamps_ns(count), messages, strict=True)
    )


def _write_tf(path: Path, count: int) -> Path:
    """Odometry for each row, and a localiser's correction for every tenth."""

    def edge(parent: str, child: str, quaternion: Sequence[float]) -> bytes:
        each = TransformStamped(child_frame_id=child)
        each.header.frame_id, q = parent, each.transform.rotation
        q.x, q.y, q.z, q.w = quaternion
        return bytes(serialize_message(TFMessage(transforms=[each])))

    odometry = cycle(edge("odom", "base_link", q) for q in tumbling())
    correction = edge("map", "odom", [0.0, 0.0, 0.6, 0.8])
    messages = (
        (stamp_ns, data[:8] + STAMP.pack(*divmod(stamp_ns, 10**9)) + data[16:])
        for index, stamp_ns in enumerate(_stamps_ns(count))
        for data in [next(odometry), *([] if index % 10 else [correction])]
    )
    return _write_bag(path, "tf2_msgs/msg/TFMessage", ["/tf"], messages)


def _write_bag(
    path: Path, kind: str, topics: Sequence[str], messages: Iterable[tuple[int, bytes]]
) -> Path:
    types = get_typestore(Stores.LATEST)
    with Writer(path, version=9, storage_plugin=StoragePlugin.MCAP) as bag:
        connections = [bag.add_connection(topic, kind, typestore=types) for topic in topics]
        for time_ns, data in messages:
            for connection in connections:
                bag.write(connection, time_ns, data)
    return path


def _race(
    source: Path, rows: int, rivals: Sequence[str], *flags: str
) -> tuple[list[list[float]], float]:
    """Return the CPU times of ``log`` and of each rival in each round, and our peak memory.

    All run at once on one core, their starts included. So they take turns every few milliseconds,
    and whatever slows the machine slows them all.
    """

    def run(number: int, script: str) -> _Usage:
        return _run(script, source, source.with_name(f"{number}.csv"), *flags)

    with ThreadPoolExecutor() as pool:
        racers = [_LOG, *rivals]
        rounds = [list(pool.map(run, range(len(racers)), racers)) for _ in range(_ROUNDS[rows])]
    times_s = [[each.cpu_s for each in racer] for racer in zip(*rounds, strict=True)]
    return times_s, max(usages[0].peak_mb for usages in rounds)


def _run(script: str, source: Path, output: Path, *flags: str) -> _Usage:
    """Run a script on the first core."""
    core = min(os.sched_getaffinity(0))
    script = f"import os; os.sched_setaffinity(0, [{core}])\n{script}{_REPORT}"
    command = [sys.executable, "-c", script, str(source), str(output), *flags]
    # Outside the clone, so that ours too is the installed copy, which is compiled already.
    run = subprocess.run(command, cwd=os.sep, capture_output=True, check=True, timeout=1200)
    cpu_s, peak_kb = map(float, run.stdout.split())
    return _Usage(cpu_s, peak_kb * 1024 / 1e6)
