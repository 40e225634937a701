"""Pairs of topics, shared topics, and inputs that come and go, against the running node."""

import itertools
import re

import pytest
from geometry_msgs.msg import PoseStamped, QuaternionStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from rot_bridge_msgs.msg import Attitude
from rot_bridge_msgs.srv import Zero
from sensor_msgs.msg import Imu
from std_msgs.msg import String

from test.support import peer
from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.data import rpy
from test.support.messages import with_orientation
from test.support.robot import IS_ZENOH, imu, seconds, xyz


def near(*angles):
    return pytest.approx(angles, abs=1e-3)


def of_frame(frame, *angles, stamp_s=None):
    message = imu(rpy(*angles), stamp_s)
    message.header.frame_id = frame
    return message


def test_the_calf_seen_from_the_thigh(robot):
    robot.start_bridge(topics="calf", reference_topic="thigh")
    calf = robot.sensor("calf", attitude=True)
    for n in range(1, 6):
        calf.publisher.publish(imu(rpy(14.751, 28.323, 114.751), 1 + n / 10))
    robot.status(f"the reference {robot.namespace}/thigh is silent: no publisher", "calf")
    thigh = robot.publisher(Imu, "thigh")
    for stamp_s in (1, 1.33, 1.67):
        thigh.publish(imu(rpy(15, -30, 100), stamp_s))
    robot.wait(lambda: len(calf.outputs) == 5)
    assert [xyz(each.angles) for each in calf.outputs] == [near(0, 60, 0)] * 5
    assert not any(each.rates_valid or each.stddev_valid for each in calf.outputs)
    assert not robot.node.count_publishers("thigh_euler")

    answer = robot.call(Zero, "zero", mode="pose").message
    assert re.search(r"overrides.calf.world_rpy_deg:=.* overrides.thigh.world_rpy_deg:=", answer)
    assert xyz(calf.send(imu(rpy(14.751, 28.323, 114.751), 1.6)).angles) == near(0, 0, 0)


@pytest.mark.parametrize(("offset_s", "cause"), [(500, "s ahead"), (-500, "s behind")])
def test_a_reference_on_another_clock_is_named_with_the_offset(robot, offset_s, cause):
    robot.start_bridge(reference_topic="truth")
    sensor, truth = robot.sensor(), robot.publisher(Imu, "truth")
    stamps = (1000 + n / 20 for n in range(10_000))

    def publish():
        stamp_s = next(stamps)
        truth.publish(imu(rpy(), stamp_s + offset_s))
        sensor.publisher.publish(imu(rpy(), stamp_s))

    robot.node.create_timer(0.05, publish)
    offset = re.search(r"([\d.]+) s \w+: .*stamp:=receive", robot.status(cause)[0].message)[1]
    assert float(offset) == pytest.approx(500, abs=11)
    assert sensor.outputs == []


def test_labels_split_one_topic_into_streams_and_a_pair(robot):
    overrides = {f"overrides.{label}.source": "imus" for label in ("thigh", "knee")}
    overrides |= {"overrides.thigh.only_frame": "upper", "overrides.knee.only_frame": "lowr"}
    robot.start_bridge(topics="thigh,knee", reference_topic="thigh", **overrides)
    thigh, knee = robot.listen("thigh_euler"), robot.listen("knee_euler")
    imus = robot.publisher(Imu, "imus")

    def publish():
        imus.publish(of_frame("lower", 0, 50))
        imus.publish(of_frame("upper", 0, 20))

    robot.node.create_timer(0.02, publish)
    robot.status("'lower'", "knee", headline="other frames")
    assert robot.set(**{"overrides.knee.only_frame": "lower"}).successful
    robot.wait(lambda: thigh and knee)
    assert (xyz(thigh[-1].vector), xyz(knee[-1].vector)) == (near(0, 20, 0), near(0, 30, 0))
    assert "overrides.<input>.source" in robot.set(source="imus").reason


