"""The released interface of the running node."""

import pytest
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

from test.released import interface
from test.support.data import rpy
from test.support.process import node_command
from test.support.robot import imu


def test_parameters_topics_and_services(robot):
    robot.bridge = robot.run(node_command("-r", f"__ns:={robot.namespace}"))
    values = robot.call(GetParameters, "get_parameters", names=list(interface.PARAMETERS)).values
    assert list(map(parameter_value_to_python, values)) == list(interface.PARAMETERS.values())

    def offers(released, listing):
        found = dict(listing("rot_bridge", robot.namespace))
        return all(found.get(robot.node.resolve_topic_name(n)) == [t] for n, t in released.items())

    robot.wait(lambda: "rot_bridge" in robot.node.get_node_names())
    robot.wait(lambda: offers(interface.TOPICS, robot.node.get_publisher_names_and_types_by_node))
    robot.wait(lambda: offers(interface.SERVICES, robot.node.get_service_names_and_types_by_node))


def test_the_released_parameter_file_opens_whole(robot):
    bridge = robot.start_bridge("--params-file", interface.EXAMPLE_FILE)
    assert robot.sensor().angles(imu(rpy(180, 0, 30))) == pytest.approx((0, 0, 30), abs=1e-9)
    expected = {
        "topics": ["imu/data", "odom", "/fmu/out/vehicle_attitude"],
        "overrides.odom.max_rate_hz": 20,
        "overrides./fmu/out/vehicle_attitude.field": "q",
        "overrides./fmu/out/vehicle_attitude.field_order": "wxyz",
        "overrides./fmu/out/vehicle_attitude.input_frames": "ned_frd",
    }
    values = robot.call(GetParameters, "get_parameters", names=list(expected)).values
    assert list(map(parameter_value_to_python, values)) == list(expected.values())
    assert "ignoring" not in bridge.log
