"""Inputs whose publishers keep their last message."""

import pytest
from rclpy.qos import DurabilityPolicy, QoSProfile
from rot_bridge_msgs.msg import Attitude
from rot_bridge_msgs.srv import Zero
from sensor_msgs.msg import Imu

from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.data import rpy
from test.support.robot import LATCHED, imu, seconds, xyz

DEEP = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def is_read_as_volatile(robot):
    readers = robot.node.get_subscriptions_info_by_topic("imu/data")
    return any(each.qos_profile.durability == DurabilityPolicy.VOLATILE for each in readers)


@pytest.mark.parametrize("parameters", [{}, {"type": "sensor_msgs/Imu"}])
def test_a_parked_robots_last_pose_is_read_and_a_volatile_publisher_after_it(robot, parameters):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=170)))
    robot.start_bridge(**parameters)
    robot.status("", received=1)
    sensor = robot.sensor()
    robot.wait(lambda: is_read_as_volatile(robot))  # Zenoh matched the latched subscription too.
    assert sensor.angles(imu(rpy(yaw=190)))[2] == pytest.approx(190)


def test_an_override_of_the_durability_still_decides(robot):
    latched = robot.node.create_publisher(Imu, "imu/data", LATCHED)
    latched.publish(imu(rpy(yaw=170)))
    override = f"qos_overrides.{robot.namespace}/imu/data.subscription.durability"
    robot.start_bridge(**{override: "volatile"})
    robot.status("durability:=transient_local", received=0)


def test_only_the_newest_message_that_a_publisher_has_kept_is_read(robot):
    publisher = robot.node.create_publisher(Imu, "imu/data", DEEP)
    for yaw in range(10, 101, 10):
        publisher.publish(imu(rpy(yaw=yaw)))
    robot.start_bridge(zero="both")
    outputs = robot.listen("imu/data_euler")
    robot.wait(lambda: outputs)
    robot.status("", received=10, **{"skipped: superseded": 9})
    publisher.publish(imu(rpy(yaw=105)))
    robot.wait(lambda: len(outputs) > 1)
    assert [each.vector.z for each in outputs] == pytest.approx([0, 5], abs=1e-9)


def test_a_latched_publisher_that_replaces_a_volatile_one_is_heard_once(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    sensor.send(imu(rpy(yaw=1)))
    robot.node.destroy_publisher(sensor.publisher)
    latched = robot.node.create_publisher(Imu, "imu/data", LATCHED)
    latched.publish(imu(rpy(yaw=2)))
    robot.wait(lambda: len(sensor.outputs) > 1)
    robot.status("stale", received=2)
    assert [each.vector.z for each in sensor.outputs] == pytest.approx([1, 2])


@pytest.mark.parametrize("comes_first", [True, False])
def test_a_kept_pose_does_not_come_back_when_a_volatile_publisher_leaves(robot, comes_first):
    def publish_latched():
        robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=10), 1))

    if comes_first:
        publish_latched()
    robot.start_bridge()
    sensor = robot.sensor()
    if not comes_first:
        publish_latched()
    for _ in range(2):
        robot.status("")
    sensor.publisher.publish(imu(rpy(yaw=90), 100))
    robot.wait(lambda: sensor.outputs and seconds(sensor.outputs[-1]) == 100)
    robot.node.destroy_publisher(sensor.publisher)
    for _ in range(3):
        robot.status("stale")
    assert sensor.outputs[-1].vector.z == pytest.approx(90)


@pytest.mark.parametrize("silent_s", [0, 6])
def test_nothing_is_lost_of_a_latched_publisher_that_starts_late(robot, silent_s):
    robot.start_bridge()
    sensor = robot.sensor(qos=DEEP)
    for _ in range(silent_s):
        robot.status("waiting")
    sensor.stream([imu(rpy(yaw=yaw)) for yaw in range(10)], 200)
    robot.wait(lambda: sensor.outputs and sensor.outputs[-1].vector.z > 8.5)
    assert [each.vector.z for each in sensor.outputs] == pytest.approx(range(10))


def test_a_late_subscriber_gets_the_last_pose_and_then_each_change_to_it(robot):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=45), 7))
    robot.start_bridge()
    robot.status("", received=1)
    angles, attitudes = robot.listen("imu/data_euler"), robot.listen("imu/data_attitude", Attitude)
    robot.wait(lambda: angles and attitudes)
    assert robot.set(declination_deg=5.0).successful
    robot.wait(lambda: len(attitudes) == 2)
    assert robot.call(Zero, "zero").success
    robot.wait(lambda: len(attitudes) == len(angles) == 3)
    assert [each.angles.z for each in attitudes] == pytest.approx([45, 40, 0], abs=1e-9)
    assert list(map(seconds, angles)) == [7] * 3
    robot.status("", received=1)


@pytest.mark.parametrize("yaws", [(10, 70), (70, 10)])
def test_of_two_latched_publishers_the_newer_stamp_holds(robot, yaws):
    for yaw in yaws:
        robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=yaw), yaw))
    robot.start_bridge()
    robot.status("", received=2)
    outputs = robot.listen("imu/data_euler")
    assert robot.wait(lambda: outputs)[-1].vector.z == pytest.approx(70)


def test_a_silent_volatile_publisher_beside_a_latched_one_is_named_with_the_cure(robot):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=30)))
    robot.node.create_publisher(Imu, "imu/data", 1)
    bridge = robot.start_bridge(type="sensor_msgs/Imu")
    cure = robot.status("durability:=")[0].message.rpartition(" set ")[2]
    bridge.stop()
    robot.start_bridge("-p", cure)
    outputs = robot.listen("imu/data_euler")
    assert robot.wait(lambda: outputs)[0].vector.z == pytest.approx(30)


def test_a_kept_pose_that_comes_before_its_mount_is_used_once_that_has_come(robot):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(180, 0, 30)))
    robot.start_bridge(*OWN_TF, mount_from_tf="base_link")
    outputs = robot.listen("imu/data_euler")
    robot.status("'imu_link'")
    publish_static(robot, edge("base_link", "imu_link", 0, (180, 0, 0)))
    assert xyz(robot.wait(lambda: outputs)[0].vector) == pytest.approx((0, 0, 30), abs=1e-9)
    robot.status("", received=1, skipped=0)
