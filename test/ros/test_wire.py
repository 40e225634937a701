"""The byte reader and writer, against rclpy's own, with rosbags as a second serialiser."""

import os
import random

import numpy as np
import pytest
from geometry_msgs.msg import QuaternionStamped, Vector3Stamped
from rclpy.serialization import deserialize_message, serialize_message
from rclpy.utilities import get_rmw_implementation_identifier
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu

from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.wire import LAYOUTS, WireReader
from rot_bridge.messages.writer import AttitudeWriter, StampedWriter
from rot_bridge.ros.sources.decoder import Decoder
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.record import Context
from rot_bridge.stream.stream import Stream
from rot_bridge.stream.timing import RecordedClock
from test.support.memory import forget_peak_memory, peak_memory_kb
from test.support.messages import PATHS, type_name
from test.support.properties import for_all, st
from test.support.robot import imu, xyz

FUZZ_ROUNDS = int(os.environ.get("ROT_BRIDGE_FUZZ_ROUNDS", "3000"))

names = st.text(st.characters(blacklist_categories=["Cs"], blacklist_characters="\0"), max_size=40)
each_type = pytest.mark.parametrize("kind", PATHS, ids=lambda kind: kind.__name__)


def randomised(message, rng, frames=("map", "base_link")):
    """Give every number of a message a value of its own, so that a wrong offset shows."""
    for name in message.get_fields_and_field_types():
        value = getattr(message, name)
        if isinstance(value, str):
            setattr(message, name, frames[name == "child_frame_id"])
        elif isinstance(value, float):
            setattr(message, name, rng.gauss(0, 1))
        elif isinstance(value, int):
            setattr(message, name, rng.randrange(-(2**31) if name == "sec" else 0, 10**9))
        elif isinstance(value, np.ndarray):
            value[:] = [rng.choice([-1.0, rng.random(), rng.random()]) for _ in value]
        else:
            randomised(value, rng, frames)
    return message


def fast_reader(kind, fallback=None):
    return WireReader(LAYOUTS[type_name(kind)], fallback)


def test_every_fast_type_is_tested():
    assert set(map(type_name, PATHS)) == set(LAYOUTS)


@each_type
@pytest.mark.parametrize("little_endian", [True, False])
def test_the_reader_agrees_with_rclpy(kind, little_endian):
    typesys = pytest.importorskip("rosbags.typesys")
    store, name = typesys.get_typestore(typesys.Stores.LATEST), type_name(kind)
    fast, ordinary = fast_reader(kind), Decoder(name, Settings()).reader

    @for_all(names, names, st.integers(0, 10**6), st.binary(max_size=3), examples=100)
    def check(frame, child, seed, padding):
        data = serialize_message(randomised(kind(), random.Random(seed), (frame, child)))
        again = store.serialize_cdr(
            store.deserialize_cdr(data, name), name, little_endian=little_endian
        )
        assert again[1] == little_endian
        for each in (data, bytes(again) + padding):
            assert fast.read(each) == ordinary.read(deserialize_message(each, kind))

    check()


def test_a_message_byte_by_byte():
    data = bytes.fromhex(
        "0000 0000"  # Plain CDR, big-endian; options.
        "00000002 00000003"  # Stamp: 2 s, 3 ns.
        "00000006 6c696e6b3100"  # frame_id: "link1", of length 6 with its NUL.
        "eeeeeeeeeeee"  # Padding to a multiple of 8, which need not be zero.
        "0000000000000000 0000000000000000 3ff0000000000000 4000000000000000"  # 0, 0, 1, 2.
    )
    sample = fast_reader(QuaternionStamped).read(data)
    assert sample == Sample((0, 0, 1, 2), 2_000_000_003, b"link1")


@for_all(st.integers(-(2**31) * 10**9, 2**31 * 10**9 - 1), names, st.floats(allow_nan=False))
def test_the_writer_agrees_with_rclpy(stamp_ns, frame, value):
    data = StampedWriter(frame.encode(), 3).write(stamp_ns, (value, 2.0, 3.0))
    message = deserialize_message(data, Vector3Stamped)
    assert (message.header.stamp.sec, message.header.stamp.nanosec) == divmod(stamp_ns, 10**9)
    assert (message.header.frame_id, xyz(message.vector)) == (frame, (value, 2, 3))


@each_type
def test_every_truncation_is_garbled(kind):
    decoder = Decoder(type_name(kind), Settings())
    data = serialize_message(randomised(kind(), random.Random(0)))
    assert {decoder.decode(data[:length]) for length in range(len(data))} == {Skip.GARBLED}


