import re
import sys

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from rcl_interfaces.srv import DescribeParameters, GetParameters
from std_msgs.msg import Float64MultiArray

from rot_bridge.settings.node import PARAMETERS
from test.support.data import ROOT, rpy
from test.support.process import Process, node_command
from test.support.robot import imu

SAMPLE = rpy(10, 20, 30)


def test_values_as_yaml_types_them(robot):
    topic = f"{robot.namespace}/odom"
    bridge = robot.start_bridge(
        sequence=313, max_rate_hz=50, mount_rpy_deg="[180,0,0]", topics=topic
    )
    assert "rzxz" in bridge.log
    angles = robot.sensor(topic).angles(imu(rpy(220, 0, 30)))
    assert angles == pytest.approx((30, 40, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"sequence": "xxy"}, "sequence.*rpy.*'xxy'"),
        ({"continuity": "off"}, "continuity.*smooth.*False"),
        ({"topics": "imu-data"}, "topics.*'imu-data'"),
        ({"lock_band_deg": 0.1}, "lock_tolerance_deg.*lock_band_deg"),
        ({"overrides.imu/data.stamp": "now"}, "overrides.imu/data.*header.*receive"),
        ({"type": "sensor_msgs/msg/Imo"}, "sensor_msgs/msg/Imo"),
        ({"qos_overrides./imu/data_euler.publisher.reliability": "sure"}, "reliability.*sure"),
    ],
)
def test_a_bad_value_at_start_up_is_one_line(parameters, message):
    node = Process(node_command(**parameters))
    assert node.wait() == 1
    assert len(node.lines) == 1, node.log
    assert re.search(message, node.log)


def test_a_list_that_ros_cannot_parse_is_explained():
    node = Process(node_command(mount_rpy_deg="[180,0,0.5]"))
    assert node.wait() == 1
    assert "1 and 1.0" in node.lines[-1]


def test_help_and_forgotten_ros_args():
    helped = Process([sys.executable, "-m", "rot_bridge.ros.main", "--help"])
    assert helped.wait() == 0
    assert all(name in helped.log for name in PARAMETERS)
    forgot = Process([sys.executable, "-m", "rot_bridge.ros.main", "-p", "x"])
    assert forgot.wait() == 1
    assert "--ros-args" in forgot.log


def test_misspelt_names_are_reported_with_the_nearest(robot):
    typos = {"sequnce": "ypr", "overrides.imu/dat.degrees": True, "overrides.imu/data.degres": True}
    qos = f"qos_overrides.{robot.namespace}/imu/data.subscription.reliability"
    bridge = robot.start_bridge(**typos, **{qos.replace("ility", "ilty"): "reliable"})
    for typo, nearest in zip(typos, ["sequence", "imu/data", "degrees"], strict=True):
        assert re.search(f"'{typo}'.*'{nearest}'\\?", bridge.log)
    assert f"'{qos}'" in bridge.log
    assert not robot.set(**{"qos_overrides.nonsense": 1}).successful
    assert "'continuity'" in robot.set(continuty="principal").reason


def test_every_parameter_is_described(robot):
    robot.start_bridge()
    answer = robot.call(DescribeParameters, "describe_parameters", names=list(PARAMETERS))
    assert all(each.description and each.additional_constraints for each in answer.descriptors)
    read_only = " ".join(each.name for each in answer.descriptors if each.read_only)
    assert read_only == (
        "stamp input_representation covariance_frame type field field_order stamp_field stamp_unit"
    )


