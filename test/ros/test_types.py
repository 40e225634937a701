"""Message types: discovery, the ``field`` path, and topics that cannot be read."""

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Pose, PoseArray, PoseStamped
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu
from std_msgs.msg import Float32MultiArray, String

from test.support.data import rpy
from test.support.messages import PATHS, with_orientation
from test.support.robot import imu, quaternion, seconds, xyz

ANGLES = pytest.approx((10, 20, 30), abs=1e-4)
Q = rpy(10, 20, 30)


def test_each_type_is_discovered_when_its_publisher_appears(robot):
    robot.start_bridge(topics=",".join(kind.__name__ for kind in PATHS))
    for kind in PATHS:
        output = robot.sensor(kind.__name__, kind).send(with_orientation(kind, Q))
        assert xyz(output.vector) == ANGLES
        assert seconds(output) > 0


def test_a_given_type_subscribes_before_any_publisher(robot):
    robot.start_bridge(type="sensor_msgs/Imu")
    assert robot.wait(lambda: robot.node.count_subscribers("imu/data")) == 1
    assert robot.sensor().angles(imu(Q)) == ANGLES


def test_fields_of_other_types_and_bad_topics_beside_them(robot):
    overrides = {
        "overrides.poses.field": "poses[1].orientation",
        "overrides.array.field": "data",
        "overrides.array.field_order": "wxyz",
        "overrides.typo.field": "pose.orientaton",
        "overrides.unknown.type": "no_such_msgs/msg/Thing",
        "overrides.mistyped.type": "sensor_msgs/msg/Imu",
    }
    robot.start_bridge(topics="[poses,array,typo,unknown,mistyped,several,text]", **overrides)
    for topic, kind in [
        ("typo", PoseStamped),
        ("mistyped", Pose),
        ("several", PoseArray),
        ("text", String),
    ]:
        robot.node.create_publisher(kind, topic, 1)
    for topic, text in [
        ("typo", "'orientation'"),
        ("unknown", "workspace"),
        ("mistyped", "geometry_msgs/msg/Pose"),
        ("several", "field:='poses[0].orientation'"),
        ("text", "std_msgs/msg/String"),
    ]:
        assert robot.status(text, topic)[0].level == DiagnosticStatus.ERROR
        robot.wait_for_log(text)

    poses = robot.sensor("poses", PoseArray)
    poses.publisher.publish(PoseArray(poses=[Pose()]))
    message = PoseArray(poses=[Pose(), Pose(orientation=quaternion(Q))])
    message.header = imu(Q).header
    output = poses.send(message)
    assert (output.header, xyz(output.vector)) == (message.header, ANGLES)
    robot.status("", "poses", **{"skipped: field not in message": 1})

    array = robot.sensor("array", Float32MultiArray)
    array.publisher.publish(Float32MultiArray(data=[1.0, 0.0, 0.0]))
    assert array.angles(Float32MultiArray(data=[Q[3], *Q[:3]])) == ANGLES


def test_our_own_message_is_read_by_the_sequence_and_the_unit_that_it_names(robot):
    robot.start_bridge()
    message = Attitude(sequence="rzyx", degrees=True)
    message.principal.x, message.principal.y, message.principal.z = 30.0, 20.0, 10.0
    assert robot.sensor(message_type=Attitude).angles(message) == pytest.approx((10, 20, 30))


def test_a_topic_that_comes_back_as_another_type(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    for yaw, kind in [(170, Imu), (190, PoseStamped), (210, Imu)]:
        if kind is not sensor.publisher.msg_type:
            robot.node.destroy_publisher(sensor.publisher)
            sensor.publisher = robot.publisher(kind, "imu/data")
        assert sensor.angles(with_orientation(kind, rpy(yaw=yaw)))[2] == pytest.approx(yaw)
