"""Files of other makes, orders and sizes, and folders that disagree with themselves."""

import gzip
import re
import shutil
import sqlite3
import struct
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from test.logs.test_bags import (
    COUNT,
    YAWS,
    rosbag1,
    rosbag2,
    storage_file,
    typesys,
    write_bag,
    yaws,
)
from test.support.command import log
from test.support.data import recording, rpy
from test.support.memory import forget_peak_memory, peak_memory_kb

SAMPLES = Path(__file__).with_name("samples") / "bags"
A = np.linspace([10, 20, 150], [14, 16, 198], 5)


def change(database, *statements):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def assert_whole(run):
    assert run.angles[:, 2] == pytest.approx(YAWS)
    assert "warning" not in run.err


@pytest.mark.parametrize(
    ("name", "angles"),
    [("ros1.mcap", np.outer(range(5), [0, 0, np.degrees(0.1)])), ("zstd_messages.db3", A)],
)
def test_a_whole_file_of_another_make_is_read(name, angles):
    run = log(SAMPLES / name, "--degrees")
    assert run.angles == pytest.approx(angles)
    assert "warning" not in run.err


@pytest.mark.parametrize("kind", ["sqlite3", "mcap"])
@pytest.mark.parametrize(
    ("old", "new"),
    [("serialization_format: cdr", "serialization_format: ''"), ("version: 9", "version: 99")],
)
def test_the_files_count_and_not_what_the_metadata_says_of_them(tmp_path, kind, old, new):
    metadata = write_bag(tmp_path, kind, ["/imu"]) / "metadata.yaml"
    assert old in metadata.read_text()
    metadata.write_text(metadata.read_text().replace(old, new))
    assert_whole(log(metadata.parent, "--degrees"))


def test_a_qos_value_that_differs_from_the_metadata(tmp_path):
    path = write_bag(tmp_path, "sqlite3", ["/imu"])
    times = ("deadline", "lifespan", "liveliness_lease_duration")
    profile = "history: 1, depth: 7, reliability: 1, durability: 2, liveliness: 1, "
    profile += "".join(f"{name}: {{sec: 0, nsec: 0}}, " for name in times)
    profile += "avoid_ros_namespace_conventions: false"
    change(storage_file(path), f"UPDATE topics SET offered_qos_profiles = '[{{{profile}}}]'")
    assert_whole(log(path, "--degrees"))


def test_a_real_bag_with_one_qos_value_changed(tmp_path):
    original = recording("rov_db3")
    shutil.copyfile(original / "imu_recording.db3", tmp_path / "imu_recording.db3")
    metadata = (original / "metadata.yaml").read_text()
    (tmp_path / "metadata.yaml").write_text(metadata.replace("depth: 0", "depth: 10"))
    run = log(tmp_path)
    assert (len(run.rows), run.out) == (1041, log(original).out)
    assert "damaged" not in run.err


def test_a_definition_that_the_recorder_could_not_find_is_no_damage(tmp_path):
    path = write_bag(tmp_path, "sqlite3", ["/imu"])
    unknown = "SET encoding = 'unknown', encoded_message_definition = ''"
    change(storage_file(path), f"UPDATE message_definitions {unknown}")
    assert_whole(log(path, "--degrees"))


@pytest.mark.parametrize("kind", ["sqlite3", "mcap"])
@pytest.mark.parametrize("mode", ["FILE", "MESSAGE"])
def test_what_rosbag2_compressed_needs_no_metadata(tmp_path, kind, mode):
    path = write_bag(tmp_path, kind, ["/imu"], compressed=mode)
    assert_whole(log(path, "--degrees"))
    (path / "metadata.yaml").unlink()
    assert_whole(log(path, "--degrees"))


