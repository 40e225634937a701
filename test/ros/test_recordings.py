"""Real recordings, published into the running node."""

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Vector3

from test.support.command import log
from test.support.data import bag_messages, recording, ximu_conjugated
from test.support.oracle import Rotation, between, from_euler, largest_step_deg
from test.support.robot import imu, xyz


def replay(robot, messages, rate_hz):
    robot.start_bridge()
    sensor = robot.sensor()
    sensor.stream(messages, rate_hz)
    robot.wait(lambda: len(sensor.outputs) == len(messages))
    return np.array([xyz(output.vector) for output in sensor.outputs])


def imu_messages(bag, topic):
    return [
        imu(
            (*xyz(m.orientation), m.orientation.w),
            m.header.stamp.sec + m.header.stamp.nanosec / 1e9,
            orientation_covariance=m.orientation_covariance.tolist(),
            angular_velocity=Vector3(**dict(zip("xyz", xyz(m.angular_velocity), strict=True))),
        )
        for _, m in bag_messages(bag, topic)
    ]


def test_the_x_imu_comes_back_whole_and_agrees_with_the_device(robot):
    quaternions = ximu_conjugated()
    angles = replay(robot, [imu(q, 1 + i / 128) for i, q in enumerate(quaternions)], 500)
    assert len(angles) == 6313
    device = np.loadtxt(recording("ximu_euler.csv"), delimiter=",", skiprows=1)[:, 1:]
    error = np.degrees(between(from_euler("sxyz", angles, True), from_euler("sxyz", device, True)))
    assert error[np.abs(device[:, 1]) < 85].max() <= 0.002
    assert error.max() <= 0.5
    assert largest_step_deg(angles, Rotation.from_quat(quaternions)) <= 60


@pytest.mark.parametrize(
    ("bag", "topic", "count"),
    [("rov_db3", "/logic_tube/imu", 1041), ("auv_mcap", "/coug2/modem_imu", 1196)],
)
def test_a_bag_gives_equal_angles_through_the_node_and_through_log(robot, bag, topic, count):
    angles = replay(robot, imu_messages(bag, topic), 500)
    assert len(angles) == count
    logged = log(recording(bag), "--topic", topic, "--degrees").angles
    assert angles == pytest.approx(logged, abs=1e-9, rel=0)


def test_a_bag_without_orientation_is_diagnosed(robot):
    messages = imu_messages("no_orientation.bag", "/imu/data_raw")
    robot.start_bridge()
    sensor = robot.sensor()
    sensor.stream(messages[:1000], 500)
    status, _ = robot.status("", headline="no orientation", skipped=1000)
    assert status.level == DiagnosticStatus.ERROR
    assert "imu_filter_madgwick" in status.message
    assert sensor.outputs == []
