"""``rot_bridge echo`` over DDS: once, through a pipe, and on a terminal."""

import os
import re
import statistics
import subprocess
from itertools import count

import pytest
from geometry_msgs.msg import Pose, PoseWithCovarianceStamped
from sensor_msgs.msg import Imu, MultiDOFJointState

from test.ros.test_drivers import bodies
from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.command import COMMAND
from test.support.data import ROOT, rpy
from test.support.messages import with_orientation
from test.support.robot import LATCHED, imu, keep_turning, quaternion


def echo(robot, *flags):
    ros = ["--ros-args", "-r", f"__ns:={robot.namespace}", *OWN_TF]
    return [*COMMAND, "echo", *map(str, flags), *ros]


def keep_publishing(robot, topic, pose, frame="imu_link"):
    """``pose`` is a list of angles, which the test may change, or a function that gives them."""
    publisher = robot.node.create_publisher(Imu, topic, 100)

    def publish():
        message = imu(rpy(*(pose() if callable(pose) else pose)))
        message.header.frame_id = frame
        publisher.publish(message)

    robot.node.create_timer(0.02, publish)


def run_once(robot, *flags):
    process = robot.run(echo(robot, "--once", *flags))
    robot.wait(lambda: process.popen.poll() is not None)
    return process.wait(), process.log


def angles_of(name, text):
    (line,) = re.findall(rf"^\S*{name}  (roll|yaw)(.*)", text, re.M)
    return [float(each) for each in re.findall(r"-?[\d.]+", line[1])[:3]]


def test_once_gives_a_line_for_a_topic_a_frame_and_a_latched_pose(robot):
    keep_publishing(robot, "imu", [10, 20, 30])
    publish_static(robot, edge("map", "imu", 0, (0, 0, -65)))
    parked = with_orientation(PoseWithCovarianceStamped, rpy(yaw=45))
    robot.node.create_publisher(type(parked), "amcl_pose", LATCHED).publish(parked)
    status, text = run_once(robot, "imu", "--tf-frame", "imu", "amcl_pose", "--timeout", 50)
    assert status == 0, text
    assert angles_of("imu", text) == [10, 20, 30]
    assert angles_of("imu in map", text) == [0, 0, -65]
    assert angles_of("amcl_pose", text) == [0, 0, 45]


def test_a_pair_with_an_override_in_radians(robot):
    keep_publishing(robot, "calf", [0, 50, 0])
    keep_publishing(robot, "thigh", [180, 20, 0])
    flags = ["--reference", "thigh", "--override", "thigh.mount_rpy_deg=180,0,0", "--radians"]
    _, text = run_once(robot, "calf", *flags, "--sequence", "ypr", "--timeout", 50)
    assert angles_of("calf from thigh", text) == [0, 0.5236, 0]


def test_rates_and_pairs_with_no_header_go_by_when_each_message_arrived(robot):
    bare = robot.node.create_publisher(Pose, "bare", 100)
    stamped = robot.node.create_publisher(Imu, "stamped", 100)

    def publish(orientation, now_s):
        bare.publish(Pose(orientation=quaternion(orientation)))
        stamped.publish(imu(orientation, now_s))

    def read(pattern, *flags):
        process = robot.run(echo(robot, "bare", "--max-rate-hz", 0, *flags))
        robot.wait(lambda: len(re.findall(pattern, process.log)) > 500)
        process.stop()
        values = [each for each in re.findall(pattern, process.log)[-400:] if each != "nan"]
        assert len(values) > 360
        return list(map(float, values))

    keep_turning(robot, publish)
    rates = read(r" (\S+) deg/s", "--rate-window-s", 0.1)
    assert statistics.median(rates) == pytest.approx(100, abs=3)
    # Each millisecond of delivery reads as -0.1 degrees, and a busy machine takes several. That
    # cancels if both sides go by arrival. Against the stamps, the quickest delivery is judged.
    pair = r"yaw +(\S+)", "--reference", "stamped"
    assert statistics.median(read(*pair, "--stamp", "receive")) == pytest.approx(0, abs=0.3)
    assert max(read(*pair)) == pytest.approx(0, abs=0.3)