def test_a_compressed_file_that_was_cut_short(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu"], compressed="FILE")
    file = storage_file(path)
    file.write_bytes(file.read_bytes()[:-50])
    run = log(path, "--degrees")
    assert "truncated" in run.err
    assert run.angles[:, 2] == pytest.approx(YAWS[: len(run.rows)])


def test_a_split_bag_is_read_in_order_and_a_missing_part_is_named(tmp_path):
    path = write_bag(tmp_path, "sqlite3", ["/imu"])
    for name, others in (("run_9.db3", "id > 100"), ("run_10.db3", "id <= 100")):
        change(shutil.copy(path / "run.db3", path / name), f"DELETE FROM messages WHERE {others}")
    (path / "metadata.yaml").write_text(
        "rosbag2_bagfile_information: {relative_file_paths: [run_9.db3, run/run_10.db3]}"
    )
    assert_whole(log(path, "--degrees"))
    (path / "run_9.db3").unlink()
    assert "lacks run_9.db3" in log(path).err
    assert len(yaws(path)) == COUNT - 100


@pytest.mark.parametrize(
    "names",
    [
        ("run_9", "run_10"),
        ("rosbag2_2026_05_01-23_59_00_9", "rosbag2_2026_05_01-23_59_00_10"),
        ("9_rosbag2_2026_05_01-23_59_00", "10_rosbag2_2026_05_02-00_00_00"),
        ("0_run_2_2026_10_25-02_59_00", "1_run_2_2026_10_25-02_00_00"),  # Summer time has ended.
    ],
)
def test_the_parts_that_a_killed_recorder_left_are_read_in_order(tmp_path, names):
    whole, folder = storage_file(write_bag(tmp_path, "sqlite3", ["/imu"])), tmp_path / "killed"
    folder.mkdir()
    for name, others in zip(names, ("id > 100", "id <= 100"), strict=True):
        change(shutil.copy(whole, folder / f"{name}.db3"), f"DELETE FROM messages WHERE {others}")
    run = log(folder, "--degrees")
    assert_whole(run)
    assert f"reading {names[0]}.db3, {names[1]}.db3" in run.err


@pytest.mark.parametrize("other", ["1_walk_2026_05_01-10_01_00", "0_run_2026_05_02-10_00_00"])
def test_the_parts_of_two_recordings_are_not_joined(tmp_path, other):
    for name in ("0_run_2026_05_01-10_00_00", other):
        (tmp_path / f"{name}.mcap").touch()
    assert "several bags" in log(tmp_path).refusal


def test_an_empty_bag_is_not_called_damaged(tmp_path):
    with rosbag2.Writer(tmp_path / "empty", version=9):
        pass
    run = log(tmp_path / "empty")
    assert "no messages" in run.refusal
    assert "damaged" not in run.err


def record(opcode, *parts):
    return struct.pack("<BQ", opcode, sum(map(len, parts))) + b"".join(parts)


def texts(*words):
    return b"".join(struct.pack("<I", len(word)) + word for word in words)


CHANNEL = record(4, b"\1\0\1\0", texts(b"/q", b"cdr", b""))


def mcap(log_times, compression=b"", pack=bytes, summary=b""):
    """One chunk of Quaternion messages, 10 degrees of yaw apart."""
    content = record(3, b"\1\0", texts(b"geometry_msgs/msg/Quaternion", b"", b"")) + CHANNEL
    for index, time in enumerate(log_times):
        data = struct.pack("<4s4d", b"\0\1\0\0", *rpy(yaw=10 * index))
        content += record(5, struct.pack("<HIQQ", 1, index, time, time), data)
    sizes, packed = struct.pack("<3QI", 0, 99, len(content), zlib.crc32(content)), pack(content)
    chunk = record(6, sizes, texts(compression), struct.pack("<Q", len(packed)), packed)
    start = b"\x89MCAP0\r\n" + record(1, texts(b"ros2", b"")) + chunk
    footer = record(2, struct.pack("<Q12x", len(start) if summary else 0))
    return start + summary + footer + b"\x89MCAP0\r\n"


def test_a_summary_need_not_repeat_the_schemas(tmp_path):
    statistics = record(11, bytes(42), texts(struct.pack("<HQ", 1, 3)))
    (tmp_path / "run.mcap").write_bytes(mcap([1, 2, 3], summary=CHANNEL + statistics))
    run = log(tmp_path / "run.mcap", "--degrees")
    assert run.angles[:, 2] == pytest.approx([0, 10, 20])
    assert "warning" not in run.err


@pytest.mark.parametrize("compression", ["zstd", "lz4"])
def test_a_chunk_that_unpacks_to_gigabytes_is_refused(tmp_path, compression):
    modules = {"zstd": "backports.zstd", "lz4": "lz4.frame"}
    pack, path = pytest.importorskip(modules[compression]).compress, tmp_path / "run.mcap"
    path.write_bytes(
        mcap([1, 2], compression.encode(), lambda data: pack(data[:9]) + pack(data[9:]))
    )
    assert yaws(path) == pytest.approx([0, 10])

    padding = pack(bytes(50 << 20)) * 100
    path.write_bytes(mcap([1, 2], compression.encode(), lambda data: pack(data) + padding))
    forget_peak_memory()
    before_kb = peak_memory_kb()
    assert "256 MB" in log(path).refusal
    assert peak_memory_kb() - before_kb < 500_000


@pytest.mark.parametrize("kind", ["ros1", "sqlite3", "mcap"])
def test_the_runs_of_a_simulator_that_was_reset_stay_apart(tmp_path, kind):
    store = typesys.get_typestore(typesys.Stores.LATEST)
    if kind == "ros1":
        writer, serialize = rosbag1.Writer(tmp_path / "run.bag"), store.serialize_ros1
    else:
        plugin, serialize = rosbag2.StoragePlugin[kind.upper()], store.serialize_cdr
        writer = rosbag2.Writer(tmp_path / "run", version=9, storage_plugin=plugin)
    name, expected = "geometry_msgs/msg/Quaternion", [10] * 200 + [150] * 200
    with writer:
        connection = writer.add_connection("/q", name, typestore=store)
        for index, yaw in enumerate(expected):
            data = serialize(store.types[name](*rpy(yaw=yaw)), name)
            writer.write(connection, (1 + index % 200) * 10**8, data)
    run = log(writer.path, "--degrees")
    assert run.angles[:, 2] == pytest.approx(expected)
    assert "0 jumps, 1 rewinds" in run.err


def test_an_mcap_with_no_index_may_be_out_of_order_but_not_corrupt(tmp_path):
    path, data = tmp_path / "plain.mcap", mcap([1, 3, 2, 4])
    path.write_bytes(data)
    run = log(path, "--degrees")
    assert run.angles[:, 2] == pytest.approx([0, 10, 20, 30])
    assert "warning" not in run.err
    path.write_bytes(data[:-40] + b"?" + data[-39:])
    run = log(path)
    assert "damaged" in run.err
    assert "no messages" in run.refusal


def test_messages_of_another_type_on_the_same_topic_are_not_dropped_in_silence(tmp_path):
    path = write_bag(tmp_path, "sqlite3", ["/imu", "/custom"])
    change(
        storage_file(path),
        "UPDATE topics SET name = '/imu'",
        "DELETE FROM messages WHERE topic_id = 2 AND id > 20",
    )
    run = log(path, "--degrees")
    assert run.angles[:, 2] == pytest.approx(YAWS)
    assert re.search(r"\b10 .*type", run.err)


@pytest.mark.parametrize("kind", ["sqlite3", "mcap"])
def test_a_bag_that_its_name_hides_is_refused_as_one(tmp_path, kind):
    file = storage_file(write_bag(tmp_path, kind, ["/imu"]))
    hidden = tmp_path / "download"
    hidden.write_bytes(gzip.compress(file.read_bytes()))
    assert re.search(f"gzip.*{file.suffix}", log(hidden).refusal)
    hidden.write_bytes(file.read_bytes())
    assert file.suffix in log(hidden).refusal
    assert_whole(log(hidden.rename(hidden.with_suffix(file.suffix)), "--degrees"))


@pytest.mark.parametrize("kind", ["sqlite3", "mcap"])
def test_a_compressed_file_without_its_folder(tmp_path, kind):
    file = storage_file(write_bag(tmp_path, kind, ["/imu"], compressed="FILE"))
    assert file.suffix == ".zstd"
    assert_whole(log(file.rename(tmp_path / file.name), "--degrees"))
