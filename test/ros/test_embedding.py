"""The node inside someone else's process and executor."""

import pytest
from rclpy.parameter import Parameter

from rot_bridge.ros.node import RotBridgeNode
from test.support.data import rpy
from test.support.robot import imu


def test_it_takes_rclpys_keyword_arguments(robot):
    overrides = [Parameter("degrees", value=True), Parameter("topics", value="a")]
    node = RotBridgeNode(
        namespace=robot.namespace,
        parameter_overrides=overrides,
        cli_args=["--ros-args", "-r", "a:=b"],
    )
    robot.executor.add_node(node)
    try:
        assert robot.sensor("b").angles(imu(rpy(10, 20, 30))) == pytest.approx((10, 20, 30))
    finally:
        robot.executor.remove_node(node)
        node.destroy_node()
    robot.wait(lambda: robot.node.count_publishers("b_euler") == 0)


def test_a_bad_value_raises_and_leaves_no_node_behind(robot):
    with pytest.raises(ValueError, match="got 'xxy'"):
        RotBridgeNode("refused", parameter_overrides=[Parameter("sequence", value="xxy")])
    robot.wait(lambda: "refused" not in robot.node.get_node_names())


@pytest.fixture
def embedded(robot):
    node = RotBridgeNode(namespace=robot.namespace)
    robot.executor.add_node(node)
    yield node
    robot.executor.remove_node(node)
    node.destroy_node()


def test_set_parameters_applies_each_value_that_it_accepts(robot, embedded):
    values = {"degrees": True, "sequence": "xxy", "topics": "odom"}
    results = embedded.set_parameters([Parameter(name, value=v) for name, v in values.items()])
    assert [each.successful for each in results] == [True, False, True]
    assert robot.sensor("odom").angles(imu(rpy(10, 20, 30))) == pytest.approx((10, 20, 30))