def test_once_fails_with_the_nodes_own_reason(robot):
    keep_publishing(robot, "odometry", [0, 0, 0])
    status, text = run_once(robot, "odom", "--timeout", 4)
    assert status == 1
    assert re.search(
        r"odom gave nothing: waiting: no publisher; similar topics: \S+/odometry", text
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("a --sequence xxy", "got 'xxy'"),
        ("a --override b.invert=true", "'b'"),
        ("a --radians --degrees", "omit one"),
        ("a --once --timeout soon", "got 'soon'"),
        ("3a", "3a"),
    ],
)
def test_a_bad_flag_is_one_line(robot, flags, cause):
    process = robot.run(echo(robot, *flags.split()))
    assert process.wait() == 1
    (line,) = process.lines
    assert cause in line


def test_in_a_pipe_it_finds_topics_counts_turns_and_publishes_nothing(robot):
    yaws = count(0, 20)
    keep_publishing(robot, "spinning", lambda: (0, 0, next(yaws)))
    process = robot.run(echo(robot))
    robot.wait(lambda: re.search(rf"{robot.namespace}/spinning .* yaw +\d{{4}}", process.log))
    node = next(name for name in robot.node.get_node_names() if str(process.popen.pid) in name)
    topics = robot.node.get_publisher_names_and_types_by_node(node, robot.namespace)
    assert {name for name, _ in topics} <= {"/parameter_events"}
    assert process.stop() == 0
    assert "\x1b" not in process.log


@pytest.mark.parametrize("keeps_coming", [True, False])
def test_it_ends_quietly_when_its_pipe_closes(robot, keeps_coming):
    if keeps_coming:
        keep_publishing(robot, "imu", [1, 2, 3])
    else:
        robot.node.create_publisher(Imu, "imu", LATCHED).publish(imu(rpy(1, 2, 3)))
    line = f"set -o pipefail; {subprocess.list2cmdline(echo(robot, 'imu'))} | head -1"
    process = robot.run(["bash", "-c", line], cwd=ROOT)
    robot.wait(lambda: process.popen.poll() is not None)
    assert process.wait() == 0
    assert angles_of("imu", process.log) == [1, 2, 3]
    assert not re.search("Error|Traceback|Exception", process.log)


@pytest.mark.parametrize("flags", [[], ["--once", "--timeout", 50]], ids=["follow", "once"])
def test_what_ros_or_the_middleware_prints_is_kept_apart_from_the_angles(robot, tmp_path, flags):
    keep_publishing(robot, "imu", [1, 2, 3])
    angles = tmp_path / "angles"
    angles.touch()
    command = [*echo(robot, "imu", *flags), "--log-level", "rcl:=debug"]
    talkative = os.environ | {"RCUTILS_LOGGING_USE_STDOUT": "1", "RUST_LOG": "info"}
    process = robot.run(["bash", "-c", 'exec "$@" >"$0"', angles, *command], env=talkative)
    robot.wait(lambda: "yaw" in angles.read_text())
    process.stop()
    assert all(angles_of("imu", line) == [1, 2, 3] for line in angles.read_text().splitlines())
    assert "[DEBUG]" in process.log


@pytest.fixture
def terminal(robot):
    from test.support.terminal import Terminal

    def start(*flags, command=None, **options):
        robot.processes.append(Terminal(command or echo(robot, *flags), **options))
        return robot.processes[-1]

    return start


def shows(robot, terminal, pattern):
    try:
        return robot.wait(lambda: re.search(pattern, terminal.text, re.M))
    except AssertionError:
        pytest.fail(f"{pattern!r} is not in:\n{terminal.text}")


def test_on_a_terminal_it_redraws_in_place_and_obeys_its_keys(robot, terminal):
    pose, long_name = [10, 20, 170], "a_robot/with/a/very/long/name/for/its/imu"
    keep_publishing(robot, long_name, pose)
    shown = terminal(long_name, "absent")
    shows(
        robot, shown, r"^input +roll +pitch +yaw +heading +Hz\n\.\.\.\S+/imu +10.0° +20.0° +170.0°"
    )
    shows(robot, shown, r"^absent +no publisher$[\s\S]*^\S*absent: waiting: no publisher")
    pose[2] = 200
    shows(robot, shown, r"/imu +10.0° +20.0° +200.0° +250.0° +\d+$")
    assert shown.text.count("heading") == 1
    shown.type("r")
    shows(robot, shown, r"20.0° +-160.0°")
    shown.type("z")
    shows(robot, shown, r"/imu +0.0° +0.0° +0.0°")
    shows(robot, shown, r"zeroed \(both\)[\s\S]*--override")
    shown.resize(40, 24)
    shows(robot, shown, r"/imu +0.0° +0.0°$")
    for columns, lines in [(20, 2), (130, 30)]:
        shown.resize(columns, lines)
        shows(
            robot, shown, rf"^{long_name} +0.0°" if columns > 80 else r"window\nz: zero +r: reset$"
        )


