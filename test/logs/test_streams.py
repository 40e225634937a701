"""Several streams in one run, and recordings that come through a pipe."""

import csv
import io
import re
import shutil
import subprocess
from itertools import permutations

import numpy as np
import pytest

from test.logs.test_bags import COUNT, YAWS, each_format, storage_file, write_bag
from test.support.command import COMMAND, log
from test.support.data import ROOT, rpy
from test.support.process import TIME_LIMIT_S

STEPS = np.arange(90)


def by_stream(run):
    """Each stream's rows, as they would be written for it alone."""
    assert run.status == 0, run.err
    streams = {}
    for time, stream, *angles in list(csv.reader(io.StringIO(run.out)))[1:]:
        streams.setdefault(stream, []).append([time, *angles])
    return streams


def sensors(folder, **angles):
    """A table with a row each tenth of a second, and columns for each sensor's roll, pitch, yaw."""
    names = [f"{name}_q{part}" for name in angles for part in "xyzw"]
    columns = [[rpy(*each) for each in series] for series in angles.values()]
    with (folder / "sensors.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["time_s", *names])
        writer.writerows(np.column_stack([np.arange(len(columns[0])) / 10, *columns]).tolist())
    return folder / "sensors.csv"


@each_format
def test_each_stream_is_what_it_would_be_alone(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/imu", "/custom", "/tf"])
    picks = {
        "/imu": "--topic",
        "/custom": "--topic",
        "base_link": "--tf-frame",
        "wheel": "--tf-frame",
    }
    run = log(path, *(word for name, flag in picks.items() for word in (flag, name)))
    assert run.out.startswith("time_s,stream,sxyz_roll_x_rad,")
    assert by_stream(run) == {name: log(path, flag, name).rows for name, flag in picks.items()}
    assert run.times == sorted(run.times, key=float)
    for name in picks:
        assert f"[{name}] {COUNT} samples, 0 skipped" in run.err


def test_a_topic_of_tf_names_the_tree_and_is_no_stream(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu", "/a/tf", "/b/tf"])
    frame = ["--topic", "/a/tf", "--tf-frame", "base_link", "--degrees"]
    assert log(path, *frame).angles[:, 2] == pytest.approx(YAWS)
    assert list(by_stream(log(path, *frame, "--topic", "/imu"))) == ["/imu", "base_link"]
    two_robots = by_stream(log(path, *frame, "--topic", "/b/tf"))
    assert list(two_robots) == ["/a/tf base_link", "/b/tf base_link"]
    edge = by_stream(log(path, "--topic", "/a/tf", "--child-frame", "wheel", "--topic", "/imu"))
    assert list(edge) == ["/imu", "wheel"]
    assert "omit it" in log(path, "--topic", "/imu", "--child-frame", "wheel").refusal


def test_a_name_given_twice_is_one_stream(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu"])
    assert log(path, "--topic", "/imu", "--topic", "imu") == log(path)


def test_a_stream_that_fails_is_named_before_anything_is_written(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu", "/tf"])
    assert "[/imo] " in log(path, "--topic", "/imu", "--topic", "/imo").refusal
    assert "[base] " in log(path, "--topic", "/imu", "--tf-frame", "base").refusal


def test_streams_on_different_clocks_are_noticed_and_the_cure_works(tmp_path):
    both = [
        write_bag(tmp_path, "mcap", ["/imu", "/unstamped"]),
        "--topic=/imu",
        "--topic=/unstamped",
    ]
    cure = re.search(r"(--stamp \w+)", log(*both).err)[1]
    run = log(*both, *cure.split())
    assert run.times[::2] == run.times[1::2]
    assert "--stamp" not in run.err


def test_sensors_against_one_reference(tmp_path):
    pitches = {"hip": 0, "thigh": 10, "calf": 25}
    path = sensors(tmp_path, **{k: [(0, p, yaw) for yaw in STEPS] for k, p in pitches.items()})
    run = log(path, "--sensor", "thigh", "--sensor", "calf", "--reference", "hip", "--degrees")
    for name, rows in by_stream(run).items():
        assert np.array(rows, float)[:, 2] == pytest.approx(np.full(90, pitches[name]))
        assert re.search(rf"\[{name}\] .* {pitches[name]}.000 degrees RMS", run.err)
    assert len(run.rows) == 180


def test_the_automatic_sequence_suits_all_streams(tmp_path):
    path = sensors(tmp_path, still=[(70, 10, 40)] * 90, looping=[(0, 4 * p, 0) for p in STEPS])
    assert "chose sxyz" in log(path, "--sensor", "still", "--sequence", "auto").err
    run = log(path, "--sensor", "still", "--sensor", "looping", "--sequence", "auto", "--degrees")
    assert "chose sxyz" not in run.err
    ranges = np.ptp(np.array(by_stream(run)["looping"], float)[:, 1:], axis=0)
    assert sorted(ranges) == pytest.approx([0, 0, 356], abs=1e-6)


def test_no_name_becomes_a_formula_or_a_second_cell(tmp_path):
    names = {"=1+1": "'=1+1", "@a": "'@a", '+a,"b"': '\'+a,"b"', "a;-1": "a;'-1", "\t=a": "?=a"}
    path = write_bag(tmp_path, "mcap", names)
    assert list(by_stream(log(path, *(f"--topic={name}" for name in names)))) == [*names.values()]


def piped(data, *arguments):
    command = [*COMMAND, "log", *map(str, arguments)]
    options = {"cwd": ROOT, "timeout": TIME_LIMIT_S, "capture_output": True, "check": False}
    run = subprocess.run(
        command, **options, **{"input" if isinstance(data, bytes) else "stdin": data}
    )
    return run.stdout.decode(), run.stderr.decode()


@each_format
def test_a_bag_on_standard_input_is_known_by_its_first_bytes(tmp_path, kind):
    file = storage_file(write_bag(tmp_path, kind, ["/imu"]))
    out, err = piped(file.read_bytes(), "-")
    assert out == log(file).out
    assert err.startswith(f"stdin{file.suffix}: /imu")
    assert "warning" not in err


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_several_sensors_of_a_piped_table(tmp_path, name):
    path = sensors(tmp_path, thigh=[(1, 2, 3)] * 5, calf=[(4, 5, 6)] * 5)
    both = ["--sensor", "thigh", "--sensor", "calf"]
    out, err = piped(path.read_bytes(), name, *both)
    assert out == log(path, *both).out
    assert err.startswith("[thigh] stdin: ")


def test_standard_input_that_will_not_do(tmp_path):
    assert "empty" in piped(b"", "-")[1]
    path = sensors(tmp_path, thigh=[(1, 2, 3)] * 5)
    with path.open() as file:
        assert "input" in piped(file, "-", "-o", path)[1]


def test_a_compressed_bag_on_standard_input_is_refused_with_a_command_that_works(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu"], compressed="FILE")
    packed = storage_file(path).read_bytes()
    cure = re.search(r"through (zstd.*) first", piped(packed, "-")[1])[1]
    if not shutil.which("zstd"):
        pytest.skip("the zstd command is not installed")
    unpacked = subprocess.check_output(cure.split(), input=packed, timeout=TIME_LIMIT_S)
    assert piped(unpacked, "-")[0] == log(path).out


def test_the_way_from_one_stream_to_another_is_no_travel(tmp_path):
    poses = {"a": (0, 85, 0), "b": (20, 10, 30)}
    path = sensors(tmp_path, **{name: [pose] * 9 for name, pose in poses.items()})
    run = log(path, "--sensor", "a", "--sensor", "b", "--sequence", "auto")
    distances = re.findall(r"lock: (\S+)", run.err)

    def clearance(sequence):
        errors = [log(path, "--sensor", name, "--sequence", sequence).err for name in poses]
        return min(float(re.search(r"lock: (\S+)", each)[1]) for each in errors)

    best = max(clearance("s" + "".join(axes)) for axes in permutations("xyz"))
    assert min(map(float, distances)) == best