@each_type
def test_a_bare_header_never_reaches_the_middleware(kind):
    decoder = Decoder(type_name(kind), Settings())
    headers = [bytes([0, encoding, 0, padding]) for encoding in range(12) for padding in range(4)]
    assert set(map(decoder.decode, headers)) == {Skip.GARBLED}


@pytest.mark.parametrize("frame", ["imu_link", "link"])
def test_xcdr2_is_read_rightly_or_skipped_as_the_middleware_allows(frame):
    message = imu((1, 2, 3, 4))
    message.header.frame_id = frame
    plain = serialize_message(message)
    # XCDR2 aligns doubles to 4, not 8. "imu_link" ends at 25 and "link" at 21; both go on at 28.
    xcdr2 = b"\x00\x07" + plain[2 : 24 if frame == "link" else 28] + plain[28:]
    decoder = Decoder(type_name(Imu), Settings())
    reads_it = "fastrtps" in get_rmw_implementation_identifier()
    assert decoder.decode(xcdr2) == (decoder.decode(plain) if reads_it else Skip.ENCODING)


@pytest.mark.parametrize("encoding", [2, 3, 8, 9, 10, 11, 0x63])
def test_any_other_encoding_is_skipped(encoding):
    data = bytes([0, encoding]) + serialize_message(imu((1, 2, 3, 4)))[2:]
    assert Decoder(type_name(Imu), Settings()).decode(data) is Skip.ENCODING


@each_type
def test_fuzz(kind):
    rng, decoder = random.Random(1), Decoder(type_name(kind), Settings())
    stream = Stream(Settings(), Context(RecordedClock()))
    forget_peak_memory()
    peak_kb = peak_memory_kb()
    seeds = [serialize_message(randomised(kind(), rng, ("f" * n, "c" * n))) for n in range(9)]
    for _ in range(FUZZ_ROUNDS):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            start = rng.randrange(rng.choice([40, len(data) + 1]))
            junk = rng.choice([b"\xff\xff\xff\x7f", b"\xff" * 8, bytes(4), rng.randbytes(3)])
            data[start : start + rng.choice([len(junk), len(junk), 0, 1000])] = junk
        for record in stream.update(decoder.decode(bytes(data))):
            assert np.isfinite(record.angles).all()
            StampedWriter(record.sample.frame_id, 3).write(record.stamp_ns, record.angles)
    assert stream.status().received == FUZZ_ROUNDS
    assert stream.status().skipped[Skip.GARBLED] > 0
    assert peak_memory_kb() - peak_kb < 50_000


def test_the_running_node_counts_garbled_bytes_and_carries_on(robot):
    bridge = robot.start_bridge()
    sensor = robot.sensor(attitude=True)
    good = serialize_message(imu((0, 0, 1, 1)))
    huge_frame = good[:12] + b"\xff\xff\xff\x7f" + good[16:]
    sensor.stream([good[:8], good[:100], huge_frame, huge_frame[:200]] * 25, 500)
    assert sensor.send(good).angles.z == pytest.approx(90)
    robot.status("", **{"skipped: garbled message": 100})
    assert len(bridge.lines) < 10, bridge.log


@for_all(st.integers(0, 2**31 * 10**9 - 1), names, st.booleans(), st.booleans())
def test_the_attitude_writer_agrees_with_rclpy(stamp_ns, frame, degrees, has_rates):
    rates, stddev = ((7, 8, 9), None) if has_rates else (None, (10, 11, 12))
    writer = AttitudeWriter(frame.encode(), "rzyx", degrees)
    data = writer.write(stamp_ns, (1, 2, 3), (4, 5, 6), rates, stddev, (13, 14, 15))
    m = deserialize_message(data, Attitude)
    assert (m.header.stamp.sec, m.header.stamp.nanosec) == divmod(stamp_ns, 10**9)
    assert (m.header.frame_id, m.sequence, m.degrees) == (frame, "rzyx", degrees)
    assert xyz(m.angles) + xyz(m.principal) == (1, 2, 3, 4, 5, 6)
    assert (xyz(m.rates), xyz(m.stddev)) == (rates or (0, 0, 0), stddev or (0, 0, 0))
    assert (m.rates_valid, m.stddev_valid) == (has_rates, not has_rates)
    assert (m.heading, m.lock_distance, m.lock_error) == (13, 14, 15)


@pytest.mark.skipif(
    "cyclone" in get_rmw_implementation_identifier(),
    reason="Cyclone itself drops a packet of an unknown encoding, and the one after it",
)
def test_the_running_node_counts_an_unknown_encoding(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    sensor.stream([b"\x00\x63" + serialize_message(imu((0, 0, 1, 1)))[2:]] * 25, 500)
    robot.status("", **{"skipped: unknown encoding": 25})
