"""TF, against the running node."""

import random

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import QuaternionStamped
from rclpy.serialization import serialize_message
from rosgraph_msgs.msg import Clock
from tf2_msgs.msg import TFMessage

from rot_bridge.messages.tf import TfReader, read_slots, transforms_of
from rot_bridge.tf.tree import TfTree
from test.support.broadcaster import OWN_TF, edge, publish_static, tf_message
from test.support.command import log
from test.support.data import bag_tf, recording, rpy
from test.support.memory import forget_peak_memory, peak_memory_kb
from test.support.robot import Sensor, imu, seconds, xyz
from test.support.tf import Follower, given, random_messages


def near(*angles):
    return pytest.approx(angles, abs=1e-9)


def test_two_broadcasters_either_way_round_through_one_subscription(robot):
    overrides = {"overrides.map.reference_frame": "/base_link"}
    robot.start_bridge(*OWN_TF, tf_frames="base_link,map", **overrides)
    forward, backward = robot.listen("base_link_euler"), robot.listen("map_euler")
    localiser, odometry = (robot.publisher(TFMessage, "tf") for _ in range(2))
    for stamp_s in (1, 1.5):
        localiser.publish(edge("/map", "odom", stamp_s, (0, 0, 20)))
    robot.status("", frame="map", tf_edges=1)
    odometry.publish(edge("odom", "/base_link", 1.2, (5, 10, 70)))
    robot.wait(lambda: forward and backward)
    assert (xyz(forward[0].vector), xyz(backward[0].vector)) == (near(5, 10, 90), near(10, -5, -90))
    assert (forward[0].header.frame_id, seconds(forward[0])) == ("map", 1.2)
    topics = "tf", "tf_static", "imu/data"
    robot.wait(lambda: list(map(robot.node.count_subscribers, topics)) == [1, 1, 0])
    assert not robot.node.count_publishers("imu/data_euler")
    robot.wait_for_log("seen from map")


def test_tf_as_a_topic_points_to_tf_frames_and_none_is_subscribed_unasked(robot):
    robot.start_bridge(*OWN_TF, topics="/tf")
    robot.node.create_publisher(TFMessage, "tf", 1)
    assert robot.status("tf_frames:=", "tf")[0].level == DiagnosticStatus.ERROR
    assert [robot.node.count_subscribers(topic) for topic in ("tf", "tf_static")] == [0, 0]


def test_static_publishers_that_came_first_are_all_known_under_simulated_time(robot):
    for parent, child in ["ab", "bc", ("c", "cam-1")]:
        publish_static(robot, edge(parent, child, 0, (0, 0, 10)))
    robot.start_bridge(
        *OWN_TF, "-r", "/clock:=clock", tf_frames="cam-1", reference_frame="a", use_sim_time=True
    )
    outputs, clock = robot.listen("cam_1_euler"), Clock()
    clock.clock.sec = 42
    robot.publisher(Clock, "clock").publish(clock)
    robot.wait(lambda: outputs and seconds(outputs[-1]) == 42)
    assert xyz(outputs[-1].vector) == near(0, 0, 30)


def test_reparenting_and_a_looping_bag(robot):
    publish_static(
        robot, tf_message([(0, "map", "table", rpy(yaw=10)), (0, "map", "hand", rpy(yaw=100))])
    )
    robot.start_bridge(*OWN_TF, tf_frames="cup", reference_frame="map")
    robot.status("", frame="cup", tf_edges=2)
    sensor = Sensor(robot, robot.listen("cup_euler"), robot.publisher(TFMessage, "tf"))
    for parent, stamp_s, yaw in [("table", 1, 150), ("table", 2, 180), ("hand", 3, 100)] * 2:
        sensor.publisher.publish(edge(parent, "cup", stamp_s, (0, 0, yaw)))
    robot.wait(lambda: len(sensor.outputs) == 6)
    assert [each.vector.z for each in sensor.outputs] == near(*[160, 190, 200] * 2)


def test_the_mount_from_tf_names_the_outputs_frame(robot):
    robot.start_bridge(*OWN_TF, mount_from_tf="base_link")
    quaternions, sensor = robot.listen("imu/data_quaternion", QuaternionStamped), robot.sensor()
    sensor.publisher.publish(imu(rpy(180, 0, 30)))
    robot.status("'imu_link'")
    publish_static(robot, edge("base_link", "imu_link", 0, (180, 0, 0)))
    output = robot.wait(lambda: sensor.outputs)[0]
    assert (xyz(output.vector), output.header.frame_id) == (near(0, 0, 30), "base_link")
    assert robot.wait(lambda: quaternions)[0].header.frame_id == "base_link"
    assert "remove one" in robot.set(mount_rpy_deg=[1, 0, 0]).reason


