"""Formats other than bags and plain tables. The files in echo/ are from ROS 2's own writers."""

import gzip
import json
import math
import re
import struct
from importlib.util import find_spec

import numpy as np
import pytest

from test.logs.tables import (
    A_CELLS,
    B_CELLS,
    SAMPLES,
    SHANK,
    TENTHS,
    A,
    B,
    elapsed,
    suggestions,
    table,
)
from test.support.command import log
from test.support.data import recording, rpy

needs_yaml = pytest.mark.skipif(not find_spec("yaml"), reason="needs PyYAML")
needs_pyulog = pytest.mark.skipif(not find_spec("pyulog"), reason="needs pyulog")
XYZW = ["--field-order", "xyzw"]


def sample(name, *flags):
    return pytest.param(name, flags, id=name, marks=[needs_yaml] * name.endswith(".yaml"))


EACH_FORMAT = [
    sample("lines.jsonl"),
    sample("iso.csv"),
    sample("opensim.sto", "--sensor", "torso"),
    sample("unity_brackets.csv", *XYZW),
    sample("debug_print.txt", *XYZW),
    sample("echo/Imu.yaml"),
    sample("echo/Imu.csv"),
]


@pytest.mark.parametrize(("name", "flags"), EACH_FORMAT)
def test_each_format_however_it_is_saved(read, name, flags):
    text = (SAMPLES / name).read_text()
    clean = read(text, *flags)
    assert (clean.angles, "5 samples, 0 skipped" in clean.err) == (A, True)
    for saved in (
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        text.replace("\n", "\r\n"),
        text.replace("\n", "\r"),
        text.replace("\n", "\n\n"),
        text.rstrip(),
        gzip.compress(text.encode("utf-16")),
    ):
        assert read(saved, *flags).out == clean.out


@pytest.mark.parametrize(("name", "flags"), EACH_FORMAT)
def test_each_format_cut_anywhere_misleads_little(read, name, flags):
    text = (SAMPLES / name).read_text()
    whole = read(text, *flags).angles
    for length in range(text.rindex("0.097588"), min(len(text), text.rindex("0.097588") + 40)):
        angles = read(text[:length], *flags).angles
        assert len(angles) >= 4
        assert angles == pytest.approx(whole[: len(angles)], abs=1)


@pytest.mark.parametrize(
    ("name", "flags"), [sample(f"echo/{p.name}") for p in sorted(SAMPLES.glob("echo/*"))]
)
def test_what_echo_prints(read, name, flags):
    text = (
        "WARNING: topic [/a] does not appear to be published yet\n" + (SAMPLES / name).read_text()
    )
    if "TFMessage" in name:
        camera, flags = suggestions(read(text).refusal, "--child-frame")
        assert read(text, *camera).angles == B
    run = read(text, *flags)
    assert (run.angles, run.times[0], elapsed(run)) == (A, "12.000000000", TENTHS)
    assert "0 skipped" in run.err


@needs_yaml
def test_yaml_messages(read):
    text = (SAMPLES / "echo.yaml").read_text()
    run = read(text)
    assert (run.times, run.angles[0]) == (["12.500000000"], pytest.approx((10, 20, 150), abs=1e-3))
    lost = "A message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---\n"
    run = read(text + lost + text.replace("0.127679", ".nan") + text.replace("imu", "[") + text)
    assert (len(run.rows), "1, NaN" in run.err, "1, unreadable" in run.err) == (2, True, True)
    assert len(read(text.replace("---\n", "") * 3).rows) == 3


def test_echo_csv_keeps_to_the_flags_and_to_the_covariance(read):
    text = (SAMPLES / "echo" / "Imu.csv").read_text()
    assert read(text, "--columns", 4, 5, 6, 7, "--time-column", "1+2").out == read(text).out
    assert read(text.replace("odom", "")).angles == A
    assert len(read(text.replace("odom,-0.144878", "odom,n/a")).rows) == 4
    absent = re.sub(r"(?m)^((?:[^,]*,){7})0.0", r"\1-1.0", text)
    assert "orientation_covariance[0] is -1" in read(absent).refusal


@pytest.mark.parametrize(
    "top", ["---\n" + "key: 1\n" * 9 + "---\n", '{"a": 1}\n', "gains: (1, 2, 3, 4)\n"]
)
def test_a_table_with_another_format_on_top_is_a_table(read, top):
    assert read(top + (SAMPLES / "slow.csv").read_text()).angles == A


def test_json_with_arrays_other_events_and_bad_lines(read):
    lines = [f'{{"timestamp": 1.00000000{i}, "q": [{q}]}}' for i, q in enumerate(A_CELLS)]
    text = "\n".join([*lines[:2], '{"timestamp": 1, "event": "go"}', '{"q": [', *lines[2:]])
    assert "--field-order" in read(text).refusal
    run = read(text, *XYZW)
    assert (run.angles, run.times[1]) == (A, "1.000000001")
    assert "skipped 1, unreadable row (line 4)" in run.err
    assert read("[\n" + ",\n".join(lines) + "\n]", *XYZW).angles == A
    for indent in (2, None):
        nested = json.dumps([json.loads(line) for line in lines], indent=indent)
        assert "line" in read(nested).refusal


