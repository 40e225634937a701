"""A node that is restarted from its own parameter dump behaves the same."""

import pytest
import rclpy
import yaml
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from sensor_msgs.msg import Imu, JointState

from rot_bridge.ros.parameters.declared import Parameters
from rot_bridge.settings.node import PARAMETERS
from test.support.data import rpy
from test.support.process import node_command
from test.support.robot import LATCHED, imu

OTHER_VALUES = {
    "topics": "a,b",
    "tf_frames": "base_link",
    "executor": "single_threaded",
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
    robot.wait_for_log("running on")


@pytest.mark.parametrize("given", [{}, {"field_order": "xyzw"}], ids=str)
def test_the_order_of_an_array_is_as_much_a_guess_as_before(robot, tmp_path, given):
    robot.start_bridge(field="position", **given)
    restart_from_dump(robot, tmp_path / "dump.yaml")
    sensor = robot.sensor(message_type=JointState)
    assert sensor.angles(JointState(position=rpy(yaw=30))) == pytest.approx((0, 0, 30))
    robot.status("", received=1)
    assert ("is taken as x, y, z, w" in robot.bridge.log) == (not given)


@pytest.mark.parametrize(
    ("key", "order"), [(None, "XYZW"), ("/**", "XYZW"), ("/another_bridge", "xyzw")]
)
def test_a_default_that_is_given_beside_a_dump_is_a_choice(robot, tmp_path, key, order):
    file = write_dump(tmp_path / "own.yaml", key, {"field_order": "xyzw"})
    arguments = ("--params-file", file) if key else ("-p", "field_order:=xyzw")
    robot.start_bridge()
    restart_from_dump(robot, tmp_path / "dump.yaml", *arguments)
    (value,) = robot.call(GetParameters, "get_parameters", names=["field_order"]).values
    assert value.string_value == order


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