@pytest.mark.parametrize(("key", "status"), [("q", 0), ("\x03", 0), ("", 1)])
def test_the_terminal_is_left_as_it_was_found(robot, terminal, key, status):
    keep_publishing(robot, "imu", [1, 2, 3])
    shown = terminal("imu", *([] if key else ["--sequence", "rpy", "--override", "b.zero=both"]))
    if key:
        shows(robot, shown, "3.0°")
        assert shown.modes() != shown.modes_before
        shown.type(key)
    robot.wait(shown.has_ended)
    assert (shown.popen.returncode, shown.modes()) == (status, shown.modes_before)
    assert not shown.screen.cursor.hidden
    assert ("3.0°" if key else "rot_bridge: --override names") in shown.text


@pytest.mark.parametrize("term", ["linux", "dumb"])
def test_a_name_from_the_network_puts_no_control_code_on_the_screen(robot, terminal, term):
    publish_static(robot, edge("\x1b]0;owned\x07\x9b31m", "base"))
    shown = terminal("--tf-frame", "base", term=term)
    shows(robot, shown, r"base in \?\]0;owned\?\?31m")
    assert b"\x1b]0;" not in shown.raw


def test_a_refusal_is_in_flags_and_rates_follow_the_angles(robot):
    publisher, steps = robot.node.create_publisher(MultiDOFJointState, "bodies", 10), count(1)

    def publish():
        step = next(steps)
        message = bodies(rover=1.5 * step, cone=0)
        message.header = imu(rpy(), step / 20).header
        publisher.publish(message)

    robot.node.create_timer(0.02, publish)
    refused = robot.run(echo(robot, "bodies"))
    cure = robot.wait(lambda: re.search(r"set (--field) '(\S+)'", refused.log)).groups()
    process = robot.run(echo(robot, "bodies", *cure, "--rate-window-s", 0.1))
    robot.wait(lambda: "rates 0.000 0.000 30.000 deg/s" in process.log)


def test_once_waits_for_the_zero(robot):
    keep_publishing(robot, "imu", [10, 20, 30])
    flags = ["imu", "--zero", "both", "--zero-after-s"]
    assert angles_of("imu", run_once(robot, *flags, 0.5, "--timeout", 50)[1]) == [0, 0, 0]


def test_a_frame_that_is_given_as_a_topic_is_pointed_to_its_flag(robot):
    publish_static(robot, edge("map", "base_link"))
    keep_publishing(robot, "imu", [1, 2, 3])
    robot.start_bridge(*OWN_TF, tf_frames="base_link")
    robot.wait(lambda: robot.node.count_publishers("base_link_euler"))
    process = robot.run(echo(robot, "base_link"))
    cure = r"(--tf-frame) (\w+)"
    flags = robot.wait(lambda: re.search(cure, process.log)).groups()
    assert "similar" not in process.log
    assert angles_of("base_link in map", run_once(robot, *flags, "--timeout", 50)[1]) == [0, 0, 0]


@pytest.mark.parametrize("output", ["euler", "attitude"])
def test_a_nodes_output_shows_what_that_node_publishes(robot, output):
    """The node has a mount, another sequence and a turn count, of which echo knows nothing."""
    pose = [180, 20, 170]
    keep_publishing(robot, "imu/data", pose)
    robot.start_bridge(mount_rpy_deg="180,0,0", sequence="ypr", degrees=False)
    angles = robot.listen("imu/data_euler")
    robot.wait(lambda: angles)
    pose[2] = 200
    robot.wait(lambda: angles[-1].vector.x > 3.2)
    status, text = run_once(robot, f"imu/data_{output}", "--timeout", 50)
    assert (status, angles_of(output, text)) == (0, pytest.approx([200, 20, 0]))


def test_the_angles_of_any_three_axes_are_named_after_them(robot):
    keep_publishing(robot, "imu", [0, 20, 0])
    _, text = run_once(robot, "imu", "--sequence", "syxz", "--timeout", 50)
    assert re.search(r"imu  pitch +20.000  roll +0.000  yaw +0.000", text)
