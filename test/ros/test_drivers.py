"""Lists, separate fields, known types and rates from poses, against the running node."""

import re
from math import radians

import pytest
from geometry_msgs import msg as geometry
from geometry_msgs.msg import PoseArray, PoseStamped, Transform
from nav_msgs.msg import Odometry, Path
from sensor_msgs.msg import JointState, MultiDOFJointState
from tf2_msgs.msg import TFMessage

from test.support.broadcaster import OWN_TF, tf_message
from test.support.data import rpy
from test.support.messages import with_orientation
from test.support.robot import imu, quaternion, seconds


def bodies(**yaws):
    turns = [Transform(rotation=quaternion(rpy(yaw=yaw))) for yaw in yaws.values()]
    return MultiDOFJointState(joint_names=list(yaws), transforms=turns)


def stamped(kind, yaw, stamp_s):
    message = with_orientation(kind, rpy(yaw=yaw))
    message.header = imu(rpy(), stamp_s).header
    return message


def test_the_advice_for_a_list_names_a_body_that_is_then_followed_wherever_it_goes(robot):
    bridge = robot.start_bridge(topics="bodies,other")
    publisher = robot.node.create_publisher(MultiDOFJointState, "bodies", 1)
    advice = robot.status("field:=", "bodies")[0].message
    name, value = re.search(r"set (\S+):='(\S+)'", advice).groups()
    bridge.stop()

    bridge = robot.start_bridge(topics="bodies,other", **{name: value})
    robot.node.destroy_publisher(publisher)
    robot.sensor("bodies", MultiDOFJointState).send(bodies(rover=0, cone=0))
    name, value = robot.wait(lambda: re.search(r"set (\S+):='(\S+)'", bridge.log)).groups()
    bridge.stop()

    robot.start_bridge(topics="bodies,other", **{name: value})
    sensor = robot.sensor("bodies", MultiDOFJointState)
    assert sensor.angles(bodies(rover=170, cone=5))[2] == pytest.approx(170)
    sensor.publisher.publish(bodies(cone=5))
    assert sensor.angles(bodies(box=7, cone=5, rover=190))[2] == pytest.approx(190)
    robot.status("", "bodies", **{"skipped: without that element": 1})


def test_an_index_a_name_in_the_element_the_last_element_and_a_joint(robot):
    fields = {
        "bodies": "transforms[1]",
        "gazebo": "transforms[child_frame_id=rover]",
        "path": "poses[-1]",
        "joints": "0,0,position[name=elbow]",
    }
    overrides = {f"overrides.{topic}.field": field for topic, field in fields.items()}
    overrides["overrides.joints.input_representation"] = "rpy"
    robot.start_bridge(topics=",".join(fields), **overrides)
    transforms = [(1, "world", "box", rpy(yaw=1)), (1, "world", "rover", rpy(yaw=30))]
    for topic, message in {
        "bodies": bodies(box=1, rover=30),
        "gazebo": tf_message(transforms),
        "path": Path(poses=[stamped(PoseStamped, yaw, 1) for yaw in (1, 2, 30)]),
        "joints": JointState(name=["wrist", "elbow"], position=[0.1, radians(30)]),
    }.items():
        assert robot.sensor(topic, type(message)).angles(message)[2] == pytest.approx(30)
    robot.wait_for_log("set overrides.bodies.field:='transforms[joint_names=rover]'")
    assert robot.bridge.log.count("field:=") == 1


@pytest.mark.skipif(not hasattr(geometry, "Pose2D"), reason="this distro has no Pose2D")
def test_a_known_type_needs_no_field_and_may_have_its_time_in_a_number(robot):
    robot.start_bridge(topics="pose", stamp_field="x", stamp_unit="ms")
    sensor = robot.sensor("pose", geometry.Pose2D)
    outputs = [
        sensor.send(geometry.Pose2D(x=x, theta=radians(a)))
        for x, a in [(1500.0, 170), (1510.5, -170)]
    ]
    assert [each.vector.z for each in outputs] == pytest.approx([170, 190])
    assert list(map(seconds, outputs)) == pytest.approx([1.5, 1.5105])


def test_a_twist_that_is_always_zero_is_no_rate_and_the_cure_works_while_running(robot):
    robot.start_bridge()
    sensor = robot.sensor(message_type=Odometry, attitude=True)

    def turn(steps):
        return [sensor.send(stamped(Odometry, 170 + 1.5 * n, 1 + n / 20)) for n in steps]

    assert not any(each.rates_valid for each in turn(range(6))[1:])
    robot.wait_for_log("rate_window_s:=0.1")
    assert robot.set(rate_window_s=0.1).successful
    later = turn(range(6, 12))[2:]
    assert [(each.rates_valid, each.rates.z) for each in later] == [(True, pytest.approx(30))] * 4


def test_all_topics_names_once_what_it_leaves_out(robot):
    bridge = robot.start_bridge(*OWN_TF, all_topics=True)
    robot.wait_for_log("ROS_DOMAIN_ID")
    robot.node.create_publisher(PoseArray, "poses", 1)
    robot.node.create_publisher(TFMessage, "tf", 1)
    robot.wait_for_log(f"{robot.namespace}/poses (geometry_msgs/msg/PoseArray)")
    robot.wait_for_log("tf_frames:=base_link")
    status, _ = robot.status("", frame="inputs", headline="nothing readable")
    robot.wait_for_log(status.message.removeprefix("waiting: "))
    assert bridge.log.count("/poses (") == 1
