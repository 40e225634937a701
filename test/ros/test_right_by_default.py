"""The three cases, in the node and in ``echo``: read rightly, give no number, or stay in doubt."""

import re
from itertools import count

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger

from test.ros.test_echo import echo, run_once
from test.support.data import rpy
from test.support.faults import STEP_S, at_rest, in_two_poses, vector, with_microseconds
from test.support.robot import imu, seconds, xyz


def keep_sending(robot, message_of, topic="imu/data"):
    publisher, steps = robot.node.create_publisher(Imu, topic, 100), count()
    return robot.node.create_timer(0.02, lambda: publisher.publish(message_of(next(steps))))


def test_a_ned_imu_keeps_its_angles_and_has_the_right_heading(robot):
    keep_sending(robot, lambda step: at_rest(step, (10, 20, 30), up=-9.81, frame="imu_ned"))
    bridge = robot.start_bridge()
    outputs = robot.sensor(attitude=True).outputs
    attitude = robot.wait(lambda: outputs)[0]
    assert (*xyz(attitude.angles), attitude.heading) == pytest.approx((10, 20, 30, 30))
    assert robot.status("receiving", output_frames="ned_frd")
    assert "WARN" not in bridge.log
    status, text = run_once(robot, "imu/data", "--timeout", 50)
    assert (status, "ned_frd" in text) == (0, True)
    assert re.search(r"yaw +30.000  heading +30.000", text)


def test_an_empty_imu_gives_no_rows_until_an_orientation_comes(robot):
    pose = [0, 0, 0]
    gyro = vector((0, 0, 0.5))
    keep_sending(robot, lambda step: imu(rpy(*pose), 1 + step * STEP_S, angular_velocity=gyro))
    robot.start_bridge()
    viewer, outputs = robot.run(echo(robot, "imu/data")), robot.listen("imu/data_euler")
    assert robot.status("identity")[0].level == DiagnosticStatus.ERROR
    robot.wait(lambda: "identity" in viewer.log)
    robot.status("identity")
    given = len(outputs), len(viewer.lines)
    robot.status("identity")
    assert (len(outputs), len(viewer.lines)) == given
    pose[2] = 30
    robot.wait(lambda: len(outputs) > given[0] and "30.000" in viewer.log)
    assert robot.status("receiving")[0].level == DiagnosticStatus.OK


def test_a_reset_takes_back_a_refusal_once_the_driver_is_mended(robot):
    inverted = in_two_poses(lambda q: (*-q[:3], q[3]))
    robot.start_bridge()
    outputs = robot.listen("imu/data_euler")
    timer = keep_sending(robot, lambda step: inverted(step % 200))
    assert robot.status("invert:=true")[0].level == DiagnosticStatus.ERROR
    timer.cancel()
    keep_sending(robot, lambda step: at_rest(10_000 + step, (1, 2, 3)))
    assert robot.call(Trigger, "reset").success
    robot.wait(lambda: xyz(outputs[-1].vector) == pytest.approx((1, 2, 3)))
    robot.status("receiving")


def test_frames_that_take_turns_give_no_rows_until_one_is_picked(robot):
    keep_sending(robot, lambda n: at_rest(n, (0, 0, 70 if n % 2 else 10), frame="ab"[n % 2]))
    robot.start_bridge()
    assert robot.status("only_frame")[0].level == DiagnosticStatus.ERROR
    outputs = robot.listen("imu/data_euler")
    robot.status("only_frame")
    assert outputs == []
    assert robot.set(only_frame="b").successful
    robot.wait(lambda: len(outputs) > 5)
    assert [each.vector.z for each in outputs] == pytest.approx([70] * len(outputs))


def test_two_publishers_of_one_frame_keep_the_diagnostics_at_warn_until_one_leaves(robot):
    keep_sending(robot, lambda _: imu(rpy(yaw=10)))
    second = robot.node.create_publisher(Imu, "imu/data", 10)
    timer = robot.node.create_timer(0.05, lambda: second.publish(imu(rpy(yaw=70))))
    bridge = robot.start_bridge()
    for _ in range(2):
        assert robot.status("two publishers")[0].level == DiagnosticStatus.WARN
    assert bridge.log.count("two publishers") == 1
    timer.cancel()
    robot.node.destroy_publisher(second)
    robot.status("receiving")


def test_a_gyro_that_disagrees_gives_angles_but_no_rates_and_stays_at_warn(robot):
    gyro = vector((0, 0, -0.5))
    keep_sending(robot, lambda step: at_rest(step, (0, 0, 3 * step), angular_velocity=gyro))
    robot.start_bridge()
    assert robot.status("gyro")[0].level == DiagnosticStatus.WARN
    outputs = robot.sensor(attitude=True).outputs
    assert not robot.wait(lambda: outputs)[0].rates_valid
    assert robot.call(Trigger, "reset").success
    robot.status("")
    assert robot.status("gyro")[0].level == DiagnosticStatus.WARN


def test_with_a_time_in_the_wrong_unit_it_goes_on_with_the_time_of_arrival(robot):
    keep_sending(robot, with_microseconds)
    robot.start_bridge(stamp_field="angular_velocity.x")
    assert robot.status("stamp_unit:=us")[0].level == DiagnosticStatus.ERROR
    outputs = robot.listen("imu/data_euler")
    now_s = robot.node.get_clock().now().nanoseconds / 1e9
    assert seconds(robot.wait(lambda: outputs)[0]) == pytest.approx(now_s, abs=60)
