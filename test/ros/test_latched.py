"""Inputs whose publishers keep their last message."""

import pytest
from sensor_msgs.msg import Imu

from test.support.data import rpy
from test.support.robot import LATCHED, imu


@pytest.mark.parametrize("parameters", [{}, {"type": "sensor_msgs/Imu"}])
def test_a_parked_robots_last_pose_is_read_and_a_volatile_publisher_after_it(robot, parameters):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=170)))
    robot.start_bridge(**parameters)
    robot.status("", received=1)
    assert robot.sensor().angles(imu(rpy(yaw=190)))[2] == pytest.approx(190)


def test_an_override_of_the_durability_still_decides(robot):
    latched = robot.node.create_publisher(Imu, "imu/data", LATCHED)
    latched.publish(imu(rpy(yaw=170)))
    override = f"qos_overrides.{robot.namespace}/imu/data.subscription.durability"
    robot.start_bridge(**{override: "volatile"})
    robot.status("no message arrives", received=0)
