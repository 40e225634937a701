"""Zeroing, angles as input and the corrected quaternion, against the running node."""

import re

import pytest
from geometry_msgs.msg import QuaternionStamped, Vector3, Vector3Stamped
from rot_bridge_msgs.srv import Zero
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import Trigger

from test.support.data import rpy
from test.support.robot import imu, xyz


def near(*values):
    return pytest.approx(values, abs=1e-5)


def xyzw(message):
    return *xyz(message.quaternion), message.quaternion.w


def test_zeroing_and_restarting_with_the_answer(robot):
    bridge = robot.start_bridge(input_frames="nwu_flu")
    for request, cause in [
        ({}, "sample"),
        ({"mode": "levl"}, "'levl'"),
        ({"topic": "imu/dat"}, "'imu/data'"),
    ]:
        answer = robot.call(Zero, "zero", **request)
        assert (answer.success, cause in answer.message) == (False, True)

    sensor = robot.sensor()
    sensor.send(imu(rpy(4, -3, 100)))
    answer = robot.call(Zero, "zero", topic=f"{robot.namespace}/imu/data")
    assert answer.success
    assert robot.call(Trigger, "reset").success
    assert robot.set(lock_band_deg=6).successful
    assert sensor.angles(imu(rpy(4, 17, 130))) == near(0, 20, 30)
    robot.wait_for_log("zeroed (both)")

    bridge.stop()
    robot.wait(lambda: not sensor.publisher.get_subscription_count())
    robot.start_bridge(input_frames="nwu_flu", **dict(re.findall(r"(\S+):=(\S+)", answer.message)))
    assert robot.sensor().angles(imu(rpy(4, 17, 130))) == near(0, 20, 30)


def test_zeroing_with_no_input_says_so(robot):
    robot.start_bridge(all_topics=True)
    assert robot.set(all_topics=False).successful
    answer = robot.call(Zero, "zero")
    assert (answer.success, "input" in answer.message) == (False, True)


def test_the_zero_parameter_and_clearing_it(robot):
    robot.start_bridge(zero="heading", zero_after_s=1)
    sensor = robot.sensor()
    assert [sensor.angles(imu(rpy(yaw=y), t))[2] for t, y in [(5, 40), (6, 50)]] == near(40, 0)
    robot.wait_for_log("world_rpy_deg:=[0.0,0.0,50.0]")
    assert robot.call(Zero, "zero", mode="none").success
    assert sensor.angles(imu(rpy(yaw=60), 7)) == near(0, 0, 60)


@pytest.mark.parametrize("change", [{"only_frame": "imu_link"}, {"declination_deg": 3}])
def test_a_change_that_drops_the_zero_says_so(robot, change):
    bridge = robot.start_bridge()
    sensor = robot.sensor()
    sensor.send(imu(rpy(10)))
    assert robot.call(Zero, "zero").success
    assert robot.set(sequence="ypr").successful
    assert sensor.angles(imu(rpy(10))) == near(0, 0, 0)
    assert robot.set(**change).successful
    robot.wait_for_log("cleared")
    assert bridge.log.count("cleared") == 1


def test_angles_and_a_matrix_as_input(robot):
    overrides = {"overrides.m.input_representation": "matrix", "overrides.m.field": "data"}
    robot.start_bridge(topics="a,m", input_representation="rpy", input_degrees=True, **overrides)
    quaternions = robot.listen("a_quaternion", QuaternionStamped)
    sensor = robot.sensor("a", Vector3Stamped)
    yaws = [sensor.angles(Vector3Stamped(vector=Vector3(z=z)))[2] for z in (179.0, -179.0)]
    assert yaws == near(179, 181)
    robot.wait(lambda: len(quaternions) == 2)
    assert [xyzw(each) for each in quaternions] == [near(*rpy(yaw=yaw)) for yaw in (179, 181)]
    quarter_turn = Float64MultiArray(data=[0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0])
    assert robot.sensor("m", Float64MultiArray).angles(quarter_turn) == near(0, 0, 90)


def test_a_topic_of_angles_is_pointed_to_the_setting(robot):
    robot.start_bridge()
    robot.node.create_publisher(Vector3Stamped, "imu/data", 1)
    robot.status("input_representation:=rpy")


def test_the_quaternion_names_a_frame_only_while_that_is_true(robot):
    robot.start_bridge()
    quaternions = robot.listen("imu/data_quaternion", QuaternionStamped)
    sensor = robot.sensor()
    message = imu(rpy(170, 0, 0))
    sensor.send(message)
    assert robot.set(mount_rpy_deg=[160, 0, 0]).successful
    sensor.send(message)
    robot.wait(lambda: len(quaternions) == 2)
    assert [each.header.frame_id for each in quaternions] == ["imu_link", ""]
    assert quaternions[1].header.stamp == message.header.stamp
    assert xyzw(quaternions[1]) == near(*rpy(10))
    robot.wait_for_log("mount_rpy_deg (160.0, 0.0, 0.0)")
