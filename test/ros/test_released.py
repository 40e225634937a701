"""The released interface of the running node, and of ``echo``."""

import signal

import pytest
from geometry_msgs.msg import Transform, Twist, Vector3
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python
from sensor_msgs.msg import Imu, MultiDOFJointState
from tf2_msgs.msg import TFMessage

from test.released.test_promises import ECHO_FAILURES, ECHO_LINES, PARAMETERS, SERVICES, TOPICS
from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.command import COMMAND
from test.support.data import ROOT, rpy
from test.support.process import node_command
from test.support.robot import LATCHED, imu, quaternion, seconds, xyz

FILES = ROOT / "test" / "released"


def test_parameters_topics_and_services(robot):
    robot.bridge = robot.run(node_command("-r", f"__ns:={robot.namespace}"))
    defaults = {name: "" if value == [] else value for name, value in PARAMETERS.items()}
    values = robot.call(GetParameters, "get_parameters", names=list(defaults)).values
    assert list(map(parameter_value_to_python, values)) == list(defaults.values())

    def offers(released, listing):
        found = dict(listing("rot_bridge", robot.namespace))
        return all(found.get(robot.node.resolve_topic_name(n)) == [t] for n, t in released.items())

    robot.wait(lambda: "rot_bridge" in robot.node.get_node_names())
    robot.wait(lambda: offers(TOPICS, robot.node.get_publisher_names_and_types_by_node))
    robot.wait(lambda: offers(SERVICES, robot.node.get_service_names_and_types_by_node))


def test_a_parameter_file_of_0_1_0_opens_whole(robot):
    bridge = robot.start_bridge("--params-file", FILES / "v0_1_0.yaml")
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


def test_a_parameter_file_of_0_2_0_opens_whole(robot):
    publish_static(robot, edge("map", "camera", 0, (0, 0, 40)))
    bridge = robot.start_bridge(*OWN_TF, "--params-file", FILES / "v0_2_0.yaml")
    outputs = [robot.listen(f"{name}_euler") for name in ("thigh", "knee", "camera")]
    imus = robot.publisher(Imu, "imus")
    robot.wait(lambda: imus.get_subscription_count() == 3)
    for frame, stamp_s, angles in [
        ("upper_leg", 1, (180, 20, 0)),
        ("lower_leg", 2, (0, 50, 0)),
        ("upper_leg", 3, (180, 20, 0)),
        ("upper_leg", 4, (180, 20, 0)),
    ]:
        message = imu(rpy(*angles), stamp_s)
        message.header.frame_id = frame
        imus.publish(message)
    robot.wait(lambda: all(outputs))
    for messages, angles in zip(outputs, [(0, 20, 0), (0, 30, 0), (0, 0, 30)], strict=True):
        assert xyz(messages[0].vector) == pytest.approx(angles, abs=1e-9)
    assert "ignoring" not in bridge.log


def test_a_parameter_file_of_0_3_0_opens_whole(robot):
    bridge = robot.start_bridge("--params-file", FILES / "v0_3_0.yaml")
    outputs, bodies = robot.listen("rover_euler"), robot.publisher(MultiDOFJointState, "bodies")
    transforms = [Transform(rotation=quaternion(rpy(yaw=yaw))) for yaw in (10, 30)]
    bodies.publish(
        MultiDOFJointState(transforms=transforms, twist=[Twist(linear=Vector3(x=1500.0))])
    )
    (output,) = robot.wait(lambda: outputs)
    assert (*xyz(output.vector), seconds(output)) == pytest.approx((0, 0, 30, 1.5), abs=1e-9)
    assert "ignoring" not in bridge.log


@pytest.fixture
def echo(robot, tmp_path):
    """Start ``echo`` on a parked robot. The process's lines are its standard output alone."""
    for topic, angles in [("imu", (10, 20, 30)), ("level", (0, 0, 0))]:
        robot.node.create_publisher(Imu, topic, LATCHED).publish(imu(rpy(*angles), 7.25))
    transforms = robot.node.create_publisher(TFMessage, "tf", 10)
    message = edge("map", "base", 7.25, (10, 20, 30))
    robot.node.create_timer(0.1, lambda: transforms.publish(message))

    def start(flags):
        ros = ["--ros-args", "-r", f"__ns:={robot.namespace}", *OWN_TF]
        command = [*COMMAND, "echo", *flags.split(), *ros]
        return robot.run(["sh", "-c", 'exec "$@" 2>"$0"', tmp_path / "stderr", *command])

    return start


def status_of(robot, process):
    robot.wait(lambda: process.popen.poll() is not None)
    return process.wait()


@pytest.mark.parametrize(("flags", "line"), ECHO_LINES.items(), ids=ECHO_LINES)
def test_the_line_of_echo_once(robot, echo, flags, line):
    process = echo(f"{flags} --once --timeout 50")
    assert (status_of(robot, process), process.log) == (0, f"{line}\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_echo_prints_the_same_line_into_a_pipe_and_ends_well_on_a_signal(robot, echo, number):
    process = echo("imu")
    robot.wait(lambda: process.lines)
    assert (process.stop(number), process.log) == (0, f"{ECHO_LINES['imu']}\n")


@pytest.mark.parametrize(("flags", "status"), ECHO_FAILURES.items())
def test_the_exit_status_of_an_echo_that_fails(robot, echo, flags, status):
    process = echo(flags)
    assert (status_of(robot, process), process.log) == (status, "")