def test_opensim(read):
    text = (SAMPLES / "opensim.sto").read_text()
    torso, pelvis = suggestions(read(text).refusal, "--sensor")
    assert (torso[1], pelvis[1]) == ("torso_imu", "pelvis_imu")
    assert (read(text, *torso).angles, read(text, *pelvis).angles) == (A, SHANK)
    assert read(text, *torso).times[-1] == "0.04"
    assert "assumed" not in read(text, *torso).err


@pytest.mark.parametrize("name", ["unity_brackets.csv", "debug_print.txt"])
def test_the_order_in_brackets_is_asked_for(name):
    _, xyzw = suggestions(log(SAMPLES / name).refusal, "--field-order")
    assert log(SAMPLES / name, "--degrees", *xyzw).angles == A


def test_colons_and_decimal_commas(read):
    text = (SAMPLES / "unity_colons.txt").read_text()
    first, second = suggestions(read(text).refusal, "--columns")[:2]
    assert (read(text, *first).angles, read(text, *second).angles) == (A, SHANK)


@pytest.mark.parametrize(
    ("delimiter", "form", "between", "mark"),
    [
        (",", '"{}"', ",", "."),
        (",", "[{}]", " ", "."),
        (",", '"[{}]"', ", ", "."),
        ("\t", "{}", ",", "."),
        (";", "({})", ", ", ","),
        (" ", "({})", ";", ","),
    ],
)
def test_a_quaternion_in_one_cell(read, delimiter, form, between, mark):
    rows = [
        [f"0.{i}", "(1 2 3)", form.format(q.replace(",", between))] for i, q in enumerate(A_CELLS)
    ]
    rows.insert(2, ["0.1", "(1 2 3 4)", rows[0][2]])
    text = "".join(delimiter.join(row) + "\n" for row in [["time", "position", "rotation"], *rows])
    run = read(text.replace(".", mark), *XYZW)
    assert (run.angles, elapsed(run), "1 skipped" in run.err) == (A, TENTHS, True)


def test_prints_of_two_sensors_among_other_lines(read):
    text = "".join(
        f"[INFO] [17.{i}00000] [{name}]: rotation=({q})\n[WARN] battery: 3\n"
        for i, pair in enumerate(zip(A_CELLS, B_CELLS, strict=True))
        for name, q in zip("ab", pair, strict=True)
    )
    runs = [
        read(text, *XYZW, *flags) for flags in suggestions(read(text, *XYZW).refusal, "--sensor")
    ]
    assert ([run.angles for run in runs], elapsed(runs[0])) == ([A, B], TENTHS)


def test_gzip_that_is_cut_or_damaged(read):
    packed = gzip.compress(table("t,x,y,z,w", range(500), A_CELLS[:1] * 500).encode())
    run = read(packed[:-100])
    assert (300 < len(run.rows) < 500, "truncated" in run.err) == (True, True)
    assert "damaged" in read(packed[:-8] + bytes(8)).refusal


def ulog(**topics):
    def message(kind, body):
        return struct.pack("<Hc", len(body), kind) + body

    data = b"ULog\x01\x12\x35\x01" + bytes(8)
    for name in topics:
        data += message(b"F", f"{name}:uint64_t timestamp;float[4] q;".encode())
    streams = [(name, *each) for name in topics for each in enumerate(topics[name])]
    for key, (name, instance, rows) in enumerate(streams):
        data += message(b"A", struct.pack("<BH", instance, key) + name.encode())
        for step, cells in enumerate(rows):
            x, y, z, w = map(float, cells.split(","))
            data += message(b"D", struct.pack("<HQ4f", key, 10**6 + step * 10**5, w, x, y, z))
    return data


@needs_pyulog
def test_ulog(read):
    data = ulog(vehicle_attitude=[A_CELLS], estimator_attitude=[A_CELLS, B_CELLS])
    run = read(data)
    assert (run.angles, run.times[1]) == (A, "1.100000")
    assert "estimator_attitude, estimator_attitude:1" in run.err
    assert read(gzip.compress(data), "--topic", "estimator_attitude:1").angles == B
    assert "0.000 degrees RMS" in read(data, "--reference", "estimator_attitude").err
    assert "'vehicle_attitude'" in read(data, "--topic", "vehicle_att").refusal
    assert "Valid: q" in read(data, "--field", "p").refusal
    assert "omit --rate-hz" in read(data, "--rate-hz", 1).refusal
    assert "quaternion" in read(ulog()).refusal
    assert "whole" in read(data[:10]).refusal