def test_inputs_come_and_go_and_the_others_keep_their_turns(robot):
    publish_static(robot, edge("map", "cam", 0, (0, 0, 7)))
    robot.start_bridge(*OWN_TF, **{"overrides.b.stamp": "receive"})
    sensor = robot.sensor()
    sensor.send(imu(rpy(yaw=170)))
    changes = {"topics": ["imu/data", "b", "c"], "tf_frames": "cam", "overrides.c.field": "pose"}
    assert robot.set(**changes).successful
    assert robot.sensor("b").send(imu(rpy(), 5)).header.stamp.sec > 5
    assert robot.sensor("c", PoseStamped).angles(with_orientation(PoseStamped, rpy(3))) == near(
        3, 0, 0
    )
    camera = robot.listen("cam_euler")
    assert xyz(robot.wait(lambda: camera)[0].vector) == near(0, 0, 7)

    assert "would both publish" in robot.set(tf_frames="b").reason
    assert robot.set(topics="imu/data", tf_frames="").successful
    gone = ["b_euler", "c_attitude", "cam_quaternion"]
    robot.wait(lambda: not any(map(robot.node.count_publishers, gone)))
    robot.wait(lambda: not any(map(robot.node.count_subscribers, ["b", "c", "tf", "tf_static"])))
    assert sensor.angles(imu(rpy(yaw=190))) == near(0, 0, 190)


def test_adding_and_removing_a_topic_under_load_leaks_and_drops_nothing(robot):
    bridge = robot.start_bridge()
    outputs = robot.listen("imu/data_euler")
    for topic in ("imu/data", "other"):
        robot.run([*peer.COMMAND, "sensor", f"{robot.namespace}/{topic}", "Imu", 200])
    robot.wait(lambda: len(outputs) > 20 and robot.node.count_publishers("other"))
    set_parameters, open_files = robot.setter(), []
    for count in (20, 200):
        for _ in range(count):
            assert set_parameters(topics="imu/data,other").successful
            robot.wait(lambda: robot.node.count_subscribers("other"))
            assert set_parameters(topics="imu/data").successful
            robot.wait(lambda: not robot.node.count_subscribers("other"))
        # Zenoh has a socket for each other process on the network, so for other tests' too.
        open_files.append(bridge.open_files(with_sockets=not IS_ZENOH))
    yaws = [round(1000 * seconds(output)) for output in outputs]
    assert yaws == list(range(yaws[0], yaws[-1] + 1, 2)), "a sample was lost"
    assert open_files[1] == open_files[0]
    assert "ERROR" not in bridge.log


def test_all_topics_bridges_what_appears_but_no_bridges_outputs(robot):
    robot.start_bridge(all_topics=True, **{"overrides.odom.sequence": "ypr"})
    for kind, name in [
        (String, "text"),
        (QuaternionStamped, "x_quaternion"),
        (Attitude, "x_attitude"),
        (Vector3Stamped, "driver_euler"),
        (QuaternionStamped, "driver_quaternion"),
    ]:
        robot.node.create_publisher(kind, name, 1)
    robot.node.create_subscription(Imu, "wanted", lambda _: None, 1)
    for kind, name, angles in [(Imu, "a/imu", (1, 2, 3)), (Odometry, "odom", (3, 2, 1))]:
        robot.node.create_publisher(kind, name, 1)
        assert robot.sensor(name, kind).angles(with_orientation(kind, rpy(1, 2, 3))) == near(
            *angles
        )
    robot.status("", "odom", received=1)
    topics = robot.node.get_publisher_names_and_types_by_node("rot_bridge", robot.namespace)
    ours = [name for name, _ in topics if re.fullmatch(f"{robot.namespace}/.*_euler", name)]
    inputs = "a/imu", "driver_quaternion", "odom"
    assert sorted(ours) == [f"{robot.namespace}/{name}_euler" for name in inputs]


