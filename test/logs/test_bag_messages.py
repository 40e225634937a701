"""Messages and definitions that are not what rosbags writes by itself."""

import re
import struct

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES, A, change
from test.logs.test_bags import rosbag2, storage_file, typesys, write_bag, yaws
from test.support.command import log
from test.support.data import rpy

IMU, STAMPED = "sensor_msgs/msg/Imu", "geometry_msgs/msg/QuaternionStamped"
RULE = "=" * 80
STANDARD = typesys.get_typestore(typesys.Stores.LATEST)


def raw_bag(folder, type_name, messages, definition=None):
    """One topic of these bytes, received ten to the second from 100 s on."""
    definition = definition or STANDARD.generate_msgdef(type_name, ros_version=2)[0]
    with rosbag2.Writer(folder / "raw", version=9) as writer:
        topic = writer.add_connection("/raw", type_name, msgdef=definition, rihs01="RIHS01_0")
        for index, data in enumerate(messages):
            writer.write(topic, (1000 + index) * 10**8, data)
    return folder / "raw"


def cdr(seconds, doubles, frame=b"imu\0", start=b"\0\1\0\0"):
    """A header, and then doubles."""
    order = "<" if start[1] % 2 else ">"
    header = struct.pack(f"{order}iII", seconds, 0, len(frame)) + frame
    return (
        start + header + bytes(-len(header) % 8) + struct.pack(f"{order}{len(doubles)}d", *doubles)
    )


def imu(index, **options):
    return cdr(1 + index, [*rpy(*A[index]), *[0] * 33], **options)


@pytest.mark.parametrize(
    ("options", "tail"),
    [({"frame": b""}, b""), ({}, bytes(4)), ({"start": bytes(4)}, b"")],
    ids=["frame_id of length 0", "trailing bytes", "big-endian"],
)
def test_what_the_node_reads_is_read_from_a_bag(tmp_path, options, tail):
    run = log(raw_bag(tmp_path, IMU, [imu(i, **options) + tail for i in range(5)]), "--degrees")
    assert run.angles == pytest.approx(A)
    assert run.times[-1] == "5.000000000"


@pytest.mark.parametrize("type_name", [IMU, "my_msgs/msg/Imu"])
def test_another_encoding_is_counted_and_never_misread(tmp_path, type_name):
    messages = [imu(0), imu(1, start=b"\0\7\0\0"), imu(2)[:60], b"", imu(4)]
    definition = STANDARD.generate_msgdef(IMU, ros_version=2)[0]
    run = log(raw_bag(tmp_path, type_name, messages, definition), "--degrees")
    assert run.angles == pytest.approx(A[::4])
    assert "skipped 1, unknown encoding (message 2)" in run.err
    assert "skipped 2, garbled message (message 3, 4)" in run.err


def w_first(type_name):
    definition = STANDARD.generate_msgdef(type_name, ros_version=2)[0]
    order = "float64 w\nfloat64 x\nfloat64 y\nfloat64 z"
    definition, count = re.subn(r"float64 x\nfloat64 y\nfloat64 z\nfloat64 w", order, definition)
    assert count == 1
    return definition


def test_the_bags_own_definition_of_a_standard_type_wins(tmp_path):
    messages = [cdr(1 + i, np.roll(rpy(*A[i]), 1)) for i in range(5)]
    path = raw_bag(tmp_path, STAMPED, messages, w_first(STAMPED))
    assert log(path, "--degrees").angles == pytest.approx(A)


@pytest.mark.parametrize("flag", ["--tf-frame", "--child-frame"])
def test_the_bags_own_definition_of_tf_wins(tmp_path, flag):
    layout = struct.Struct("<4sIiII4sI8s24x4d")
    messages = [
        layout.pack(b"\0\1", 1, 1 + i, 0, 4, b"map", 5, b"base", *np.roll(rpy(*A[i]), 1))
        for i in range(5)
    ]
    path = raw_bag(tmp_path, "tf2_msgs/msg/TFMessage", messages, w_first("tf2_msgs/msg/TFMessage"))
    assert log(path, flag, "base", "--degrees").angles == pytest.approx(A)


def idl(type_name, fields, *includes):
    package, _, name = type_name.split("/")
    lines = [RULE, f"IDL: {type_name}", *(f'#include "{each}.idl"' for each in includes)]
    return "\n".join(
        [*lines, f"module {package} {{ module msg {{ struct {name} {{{fields}}}; }}; }};\n"]
    )


