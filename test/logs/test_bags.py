"""Bags that rosbags writes for the test, in each of the three formats."""

import re
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from test.support.command import log
from test.support.data import rpy

rosbag1 = pytest.importorskip("rosbags.rosbag1")
rosbag2 = pytest.importorskip("rosbags.rosbag2")
typesys = pytest.importorskip("rosbags.typesys")
pytest.importorskip("yaml")

CUSTOM = {
    "my_msgs/msg/Attitude": "std_msgs/Header header\ngeometry_msgs/Quaternion turn",
    "my_msgs/msg/Px4": "float32[4] q\nfloat32[4] delta_q_reset",
    "my_msgs/msg/Depth": "float64 metres",
    "tf2_msgs/msg/TFMessage": "geometry_msgs/TransformStamped[] transforms",
}
COUNT = 600
YAWS = 3.0 * np.arange(COUNT)
START_NS = 1_700_000_000_123_456_789
each_format = pytest.mark.parametrize("kind", ["ros1", "sqlite3", "mcap"])


def make_message(store, topic, index, ros1, frame="map"):
    def new(name, *values):
        return store.types[name.replace("/", "/msg/")](*values)

    stamp = new(
        "builtin_interfaces/Time", {"/unstamped": 0, "/frozen": 50}.get(topic, 50 + index), 0
    )
    header = new("std_msgs/Header", *([index] if ros1 else []), stamp, frame)
    x, y, z, w = rpy(yaw=YAWS[index])
    q, zero = new("geometry_msgs/Quaternion", x, y, z, w), new("geometry_msgs/Vector3", 0, 0, 0)
    if topic.endswith("/tf"):
        turns = {"wheel": new("geometry_msgs/Quaternion", 1, 0, 0, 0), "base_link": q}
        transforms = [
            new(
                "geometry_msgs/TransformStamped", header, c, new("geometry_msgs/Transform", zero, r)
            )
            for c, r in turns.items()
        ]
        return new("tf2_msgs/TFMessage", transforms)
    if topic == "/px4":
        return new("my_msgs/Px4", np.float32([w, x, y, z]), np.zeros(4, np.float32))
    if topic == "/custom":
        return new("my_msgs/Attitude", header, q)
    if topic == "/depth":
        return new("my_msgs/Depth", 1.0)
    return new("sensor_msgs/Imu", header, q, np.zeros(9), zero, np.zeros(9), zero, np.zeros(9))


def write_bag(folder, kind, topics, compressed=False, frame="map"):
    ros1 = kind == "ros1"
    store = typesys.get_typestore(typesys.Stores.ROS1_NOETIC if ros1 else typesys.Stores.LATEST)
    for name, definition in CUSTOM.items():
        store.register(typesys.get_types_from_msg(definition, name))
    if ros1:
        path = folder / "run.bag"
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = 20_000
        if compressed:
            writer.set_compression(writer.CompressionFormat.LZ4)
    else:
        path = folder / "run"
        writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[kind.upper()])
        if compressed:
            mode = rosbag2.CompressionMode["STORAGE" if compressed is True else compressed]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    serialize = store.serialize_ros1 if ros1 else store.serialize_cdr
    with writer:
        connections = {
            topic: writer.add_connection(
                topic, make_message(store, topic, 0, ros1).__msgtype__, typestore=store
            )
            for topic in topics
        }
        for index in range(COUNT):
            for topic, connection in connections.items():
                data = serialize(make_message(store, topic, index, ros1, frame), connection.msgtype)
                writer.write(connection, START_NS + index * 10**7, data)
    return path


def storage_file(path):
    return path if path.is_file() else next(f for f in path.iterdir() if f.suffix != ".yaml")


def yaws(path, *flags):
    return log(path, "--degrees", *flags).angles[:, 2]


