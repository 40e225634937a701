"""The root of TF, and what a zero makes of it, against the running node."""

import re

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rot_bridge_msgs.srv import Zero
from tf2_msgs.msg import TFMessage

from test.support.broadcaster import OWN_TF, edge, publish_static, tf_message
from test.support.data import rpy
from test.support.robot import Sensor, imu, xyz


def near(*angles):
    return pytest.approx(angles, abs=1e-5)


def test_a_localiser_that_stamps_ahead_is_waited_for_and_every_sample_is_from_map(robot):
    publish_static(robot, edge("footprint", "base_link"))
    robot.start_bridge(*OWN_TF, tf_frames="base_link")
    outputs, arrays = robot.listen("base_link_euler"), robot.listen("/diagnostics", DiagnosticArray)
    tf, ticks = robot.publisher(TFMessage, "tf"), iter(range(10_000))

    def broadcast():
        tick = next(ticks)
        tf.publish(edge("odom", "footprint", 50 + tick / 20, (0, 0, 10)))
        if tick >= 3:
            tf.publish(edge("map", "odom", 51 + tick // 2 / 10, (0, 0, 20)))

    robot.node.create_timer(0.05, broadcast)
    robot.status("receiving", frame="base_link")
    assert {(each.header.frame_id, round(each.vector.z)) for each in outputs} == {("map", 30)}
    ours = [s for array in arrays for s in array.status if s.name.startswith(robot.namespace[1:])]
    assert [s.message for s in ours if s.level == DiagnosticStatus.ERROR] == []


@pytest.mark.parametrize(("zero", "yaw"), [("none", 70), ("heading", 0)])
def test_a_new_root_clears_the_zero_and_says_so(robot, zero, yaw):
    bridge = robot.start_bridge(*OWN_TF, tf_frames="base", zero=zero)
    sensor = Sensor(robot, robot.listen("base_euler"), robot.publisher(TFMessage, "tf"))
    sensor.send(edge("odom", "base", 1, (0, 0, 30)))
    assert robot.call(Zero, "zero").success
    assert sensor.angles(edge("odom", "base", 1.1, (0, 0, 30))) == near(0, 0, 0)
    transforms = [
        (12 * 10**8, "map", "odom", rpy(yaw=40)),
        (12 * 10**8, "odom", "base", rpy(yaw=30)),
    ]
    assert sensor.angles(tf_message(transforms)) == near(0, 0, yaw)
    robot.wait(lambda: re.search("map.*restarts.*cleared", bridge.log))
    if zero == "heading":
        robot.wait_for_log("world_rpy_deg:=[0.0,0.0,70.0]")


@pytest.mark.parametrize("frame", ["tag36h11:0", "cam-1"])
def test_the_answer_for_a_frame_that_the_command_line_refuses_works_as_a_file(
    robot, tmp_path, frame
):
    publish_static(robot, edge("map", frame, 0, (4, -3, 100)))
    inputs = {"tf_frames": f"{frame},other", "reference_frame": "map"}
    output = re.sub(r"\W", "_", frame) + "_euler"
    bridge, before = robot.start_bridge(*OWN_TF, **inputs), robot.listen(output)
    robot.wait(lambda: before)
    answer = robot.call(Zero, "zero", topic=frame).message
    (tmp_path / "zero.yaml").write_text(answer.partition("in a parameter file: ")[2])
    bridge.stop()
    robot.start_bridge(*OWN_TF, "--params-file", tmp_path / "zero.yaml", **inputs)
    after = robot.listen(output)
    assert xyz(robot.wait(lambda: after)[0].vector) == near(0, 0, 0)


def test_a_joint_zero_of_all_inputs_leaves_the_reference_alone(robot):
    robot.start_bridge(topics="thigh,calf", reference_topic="thigh")
    thigh, calf = robot.sensor("thigh"), robot.sensor("calf")
    robot.wait(lambda: thigh.publisher.get_subscription_count() == 2)
    thigh.send(imu(rpy(5, 20, 40), 1))
    calf.send(imu(rpy(-5, 50, 60), 1))
    answer = robot.call(Zero, "zero", mode="joint")
    assert (answer.success, "thigh" in answer.message) == (True, False)
    assert thigh.angles(imu(rpy(5, 20, 40), 1.5)) == near(5, 20, 40)
    assert calf.angles(imu(rpy(-5, 50, 60), 1.5)) == near(0, 0, 0)


def test_settings_that_miss_their_input_are_warned_of_once_each(robot):
    bridge = robot.start_bridge(*OWN_TF, topics="odom", reference_frame="map")
    assert "reference_frame:=map has no effect" in bridge.log
    assert robot.set(tf_frames="base", mount_rpy_deg=[180, 0, 0]).successful
    assert robot.set(degrees=False).successful
    robot.wait_for_log("set overrides.odom.mount_rpy_deg:=[180.0,0.0,0.0] instead")
    assert (bridge.log.count("has no effect"), bridge.log.count("also turns")) == (1, 1)


def test_a_static_frame_as_the_reference_leaves_no_gap(robot):
    publish_static(robot, edge("map", "table", 0, (0, 0, 10)))
    robot.start_bridge(
        *OWN_TF,
        topics="imu",
        tf_frames="table",
        reference_topic="table",
        reference_frame="map",
        max_gap_s=0.9,
    )
    table, sensor = robot.listen("table_euler"), robot.sensor("imu")
    robot.wait(lambda: table)
    assert [sensor.angles(imu(rpy(yaw=30)))[2] for _ in range(5)] == near(*[20] * 5)