@pytest.mark.parametrize(("type_name", "tail"), [(STAMPED, bytes(4)), ("my_msgs/msg/Turn", b"")])
def test_idl_that_includes_other_files(tmp_path, type_name, tail):
    header, time = "std_msgs/msg/Header", "builtin_interfaces/msg/Time"
    quaternion = "geometry_msgs/msg/Quaternion"
    fields = "std_msgs::msg::Header header; geometry_msgs::msg::Quaternion quaternion;"
    definition = (
        idl(type_name, fields, header, quaternion)
        + idl(header, "builtin_interfaces::msg::Time stamp; string frame_id;", time)
        + idl(time, "int32 sec; uint32 nanosec;")
        + idl(quaternion, "double x; double y; double z; double w;")
    )
    path = raw_bag(
        tmp_path, type_name, [cdr(1 + i, rpy(*A[i])) + tail for i in range(5)], definition
    )
    change(storage_file(path), "UPDATE message_definitions SET encoding = 'ros2idl'")
    assert log(path, "--degrees").angles == pytest.approx(A)


@pytest.mark.parametrize(("name", "encoding"), [("json.mcap", "json"), ("proto.mcap", "protobuf")])
@pytest.mark.parametrize("flags", [[], ["--topic", "/pose"]])
def test_an_mcap_that_is_not_of_ros_is_refused_for_its_encoding(name, encoding, flags):
    run = log(SAMPLES / name, *flags)
    assert re.search(f"/pose.*'{encoding}'.*table", run.refusal, re.S)
    assert "damaged" not in run.err


def test_a_missing_definition_is_named_and_sourcing_its_workspace_cures_it(tmp_path, monkeypatch):
    path = SAMPLES / "custom_no_definition.db3"
    refusal = log(path).refusal
    assert re.match(".*my_msgs/msg/Att.*source", refusal)
    assert "/imu (my_msgs/msg/Att, 5 messages)" in refusal

    definition = tmp_path / "share" / "my_msgs" / "msg" / "Att.msg"
    definition.parent.mkdir(parents=True)
    definition.write_text("std_msgs/Header header\ngeometry_msgs/Quaternion q")
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert log(path, "--degrees").angles == pytest.approx(A)


def test_the_flags_that_a_refusal_suggests_work(tmp_path):
    messages = [cdr(1 + i, np.radians(A[i])) for i in range(5)]
    path = raw_bag(tmp_path, "geometry_msgs/msg/Vector3Stamped", messages)
    topic = re.search(r"\n  (\S+) ", log(path).refusal)[1]
    flags = re.search(r"set (--input-representation \w+)", log(path, "--topic", topic).refusal)[1]
    assert log(path, *flags.split(), "--degrees").angles == pytest.approx(A)

    path = write_bag(tmp_path, "mcap", ["/px4"])
    refusal = log(path, "--topic", "/px4").refusal
    found = re.search(r"(--field) (\w+).* (--field-order) \((\w+)", refusal)
    assert yaws(path, *found.groups())[1] == pytest.approx(3)


@pytest.mark.parametrize(("flag", "value"), [("--rate-hz", 50), ("--time-unit", "ms")])
def test_the_flags_of_tables_are_refused_by_name(flag, value):
    assert flag in log(SAMPLES / "ros1.mcap", flag, value).refusal


def test_frozen_stamps_give_way_to_the_bags_times():
    run = log(SAMPLES / "frozen_stamp.bag", "--degrees")
    assert run.angles == pytest.approx(A)
    assert run.times == [f"1700000100.{tenth}00000000" for tenth in range(5)]
    assert re.search("note: .*stamp", run.err)
    by_receipt = log(SAMPLES / "frozen_stamp.bag", "--degrees", "--stamp", "receive")
    assert by_receipt.out == run.out
    assert "note" not in by_receipt.err


def test_stamps_that_stand_still_only_for_a_while_are_kept_and_noted(tmp_path):
    path = raw_bag(tmp_path, IMU, [imu(0)] * 9 + [imu(1)])
    run = log(path)
    assert run.times == ["1.000000000"] * 9 + ["2.000000000"]
    advice = re.search(r"set (--stamp \w+)", run.err)[1]
    assert log(path, *advice.split()).times[-1] == "100.900000000"


def test_frames_that_share_one_stamp_are_not_frozen(tmp_path):
    path = raw_bag(tmp_path, IMU, [imu(0, frame=name) for name in (b"a\0", b"b\0", b"c\0")])
    assert log(path).times == ["1.000000000"] * 3