def test_a_change_takes_effect_whole_or_not_at_all(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    for refused, reason in [
        ({"sequence": "ypr", "continuity": "calm"}, "got 'calm'"),
        ({"sequence": "ypr", "lock_tolerance_deg": 8}, "lock_band_deg"),
        ({"sequence": "ypr", "stamp": "receive"}, "read-only"),
        ({"sequence": "ypr", "overrides.imu/data.field": "q"}, "read-only"),
        ({"sequence": None}, "got None"),
    ]:
        result = robot.set(**refused)
        assert not result.successful
        assert reason in result.reason
        assert sensor.angles(imu(SAMPLE)) == pytest.approx((10, 20, 30))
    (value,) = robot.call(GetParameters, "get_parameters", names=["sequence"]).values
    assert value.string_value == "rpy"

    result = robot.set(sequence=321, lock_tolerance_deg=8, lock_band_deg=10.0)
    assert result.successful
    assert sensor.angles(imu(SAMPLE)) == pytest.approx((30, 20, 10))
    robot.wait_for_log("x = yaw about rotating z")


def test_overrides_hold_for_one_topic_and_can_come_and_go(robot):
    robot.start_bridge(topics="a,b", **{"overrides.b.sequence": "ypr"})
    a, b = robot.sensor("a"), robot.sensor("b")

    def first_angles():
        return pytest.approx((a.angles(imu(SAMPLE))[0], b.angles(imu(SAMPLE))[0]))

    assert first_angles() == (10, 30)
    assert robot.set(**{"overrides.a.sequence": "ZYX", "overrides.b.sequence": None}).successful
    assert first_angles() == (30, 10)


@pytest.mark.parametrize(
    ("lists", "output"), [("topics: [a], tf_frames: []", "a"), ("topics: [], tf_frames: [b]", "b")]
)
def test_a_file_may_hold_an_empty_list(robot, tmp_path, lists, output):
    file = tmp_path / "my.yaml"
    file.write_text(f"/**: {{ros__parameters: {{{lists}}}}}\n")
    log = robot.start_bridge("--params-file", file).log
    assert f"{output}_euler" in log
    assert "imu/data" not in log
    assert robot.set(degrees=False).successful


def test_the_example_file_has_no_unknown_name(robot):
    bridge = robot.start_bridge("--params-file", ROOT / "config" / "example.yaml")
    assert robot.sensor().angles(imu(rpy(180, 0, 30))) == pytest.approx((0, 0, 30), abs=1e-9)
    assert "ignoring" not in bridge.log


@pytest.mark.parametrize(
    ("keys", "applies", "warns"),
    [
        (["rot_bridge_node"], False, True),
        (["rot_bridge"], False, True),
        (["other: {rot_bridge"], False, True),
        (["NS/rot_bridge"], True, False),
        (["NS: {rot_bridge"], True, False),
        (["/**/rot_bridge"], True, False),
        (["/other/rot_bridge", "NS/rot_bridge"], True, False),
        (["amcl"], False, False),
    ],
)
def test_a_file_with_the_wrong_key_is_told_the_right_one(robot, tmp_path, keys, applies, warns):
    lines = [f"{key}: {{ros__parameters: {{sequence: ypr}}}}{'}' * key.count('{')}" for key in keys]
    file = tmp_path / "my.yaml"
    file.write_text("\n".join(lines).replace("NS", robot.namespace))
    log = robot.start_bridge("--params-file", file).log
    assert ("x = yaw" in log, "ignoring" in log) == (applies, warns)
    assert (f"'{robot.namespace}/rot_bridge'" in log) == warns


def test_an_array_without_an_order_is_refused_and_the_other_inputs_are_read(robot):
    overrides = {f"overrides.{topic}.field": "data" for topic in ("bare", "ordered")}
    robot.start_bridge(
        topics="bare,ordered", **overrides, **{"overrides.ordered.field_order": "xyzw"}
    )
    robot.node.create_publisher(Float64MultiArray, "bare", 1)
    angles = robot.sensor("ordered", Float64MultiArray).angles(Float64MultiArray(data=SAMPLE))
    assert angles == pytest.approx((10, 20, 30))
    assert robot.status("overrides.bare.field_order", "bare")[0].level == DiagnosticStatus.ERROR
