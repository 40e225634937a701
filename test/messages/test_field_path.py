"""``--field`` and ``--stamp-field``, on types of one's own."""

import struct

import pytest

from test.logs.tables import suggestions
from test.logs.test_bag_messages import RULE, raw_bag
from test.support.command import log
from test.support.data import rpy


def pose(yaw):
    x, y, z, w = rpy(yaw=yaw)
    return 7, w, x, y, z


PARTS = (
    f"\n{RULE}\nMSG: geo/Pose\nfloat64 height\ngeo/Quat turn"
    f"\n{RULE}\nMSG: geo/Quat\nfloat64 w\nfloat64 x\nfloat64 y\nfloat64 z"
)
TYPES = {
    "One": ("geo/Pose pose\nfloat64[4] motors", (*pose(10), 1, 0, 0, 0)),
    "Two": ("geo/Pose now\ngeo/Pose[2] goals", (*pose(20), *pose(30), *pose(40))),
    "Px4": ("float64[4] q\nfloat64[4] delta_q_reset", (*rpy(yaw=50), *rpy(yaw=60))),
}


@pytest.fixture
def read(tmp_path):
    def read(name, *flags):
        fields, values = TYPES[name]
        if not (tmp_path / "raw").exists():
            message = struct.pack(f"<4s{len(values)}d", b"\0\1", *values)
            raw_bag(tmp_path, f"my/msg/{name}", [message], fields + PARTS)
        return log(tmp_path / "raw", "--topic", "/raw", "--degrees", *flags)

    return read


@pytest.mark.parametrize(
    ("name", "flags", "yaw"),
    [("One", "", 10), ("Two", "--field goals[1]", 40), ("Px4", "--field q --field-order xyzw", 50)],
)
def test_a_path_may_stop_where_only_one_quaternion_remains(read, name, flags, yaw):
    assert read(name, *flags.split()).angles[0] == pytest.approx((0, 0, yaw))


@pytest.mark.parametrize(
    ("name", "order", "yaws"), [("Two", [], [20, 30]), ("Px4", ["--field-order", "xyzw"], [50, 60])]
)
def test_an_unclear_path_is_refused_with_each_candidate(read, name, order, yaws):
    refusal = read(name).refusal
    choices = [flags[:2] for flags in suggestions(refusal, "--field(?= )")]
    found = [read(name, *flags, *order).angles[0, 2] for flags in choices]
    assert (found, "--field-order" in refusal) == (pytest.approx(yaws), bool(order))


@pytest.mark.parametrize(
    ("name", "field", "named"),
    [
        ("One", "pose.height", ["'pose.height'"]),
        ("Two", "goals.turn", ["goals[0]"]),
        ("Two", "goals[2]", ["goals", "[2]"]),
        ("Two", "now[0]", ["now", "[0]"]),
    ],
)
def test_a_wrong_path_is_refused_by_name(read, name, field, named):
    refusal = read(name, "--field", field).refusal
    assert [each for each in named if each not in refusal] == []


@pytest.mark.parametrize(
    ("kind", "value", "unit", "time"),
    [
        ("float64", 1_700_000_000.25, "s", "1700000000.250000000"),
        ("float64", 1.5, "ms", "0.001500000"),
        ("int64", 1_700_000_000_123_456_789, "ns", "1700000000.123456789"),
        ("float64", float("nan"), "s", "100.000000000"),  # The bag's own time.
    ],
)
def test_a_time_in_a_number_keeps_its_fraction_and_every_digit(tmp_path, kind, value, unit, time):
    message = struct.pack("<4sq5d" if kind == "int64" else "<4s6d", b"\0\1", value, *pose(0))
    path = raw_bag(tmp_path, "my/msg/Timed", [message], f"{kind} time\ngeo/Pose pose{PARTS}")
    assert log(path, "--stamp-field", "time", "--stamp-unit", unit).times == [time]


@pytest.mark.parametrize("start_us", [1_700_000_000 * 10**6, 120 * 10**6], ids=["date", "uptime"])
def test_a_time_in_another_unit_is_refused_with_the_unit(tmp_path, start_us):
    messages = [struct.pack("<4sq5d", b"\0\1", start_us + n * 10**5, *pose(0)) for n in range(99)]
    path = raw_bag(tmp_path, "my/msg/Timed", messages, f"int64 time\ngeo/Pose pose{PARTS}")
    flags = "--stamp-field", "time"
    (cure,) = suggestions(log(path, *flags, "-o", tmp_path / "out.csv").refusal, "--stamp-unit")
    run = log(path, *flags, *cure)
    assert (float(run.times[0]), run.warnings) == (start_us / 1e6, [])
