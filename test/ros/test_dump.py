"""A node that is restarted from its own parameter dump behaves the same."""

import re

import numpy as np
import pytest
import rclpy
import yaml
from geometry_msgs.msg import PoseWithCovarianceStamped
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from sensor_msgs.msg import Imu

from rot_bridge.ros.parameters import Parameters
from rot_bridge.settings.node import PARAMETERS
from test.support.data import ROOT, rpy
from test.support.messages import with_orientation
from test.support.process import READY, node_command
from test.support.robot import LATCHED, imu, offering, xyz

OTHER_VALUES = {
    "topics": "a,b",
    "tf_frames": "base_link",
    "sequence": 313,
    "continuity": "smooth",
    "lock_hold": "world",
    "input_frames": "ned_frd",
    "output_frames": "ned_frd",
    "mount_rpy_deg": [1.0, 2.0, 3.0],
    "world_rpy_deg": "1,2,3",
    "mount_from_tf": 7,
    "zero": "both",
    "only_frame": "imu",
    "reference_frame": "map",
    "reference_topic": "thigh",
    "stamp": "receive",
    "input_representation": "rpy",
    "covariance_frame": "body",
    "type": "sensor_msgs/Imu",
    "field": "'poses[name=rover]'",
    "field_order": "wxyz",
    "stamp_field": "timestamp",
    "stamp_unit": "us",
}


def other_value(name):
    default = PARAMETERS[name].default
    return OTHER_VALUES.get(name, True if default is False else 2)


def write_dump(path, node_name, values):
    """Nest the names at their dots, as ``ros2 param dump`` does."""
    tree = {}
    for name, value in values.items():
        *above, last = name.split(".")
        branch = tree
        for key in above:
            branch = branch.setdefault(key, {})
        branch[last] = value
    path.write_text(yaml.dump({node_name: {"ros__parameters": tree}}))
    return path


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"field_order": "xyzw"},
        {"overrides.imu/data.field_order": "xyzw"},
        *({name: other_value(name)} for name in PARAMETERS),
    ],
    ids=str,
)
def test_every_setting_gives_the_same_inputs_again(robot, tmp_path, given):
    def start(*arguments):
        node = rclpy.create_node(
            "dumped", namespace=robot.namespace, cli_args=["--ros-args", *map(str, arguments)]
        )
        parameters = Parameters(node)
        values = {name: each.value for name, each in node.get_parameters_by_prefix("").items()}
        plan = parameters.inputs(["/found"]), parameters.review(), parameters.all_topics, values
        node.destroy_node()
        return plan

    first = start(*(word for name, value in given.items() for word in ("-p", f"{name}:={value}")))
    dump = write_dump(tmp_path / "dump.yaml", f"{robot.namespace}/dumped", first[-1])
    assert start("--params-file", dump) == first


def restart_from_dump(robot, path, *arguments):
    names = robot.call(ListParameters, "list_parameters").result.names
    values = map(
        parameter_value_to_python, robot.call(GetParameters, "get_parameters", names=names).values
    )
    write_dump(path, f"{robot.namespace}/rot_bridge", dict(zip(names, values, strict=True)))
    robot.bridge.stop()
    arguments = "-r", f"__ns:={robot.namespace}", "--params-file", path, *arguments
    robot.bridge = robot.run(node_command(*arguments))
    robot.wait_for_log(READY)


def test_a_dump_holds_only_choices_and_so_no_trace_of_an_input_that_was_removed(robot, tmp_path):
    robot.start_bridge(topics="imu/data,other")
    robot.sensor("other").send(imu(rpy()))
    assert robot.set(topics="imu/data").successful
    restart_from_dump(robot, tmp_path / "dump.yaml")
    assert "qos_overrides" not in (tmp_path / "dump.yaml").read_text()
    assert "WARN" not in robot.bridge.log


@pytest.mark.parametrize("release", ["0_2_0", "0_3_0", "0_4_0"])
@pytest.mark.parametrize("topic", ["imu", "pose", "px4"])
def test_the_dump_of_a_release_gives_the_angles_that_it_gave(robot, tmp_path, release, topic):
    """Each was dumped by that release, while it read these three topics and gave (10, 20, 30)."""
    message, offer = imu(rpy(190, 20, 30)), 10
    if topic == "pose":
        message, offer = with_orientation(PoseWithCovarianceStamped, rpy(10, 20, 30)), LATCHED
    elif topic == "px4":
        kind = pytest.importorskip("px4_msgs.msg").VehicleAttitude
        message, offer = kind(q=np.roll(rpy(10, 20, 30), 1).tolist()), offering(False, True)
    publisher = robot.node.create_publisher(type(message), topic, offer)
    publisher.publish(message)
    if topic != "pose":
        robot.node.create_timer(0.05, lambda: publisher.publish(message))
    stored = (ROOT / "test" / "released" / f"dump_{release}.yaml").read_text()
    (tmp_path / "dump.yaml").write_text(stored.replace("/robot/", f"{robot.namespace}/"))
    bridge = robot.start_bridge("--params-file", tmp_path / "dump.yaml")
    outputs = robot.listen(f"{topic}_euler")
    assert xyz(robot.wait(lambda: outputs)[0].vector) == pytest.approx((10, 20, 30), abs=1e-4)
    warnings = re.findall("WARN.*", bridge.log)
    assert sum("'executor'" in each for each in warnings) == 1
    unknown = "'executor'|'start_type_description_service'"  # Humble's rclpy lacks the second.
    others = [each for each in warnings if not re.search(unknown, each)]
    assert ["input_frames:=auto" in each for each in others] == [True] * (topic == "px4")


@pytest.mark.parametrize("is_volatile", [False, True])
def test_an_input_is_latched_as_before(robot, tmp_path, is_volatile):
    override = f"qos_overrides.{robot.namespace}/imu/data.subscription.durability"
    robot.start_bridge(type="sensor_msgs/Imu", **{override: "volatile"} if is_volatile else {})
    publisher = robot.publisher(Imu, "imu/data", LATCHED)
    publisher.publish(imu(rpy(yaw=30)))
    robot.status("", received=1)
    restart_from_dump(robot, tmp_path / "dump.yaml")
    robot.status("", received=int(not is_volatile))
    robot.status("waiting" if is_volatile else "stale", received=int(not is_volatile))
    assert "ignoring" not in robot.bridge.log