@each_format
def test_one_orientation_topic_needs_no_flag(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/depth", "/imu", "/tf"])
    for each in (path, storage_file(path)):
        run = log(each, "--degrees")
        assert run.angles[:, 2] == pytest.approx(YAWS)
        assert run.times[:2] == ["50.000000000", "51.000000000"]
        assert "warning" not in run.err


@each_format
def test_choosing_a_topic_a_field_and_a_frame(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/unstamped", "/custom", "/px4", "/depth", "/tf"])
    listing = log(path).refusal
    assert all(text in listing for text in ("--topic", "/unstamped", "/custom (my_msgs", "/tf"))
    assert "'/custom'" in log(path, "--topic", "/costum").refusal
    assert yaws(path, "--topic", "custom") == pytest.approx(YAWS)
    assert log(path, "--topic", "/unstamped").times[0] == "1700000000.123456789"

    assert re.findall(r"--field (\w+)", log(path, "--topic", "/px4").refusal) == [
        "q",
        "delta_q_reset",
    ]
    assert "--field-order wxyz" in log(path, "--topic", "/px4", "--field", "q").refusal
    assert yaws(path, "--field", "q", "--field-order", "wxyz") == pytest.approx(YAWS, abs=1e-4)

    assert "--child-frame: base_link, wheel" in log(path, "--topic", "/tf").refusal
    assert "'base_link'" in log(path, "--child-frame", "base").refusal
    assert yaws(path, "--child-frame", "base_link") == pytest.approx(YAWS)


def test_a_bag_without_orientations_lists_what_it_has(tmp_path):
    assert "/depth (my_msgs/msg/Depth" in log(write_bag(tmp_path, "mcap", ["/depth"])).refusal


@pytest.mark.parametrize(
    ("kind", "compressed"), [("ros1", False), ("ros1", True), ("sqlite3", False), ("mcap", False)]
)
def test_a_truncated_bag_gives_what_it_holds(tmp_path, kind, compressed):
    path = write_bag(tmp_path, kind, ["/imu", "/depth"], compressed)
    file = storage_file(path)
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
    run = log(path, "--degrees")
    assert "truncated" in run.err
    assert COUNT / 2 < len(run.rows) < COUNT
    assert run.angles[:, 2] == pytest.approx(YAWS[: len(run.rows)])


@pytest.mark.parametrize("kind", ["sqlite3", "mcap"])
def test_a_folder_that_lacks_its_metadata(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/imu"])
    (path / "metadata.yaml").unlink()
    assert yaws(path) == pytest.approx(YAWS)


def test_a_type_that_an_old_bag_does_not_define_comes_from_the_workspace(tmp_path, monkeypatch):
    path = write_bag(tmp_path, "sqlite3", ["/custom", "/imu"])
    database = sqlite3.connect(storage_file(path), isolation_level=None)
    database.execute("UPDATE schema SET schema_version = 3")
    database.execute("DROP TABLE message_definitions")
    database.close()
    assert yaws(path) == pytest.approx(YAWS)
    assert "workspace" in log(path, "--topic", "/custom").refusal

    definition = tmp_path / "share" / "my_msgs" / "msg" / "Attitude.msg"
    definition.parent.mkdir(parents=True)
    definition.write_text(CUSTOM["my_msgs/msg/Attitude"])
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert yaws(path, "--topic", "/custom") == pytest.approx(YAWS)


@pytest.mark.parametrize("name", ["junk.bag", "junk.mcap", "junk.db3", ""])
def test_what_is_no_bag_is_refused(tmp_path, name):
    if name:
        (tmp_path / name).write_bytes(b"not a bag" * 200)
    assert "ROS 1" in log(tmp_path / name).refusal


def test_no_file_of_the_bag_is_overwritten(tmp_path):
    path = write_bag(tmp_path, "sqlite3", ["/imu"])
    for victim in path.iterdir():
        assert "input" in log(path, "-o", victim).refusal
        assert "input" in log(storage_file(path), "-o", victim).refusal


def test_a_folder_of_unrelated_bags_is_not_joined(tmp_path):
    file = storage_file(write_bag(tmp_path, "mcap", ["/imu"]))
    for name in ("monday.mcap", "tuesday.mcap"):
        (tmp_path / name).write_bytes(file.read_bytes())
    assert "several bags" in log(tmp_path).refusal


def test_an_mcap_of_zstd_chunks_that_lost_its_index(tmp_path):
    file = storage_file(write_bag(tmp_path, "mcap", ["/imu"], compressed=True))
    assert b"zstd" in file.read_bytes()
    file.write_bytes(file.read_bytes()[:-100])
    run = log(file, "--degrees")
    assert "truncated" in run.err
    assert run.angles[:, 2] == pytest.approx(YAWS)


def test_what_a_killed_recorder_left_in_the_write_ahead_log(tmp_path):
    file, killed = storage_file(write_bag(tmp_path, "sqlite3", ["/imu"])), tmp_path / "killed"
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        late = database.execute("SELECT * FROM messages WHERE id > 100").fetchall()
        database.execute("DELETE FROM messages WHERE id > 100")
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA wal_autocheckpoint = 0")
        database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", late)
        shutil.copytree(file.parent, killed, ignore=shutil.ignore_patterns("*.yaml", "*-shm"))
    assert yaws(killed) == pytest.approx(YAWS)


def test_stamps_that_stand_still_are_noticed_and_starve_nothing(tmp_path):
    run = log(write_bag(tmp_path, "mcap", ["/frozen"]), "--max-rate-hz", 50)
    assert len(run.rows) == pytest.approx(COUNT / 2, rel=0.05)
    assert "--stamp receive" in run.err


def test_an_array_of_unknown_order_is_asked_about_though_no_topic_is_named(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/imu", "/px4"])
    assert "--field-order wxyz" in log(path, "--field", "q").refusal
    assert yaws(path, "--field", "q", "--field-order", "wxyz") == pytest.approx(YAWS, abs=1e-4)
