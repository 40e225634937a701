"""What is said of a healthy robot, and of one whose IMU is wrong."""

import os
import re
import shlex
import socket
import subprocess

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from sensor_msgs.msg import Imu

from rot_bridge.ros import compat
from test.ros.test_echo import echo, keep_publishing, shows, terminal  # noqa: F401
from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.data import rpy
from test.support.faults import keep_sending_ned
from test.support.healthy import start_healthy_robot
from test.support.messages import with_orientation
from test.support.robot import IS_ZENOH, LATCHED


def test_echo_gives_each_input_one_line_and_the_details_on_request(robot, terminal):  # noqa: F811
    start_healthy_robot(robot)
    shown = terminal()
    shows(robot, shown, r"amcl_pose +0.0° +0.0° +45.0° +45.0° +[6-9] s ago$")
    shows(robot, shown, r"imu/data +-2.9° +3.0° +-1.7° +91.7° +\d+$")
    shows(robot, shown, r"data_raw +no orientation$")
    shows(robot, shown, r"initialpose +idle$")
    assert len(shown.text.rstrip().splitlines()) <= 10, shown.text

    shown.resize(200, 40)
    shown.type("?")
    for detail in ("imu_filter_madgwick", "still holds", "--tf-frame base_link", "always zero"):
        shows(robot, shown, detail)
    assert "restart" not in shown.text
    shown.type("?z")
    shown.resize(80, 12)
    shows(robot, shown, r"amcl_pose +0.0° +0.0° +0.0°[\s\S]*or quit")
    shown.type("q")
    robot.wait(shown.has_ended)
    answers = re.findall(r"(\w+): zeroed \(both\).*mount_rpy_deg=\S+\r\n", shown.raw.decode())
    assert sorted(answers) == ["amcl_pose", "data", "odom"]


def test_echo_warns_of_an_imu_that_nobody_named(robot, terminal):  # noqa: F811
    keep_sending_ned(robot, "imu")
    shows(robot, terminal(), r"accelerometer[\s\S]*--override\s+\S+/imu.input_frames=ned_frd")


def test_echo_under_timeout_in_a_script_gives_plain_lines(robot, terminal):  # noqa: F811
    keep_publishing(robot, "imu", [1, 2, 3])
    line = f"timeout 50 {shlex.join(echo(robot, 'imu'))} & echo $!.; wait"
    shown = terminal(command=["bash", "-c", line], columns=200)
    process_id = int(shows(robot, shown, r"^(\d+)\.$")[1])
    try:
        shows(robot, shown, "yaw +3.000")
    finally:
        robot.run(["kill", process_id]).wait()
    robot.wait(shown.has_ended)


def test_the_node_warns_of_nothing_that_it_has_only_found(robot):
    start_healthy_robot(robot)
    bridge = robot.start_bridge(*OWN_TF, all_topics=True)
    robot.status("5 s", "amcl_pose", headline="5 s ago")
    robot.status("", "initialpose", headline="idle")
    robot.wait_for_log("always zero")
    assert not re.search("WARN|restart", bridge.log), bridge.log


def test_the_accelerometer_is_a_doubt_that_its_cure_takes_back(robot):
    keep_sending_ned(robot, "imu/data")
    bridge = robot.start_bridge()
    robot.wait_for_log("accelerometer")
    status, values = robot.status("accelerometer")
    assert status.level == DiagnosticStatus.WARN
    assert "input_frames:=ned_frd" in values["note: accelerometer"]
    assert robot.set(input_frames="ned_frd").successful
    robot.wait(lambda: "note: accelerometer" not in robot.status("receiving")[1])
    received = int(robot.status("receiving")[1]["received"])
    robot.wait(lambda: int(robot.status("receiving")[1]["received"]) > received + 50)
    assert bridge.log.count("accelerometer and") == 1


def test_the_middleware_is_blamed_only_if_it_is_ours_and_nothing_is_heard(robot):
    robot.node.create_publisher(Imu, "imu/data", 1)
    robot.start_bridge(topics="imu/data,parked")
    message = robot.status("", headline="idle")[0].message
    assert ("Fast DDS" in message) == compat.middleware().startswith("rmw_fastrtps")

    pose = with_orientation(PoseWithCovarianceStamped, rpy())
    robot.node.create_publisher(type(pose), "parked", LATCHED).publish(pose)
    assert "DDS" not in robot.status("quiet for", "parked")[0].message
    assert "DDS" not in robot.status("", headline="idle")[0].message


@pytest.mark.parametrize(("name", "value"), [("tf_frames", "f" * 250), ("topics", "t" * 240)])
def test_a_name_that_is_too_long_is_refused(robot, name, value):
    robot.start_bridge()
    answer = robot.set(**{name: value})
    assert not answer.successful
    assert "short label" in answer.reason


def test_no_control_code_reaches_the_nodes_log_or_its_diagnostics(robot):
    publish_static(robot, edge("\x1b[31mmap\x07", "base"))
    bridge = robot.start_bridge(
        *OWN_TF, tf_frames="base,bass", **{"overrides.bass.reference_frame": "map"}
    )
    robot.wait_for_log("seen from ?[31mmap?")
    assert "\x07" not in robot.status("'bass'", frame="bass")[0].message + bridge.log


@pytest.mark.skipif(not IS_ZENOH, reason="only Zenoh has a router")
def test_on_zenoh_with_no_router_the_router_is_named_and_only_angles_are_printed(robot):
    with socket.socket() as nobody:
        nobody.bind(("127.0.0.1", 0))
        endpoints = f'connect/endpoints=["tcp/127.0.0.1:{nobody.getsockname()[1]}"]'
        environment = os.environ | {"ZENOH_CONFIG_OVERRIDE": endpoints}
        command = echo(robot, "imu", "--once", "--timeout", 2)
        run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout) == (1, "")
    assert re.search("gave nothing.*Zenoh router", run.stderr)