def test_all_topics_stops_at_100(robot):
    for n in range(103):
        robot.node.create_publisher(Imu, f"imu{n}", 1)
    robot.start_bridge(all_topics=True)
    robot.wait_for_log("all_topics stops at 100")
    robot.wait(lambda: robot.bridge.log.count(" -> ") >= 100)
    robot.sync()
    assert robot.bridge.log.count(" -> ") == 100
    for publisher in [each for each in robot.node.publishers if each.topic_name.endswith("0")]:
        robot.node.destroy_publisher(publisher)
    robot.wait(lambda: robot.bridge.log.count(" -> ") > 100)


def test_settings_for_other_inputs_leave_a_zero_and_its_answer_stays_true(robot):
    robot.start_bridge(*OWN_TF)
    sensor = robot.sensor()
    sensor.send(imu(rpy(4, -3, 100)))
    assert "overrides" not in robot.call(Zero, "zero").message
    assert robot.set(tf_frames="camera", reference_frame="map", max_gap_s=2).successful
    assert sensor.angles(imu(rpy(4, -3, 130))) == near(0, 0, 30)
    answer = robot.call(Zero, "zero", topic="imu/data").message
    assert "overrides.imu/data.world_rpy_deg:=" in answer


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"mount_from_tf": "base"}, "leave out `mount_from_tf`"),
        ({"input_representation": "rpy"}, "leave out `input_representation`"),
    ],
)
def test_a_common_setting_misreads_neither_a_pose_nor_a_frame(robot, setting, cause):
    publish_static(robot, edge("base", "cam", 0, (0, 30, 0)))
    robot.start_bridge(*OWN_TF, topics="pose", tf_frames="cam", **setting)
    robot.node.create_publisher(PoseStamped, "pose", 1)
    robot.status(cause, "pose")
    camera = robot.listen("cam_euler")
    assert xyz(robot.wait(lambda: camera)[0].vector) == near(0, 30, 0)


def test_only_frame_ignores_another_sensors_lack_of_orientation(robot):
    robot.start_bridge(only_frame="fused")
    sensor, raw = robot.sensor(), of_frame("raw")
    raw.orientation_covariance[0] = -1
    sensor.publisher.publish(raw)
    sensor.send(of_frame("fused"))
    robot.status("receiving", received=1, skipped=0)


def test_an_input_that_is_named_like_our_quaternion_is_not_published_on(robot):
    robot.node.create_publisher(QuaternionStamped, "imu_quaternion", 1)
    robot.start_bridge(topics="imu,imu_quaternion")
    heard, sensor = robot.listen("imu_quaternion", QuaternionStamped), robot.sensor("imu")
    robot.wait_for_log("`source`")
    sensor.send(imu(rpy(yaw=70)))
    robot.status("receiving", "imu", received=1)
    assert heard == []


@pytest.mark.parametrize("batch_ms", [0, 100])
def test_a_pair_is_not_joined_across_a_clock_that_steps_back(robot, batch_ms):
    robot.start_bridge(topics="a", reference_topic="b", batch_ms=batch_ms)
    sensor, reference = robot.sensor("a"), robot.publisher(Imu, "b")

    def publish(steps, back_s, *publishers):
        for step in steps:
            for each in publishers:
                each.publish(imu(rpy(yaw=3 * step), 10 + step / 20 - back_s))

    publish(range(21), 0, reference, sensor.publisher)
    robot.wait(lambda: len(sensor.outputs) == 21)
    publish(range(21, 25), 0.5, sensor.publisher)  # The reference's old run covers these stamps.
    robot.sync()
    publish(range(21, 25), 0.5, reference)
    steps = itertools.count(25)
    robot.node.create_timer(0.05, lambda: publish([next(steps)], 0.5, reference, sensor.publisher))
    robot.wait(lambda: len(sensor.outputs) > 40)
    assert [each.vector.z for each in sensor.outputs] == pytest.approx(
        [0] * len(sensor.outputs), abs=1e-6
    )
