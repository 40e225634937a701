"""A long day on a robot, in short."""

import os
import signal

import pytest
from rcl_interfaces.msg import Parameter as ParameterMessage
from rcl_interfaces.msg import ParameterValue
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rot_bridge_msgs.srv import Convert, QuaternionToEuler

from test.support import peer
from test.support.data import rpy
from test.support.robot import imu, seconds

STOPS = int(os.environ.get("ROT_BRIDGE_STOPS", "1"))


def start_sensor(robot, type_name="Imu", rate_hz=200):
    return robot.run([*peer.COMMAND, "sensor", f"{robot.namespace}/imu/data", type_name, rate_hz])


def assert_flowing(robot, outputs):
    outputs.clear()
    robot.wait(lambda: len(outputs) >= 50)


def test_a_publisher_is_killed_and_returns_as_the_same_type_or_another(robot):
    bridge = robot.start_bridge()
    outputs = robot.listen("imu/data_euler")
    for type_name in ("Imu", "Imu", "Odometry", "Imu"):
        sensor = start_sensor(robot, type_name)
        assert_flowing(robot, outputs)
        sensor.stop(signal.SIGKILL)
        robot.status("", rate_hz=0.0)
    assert bridge.log.count(": reading ") == 3, "a dead publisher's type was subscribed to again"
    assert len(bridge.lines) < 15, bridge.log


def test_a_subscriber_that_is_stopped_holds_nothing_up(robot):
    bridge = robot.start_bridge()
    sensor = robot.sensor()
    listener = robot.run([*peer.COMMAND, "listener", f"{robot.namespace}/imu/data_euler"])
    robot.wait(lambda: sensor.send(imu(rpy())) and listener.lines)
    listener.send(signal.SIGSTOP)
    try:
        for yaw in range(3000):  # Three times what the publisher's history holds.
            output = sensor.send(imu(rpy(yaw=yaw % 10)))
    finally:
        listener.send(signal.SIGCONT)
    assert output.vector.z == pytest.approx(9)
    assert len(bridge.lines) < 10, bridge.log


def test_a_flood_of_calls_and_parameter_changes(robot):
    bridge = robot.start_bridge()
    outputs = robot.listen("imu/data_euler")
    start_sensor(robot)

    def change(**values):
        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        return SetParameters.Request(parameters=parameters)

    requests = {
        (Convert, "convert"): [
            Convert.Request(source="rpy", target="matrix", values=[0.1] * 300),
            Convert.Request(source="nonsense"),
        ],
        (QuaternionToEuler, "quaternion_to_euler"): [QuaternionToEuler.Request()] * 2,
        (SetParameters, "set_parameters"): [
            change(lock_band_deg=6, sequence="xxy"),
            change(lock_band_deg=5, nonsense=1),
        ],
    }
    clients = {key: robot.node.create_client(key[0], f"rot_bridge/{key[1]}") for key in requests}
    robot.sync()
    assert_flowing(robot, outputs)
    for _ in range(120):
        answers = [clients[key].call_async(r) for key in clients for r in requests[key] * 4]
        robot.wait(lambda answers=answers: all(answer.done() for answer in answers))
    count = len(outputs)
    robot.wait(lambda: len(outputs) > count + 50)
    yaws = [round(1000 * seconds(output)) for output in outputs]
    assert yaws == list(range(yaws[0], yaws[-1] + 1, 2)), "a sample was lost"
    assert len(bridge.lines) < 20, bridge.log


def test_a_request_that_raises_inside_rclpy_does_not_end_the_node(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    client = robot.node.create_client(SetParameters, "rot_bridge/set_parameters")
    robot.sync()
    assert robot.set(lock_band_deg=6).successful  # Logs at another severity than what follows.
    no_such_type = ParameterMessage(name="degrees", value=ParameterValue(type=200))
    client.call_async(SetParameters.Request(parameters=[no_such_type]))
    robot.wait_for_log("the node carries on")
    assert sensor.angles(imu(rpy(yaw=5)))[2] == pytest.approx(5)


@pytest.mark.parametrize("how", ["SIGINT", "SIGINT again and again", "SIGTERM"])
def test_stopping_under_load_is_clean(robot, how):
    start_sensor(robot, rate_hz=2000)
    outputs = None
    for _ in range(STOPS):
        bridge = robot.start_bridge()
        outputs = robot.listen("imu/data_euler") if outputs is None else outputs
        # Its last remark on this sensor. The outputs may still be those of the node before it.
        robot.wait_for_log("rate_window_s")
        assert_flowing(robot, outputs)
        said = len(bridge.lines)
        bridge.send(getattr(signal, how.split()[0]))
        if "again" in how:  # So that one lands in every phase of the exit.
            robot.wait(lambda b=bridge: b.send(signal.SIGINT) or b.popen.poll() is not None)
        assert bridge.wait() == 0, bridge.log
        assert bridge.lines[said:] == []


def test_under_a_flood_it_says_so_and_serves_the_rest(robot):
    bridge = robot.start_bridge(topics="imu/data,flood", **{"overrides.flood.field": "poses[0]"})
    sensor = robot.sensor()
    flood = robot.run([*peer.COMMAND, "flood", f"{robot.namespace}/flood"])
    robot.status("falling behind", "flood")
    assert [sensor.angles(imu(rpy(yaw=yaw)))[2] for yaw in range(50)] == pytest.approx(range(50))
    assert robot.call(Convert, "convert", source="rpy", target="mrp", values=[0.0] * 3).success
    robot.status("receiving", received=50)
    robot.status("falling behind", "flood")
    assert bridge.stop() == 0
    assert flood.popen.poll() is None