def test_each_way_of_being_silent_has_its_own_diagnostic(robot):
    frames = ["base_lnk", "island", "loop_a", "stopping", "late"]
    robot.start_bridge(*OWN_TF, tf_frames=",".join(frames), reference_frame="map")
    robot.status("no publisher", frame="island")
    outputs = [robot.listen(f"{frame}_euler") for frame in frames]
    pairs = [("map", "base_link"), ("sea", "island"), ("loop_a", "loop_b"), ("loop_b", "loop_a")]
    publish_static(robot, tf_message([(0, *pair, rpy()) for pair in pairs]))
    tf, stamps = robot.publisher(TFMessage, "tf"), iter(range(20, 10_000))
    tf.publish(edge("map", "arm", 1))

    def broadcast():
        stamp = next(stamps) * 10**8
        moving = [
            (stamp, "arm", "stopping"),
            (stamp, "map", "odom"),
            (stamp + 10**12, "odom", "late"),
        ]
        tf.publish(tf_message([(*each, rpy()) for each in moving]))

    robot.node.create_timer(0.1, broadcast)
    for frame, cause in zip(
        frames,
        [
            "'base_link'",
            "sea and map",
            "loop_a -> loop_b -> loop_a",
            "map -> arm",
            "1000.0 s behind",
        ],
        strict=True,
    ):
        robot.status(cause, frame=frame)
    assert outputs == [[]] * 5


def test_garbled_bytes_and_ever_new_names_are_counted_and_the_node_carries_on(robot):
    robot.start_bridge(*OWN_TF, tf_frames="b")
    sensor = Sensor(robot, robot.listen("b_euler"), robot.publisher(TFMessage, "tf"))
    good = serialize_message(edge("a", "b", 1))
    sensor.send(good)
    billion = good[:4] + (10**9).to_bytes(4, "little") + good[8:]
    sensor.stream([good[:40], billion] * 10, 200)
    tags = [[(1, "a", f"tag{n}_{k}", rpy()) for k in range(100)] for n in range(25)]
    sensor.stream(list(map(tf_message, tags)), 50)
    counts = {"tf refused: garbled message": 20, "tf refused: over 2000 frames": 501}
    robot.status("", frame="b", tf_edges=2000, **counts)
    assert sensor.angles(edge("a", "b", 2, (0, 0, 5))) == near(0, 0, 5)


def test_nav2_gives_the_same_rows_through_the_node_and_through_log(robot):
    frame = "oakd_rgb_camera_frame"
    (_, static), *moving = bag_tf("nav2.mcap")
    publish_static(robot, tf_message(static))
    robot.start_bridge(*OWN_TF, tf_frames=frame, **{f"overrides.{frame}.reference_frame": "map"})
    expected = log(
        recording("nav2.mcap"), "--tf-frame", frame, "--reference-frame", "map", "--degrees"
    )
    robot.status("", frame=frame, tf_edges=len(static))
    sensor = Sensor(robot, robot.listen(f"{frame}_euler"), robot.publisher(TFMessage, "tf"))
    sensor.stream([serialize_message(tf_message(each)) for _, each in moving], 700)
    robot.wait(lambda: len(sensor.outputs) >= len(expected.rows))
    stamps = [each.header.stamp for each in sensor.outputs]
    assert [f"{each.sec}.{each.nanosec:09}" for each in stamps] == expected.times
    angles = np.array([xyz(each.vector) for each in sensor.outputs])
    assert angles == pytest.approx(expected.angles, abs=1e-9, rel=0)


def random_message(rng):
    def name():
        return rng.choice(["", "/", "é"]) + "f" * rng.randrange(12)

    return tf_message(
        (rng.randrange(10**18), name(), name(), [rng.random() for _ in "xyzw"])
        for _ in range(rng.randrange(4))
    )


@pytest.mark.parametrize("little_endian", [True, False])
def test_the_byte_reader_agrees_with_the_message(little_endian):
    typesys = pytest.importorskip("rosbags.typesys")
    store, name = typesys.get_typestore(typesys.Stores.LATEST), "tf2_msgs/msg/TFMessage"
    rng, reader = random.Random(0), TfReader()
    for _ in range(500):
        message = random_message(rng)
        data = serialize_message(message)
        again = store.serialize_cdr(
            store.deserialize_cdr(data, name), name, little_endian=little_endian
        )
        for each in (data, bytes(again), bytes(again) + b"pad"):
            assert read_slots(each, reader.layout_of(each).slots) == transforms_of(message)


def test_fuzz_of_the_byte_reader():
    rng, tree = random.Random(1), TfTree(int)
    seeds = [serialize_message(random_message(rng)) for _ in range(20)]
    forget_peak_memory()
    peak_kb = peak_memory_kb()
    for _ in range(20_000):
        data = bytearray(rng.choice(seeds))
        start, junk = rng.randrange(len(data)), rng.choice([b"\xff\xff\xff\x7f", rng.randbytes(2)])
        data[start : start + rng.choice([len(junk), len(junk), 1000])] = junk
        tree.add_bytes(bytes(data), False, 0)
    assert 2000 < tree.refused["garbled message"] < 18_000
    assert peak_memory_kb() - peak_kb < 20_000


@pytest.mark.parametrize("seed", range(4))
def test_reading_only_what_a_route_needs_changes_no_sample(seed):
    messages = random_messages(seed, reparent=True)
    for frame, reference in [("f7", "f0"), ("f5", "f6"), ("f3", "")]:
        lazy, samples = Follower(frame, reference_frame=reference), []
        for static, transforms in messages:
            lazy.tree.add_bytes(serialize_message(tf_message(transforms)), static, lazy.now_s)
            samples += lazy.path.poll(lazy.now_s)
        eager = Follower(frame, reference_frame=reference)
        samples = given(samples + lazy.settle())
        assert samples == given(eager.feed(messages) + eager.settle())
        assert samples