@needs_pyulog
def test_a_real_ulog_agrees_with_pyulogs_own_table(tmp_path):
    from pyulog.ulog2csv import convert_ulog2csv

    path = recording("px4.ulg")
    convert_ulog2csv(str(path), "vehicle_attitude", str(tmp_path), ",", None, None)
    ours, theirs = log(path), log(next(tmp_path.iterdir()))
    assert (len(ours.rows), ours.times) == (1298, theirs.times)
    assert np.abs(ours.angles - theirs.angles).max() < 1e-6


@needs_pyulog
@pytest.mark.parametrize("lost", [1, 26, 28])
def test_a_truncated_ulog_draws_a_warning(read, lost):
    data = ulog(vehicle_attitude=[A_CELLS])
    whole, cut = read(data), read(data[:-lost])
    assert "warning" not in whole.err
    assert any("truncated" in each for each in cut.warnings)
    assert cut.rows == whole.rows[:4]


@needs_pyulog
def test_a_ulog_that_ends_in_a_whole_crash_dump_is_not_called_truncated(read):
    data = ulog(vehicle_attitude=[A_CELLS])
    start, body, dump = data[:16], data[16:-5], struct.pack("<HccQ5s", 14, b"L", b"0", 0, b"fault")
    flags = struct.pack("<Hc8xB7xQ16x", 40, b"B", 1, 16 + 43 + len(body))
    run = read(start + flags + body + dump)
    assert run.rows == read(data).rows[:4]
    assert "warning" not in run.err


@needs_pyulog
def test_a_ulog_tells_its_axes(read):
    run = read(ulog(vehicle_attitude=[A_CELLS]), "--output-frames", "enu_flu")
    assert run.angles == pytest.approx(A.expected * (1, -1, -1) + (0, 0, 90), abs=1e-3)


def printed_imu(form, yaw_per_s=0, up=9.8, frame="imu_link", lacks=None):
    """Five seconds of a level Imu, whose gyro reads the opposite of its turn."""
    text = ""
    for step in range(50):
        fields = {}
        for name, values in [
            ("orientation", rpy(yaw=30 + yaw_per_s * step / 10)),
            ("angular_velocity", (0.0, 0.0, -math.radians(yaw_per_s))),
            ("linear_acceleration", (0.0, 0.0, up)),
        ]:
            fields[name] = dict(zip("xyzw", values, strict=False))
            fields[f"{name}_covariance"] = [-1.0 if name == lacks else 0.5] + [0.0] * 8
        stamp = {"sec": 12 + step // 10, "nanosec": step % 10 * 10**8}
        if form == "csv":
            cells = stamp, [frame], *fields.values()
            parts = (each.values() if isinstance(each, dict) else each for each in cells)
            text += ",".join(str(value) for each in parts for value in each) + "\n"
        else:
            message = {"header": {"stamp": stamp, "frame_id": frame}, **fields}
            text += pytest.importorskip("yaml").dump(message, sort_keys=False) + "---\n"
    return text


@pytest.mark.parametrize("form", ["csv", "yaml"])
@pytest.mark.parametrize(
    ("fault", "witness", "field"),
    [
        ({"yaw_per_s": 40}, "gyro", "angular_velocity"),
        ({"up": -9.8}, "accelerometer", "linear_acceleration"),
    ],
)
def test_a_printed_imu_brings_its_witnesses_less_what_it_lacks(read, form, fault, witness, field):
    (warning,) = read(printed_imu(form, **fault)).warnings
    lacking = read(printed_imu(form, lacks=field, **fault))
    assert (witness in warning, lacking.warnings, len(lacking.rows)) == (True, [], 50)


@pytest.mark.parametrize("form", ["csv", "yaml"])
def test_a_printed_imu_may_lack_its_orientation_and_its_frame_tells_its_axes(read, form):
    assert "orientation_covariance" in read(printed_imu(form, lacks="orientation")).refusal
    run = read(printed_imu(form, up=-9.8, frame="imu_ned"), "--output-frames", "enu_flu")
    assert (run.angles[-1], run.warnings) == (pytest.approx((0, 0, 60), abs=1e-9), [])


def test_a_printed_pose_is_no_imu_so_its_frame_tells_nothing(read):
    text = (SAMPLES / "echo" / "Odometry.csv").read_text()
    in_ned, count = re.subn("(odom|base_link),", r"\1_ned,", text)
    assert (count >= 5, read(in_ned, "--output-frames", "enu_flu").angles) == (True, A)


@needs_pyulog
def test_a_ulog_whose_definitions_are_damaged_is_refused(read):
    data = ulog(vehicle_attitude=[A_CELLS]).replace(b"vehicle_at", b"vehicle_at;", 1)
    run = read(data)
    assert (run.status, "damaged" in run.err) == (1, True)
