"""While another node is heard on an output, the node is silent on it."""

import re
import signal
from math import radians

import pytest
from geometry_msgs.msg import QuaternionStamped, Vector3, Vector3Stamped
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu

from test.support.data import rpy
from test.support.process import READY, node_command
from test.support.robot import LATCHED, imu, quaternion

FIRST, SECOND = 10, 30
"""The yaw that each of two bridges gives."""
SILENT = "is silent there"
OTHERS = {
    "the same name": [],
    "another name": ["-r", "__node:=other"],
    "another namespace": ["-r", "__ns:=/elsewhere"],
}


class Outputs:
    """An IMU at 100 Hz, and the yaw on each of the three outputs."""

    def __init__(self, robot):
        self._robot, self.yaws = robot, {"euler": [], "attitude": [], "quaternion": []}
        self.topic = f"{robot.namespace}/imu"
        publisher = robot.node.create_publisher(Imu, self.topic, 100)
        robot.node.create_timer(0.01, lambda: publisher.publish(imu(rpy(yaw=FIRST))))
        self._listen("euler", Vector3Stamped, lambda message: message.vector.z)
        self._listen("attitude", Attitude, lambda message: message.angles.z)
        self._listen(
            "quaternion",
            QuaternionStamped,
            lambda message: FIRST if abs(message.quaternion.z) < radians(10) else SECOND,
        )

    def _listen(self, name, kind, yaw):
        self._robot.node.create_subscription(
            kind, f"imu_{name}", lambda message: self.yaws[name].append(round(yaw(message))), 1000
        )

    def start(self, yaw, *arguments):
        parameters = {"topics": self.topic, "degrees": True, "declination_deg": FIRST - yaw}
        namespace = "-r", f"__ns:={self._robot.namespace}"
        return self._robot.run(node_command(*arguments, *namespace, **parameters))

    def next(self, count=300):
        """Return the yaws that the next so many messages of all outputs have."""
        for each in self.yaws.values():
            each.clear()
        self._robot.wait(lambda: min(map(len, self.yaws.values())) >= count)
        return {yaw for each in self.yaws.values() for yaw in each}


@pytest.fixture
def outputs(robot):
    return Outputs(robot)


@pytest.mark.parametrize("arguments", OTHERS.values(), ids=OTHERS)
def test_a_later_bridge_is_silent_until_the_first_is_killed(robot, outputs, arguments):
    first = outputs.start(FIRST)
    assert outputs.next() == {FIRST}
    second = outputs.start(SECOND, *arguments)
    robot.wait(lambda: SILENT in second.log)
    outputs.next(50)  # It may have spoken before it found the first.
    assert outputs.next() == {FIRST}
    assert SILENT not in first.log
    assert "_NODE_NAME_UNKNOWN_" not in second.log
    first.stop(signal.SIGKILL)
    robot.wait(lambda: all(each[-1:] == [SECOND] for each in outputs.yaws.values()))
    assert outputs.next(50) == {SECOND}


@pytest.mark.parametrize("arguments", OTHERS.values(), ids=OTHERS)
def test_of_two_that_start_together_one_gives_way(robot, outputs, arguments):
    bridges = outputs.start(FIRST), outputs.start(SECOND, *arguments)
    robot.wait(lambda: all(READY in each.log for each in bridges))
    robot.wait(lambda: len(outputs.next(200)) == 1)
    assert len(outputs.next(400)) == 1


@pytest.mark.parametrize("arguments", OTHERS.values(), ids=OTHERS)
def test_a_bridge_does_not_wait_for_one_that_was_killed(robot, outputs, arguments):
    first = outputs.start(FIRST)
    outputs.next(10)
    first.stop(signal.SIGKILL)
    second = outputs.start(SECOND, *arguments)
    robot.wait(lambda: all(each[-1] == SECOND for each in outputs.yaws.values()))
    assert SILENT not in second.log


def test_a_twin_that_gives_the_same_bytes_is_silent_too(robot, outputs):
    outputs.start(FIRST)
    outputs.next()
    twin = outputs.start(FIRST)
    robot.wait(lambda: SILENT in twin.log)
    stamps = []
    robot.node.create_subscription(
        Vector3Stamped, "imu_euler", lambda message: stamps.append(str(message.header)), 1000
    )
    robot.wait(lambda: len(stamps) > 400)
    assert len(set(stamps[100:])) == len(stamps[100:])


def test_the_remapping_that_is_advised_separates_them(robot, outputs):
    outputs.start(FIRST)
    outputs.next()
    second = outputs.start(SECOND)
    (advice, *_) = robot.wait(lambda: re.findall(r"--ros-args ((?:-r \S+ ?){3})", second.log))
    second.stop()
    outputs.start(SECOND, *advice.split())
    remapped = []
    robot.node.create_subscription(Vector3Stamped, "imu_euler_2", remapped.append, 10)
    assert robot.wait(lambda: remapped)[0].vector.z == pytest.approx(SECOND)
    assert outputs.next(50) == {FIRST}


def test_a_later_bridge_leaves_a_latched_pose_to_the_first(robot):
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=FIRST)))
    robot.start_bridge()
    angles = robot.listen("imu/data_euler")
    robot.wait(lambda: angles)
    second = robot.run(node_command("-r", f"__ns:={robot.namespace}", "-r", "__node:=second"))
    robot.wait(lambda: SILENT in second.log)
    robot.wait(lambda: len(angles) > 2)
    for _ in range(12):
        robot.status("")
    assert angles[-1].vector.z == pytest.approx(FIRST)
    assert SILENT not in robot.bridge.log


@pytest.mark.parametrize("is_late", [False, True])
def test_of_two_that_start_together_on_a_latched_pose_one_gives_it(robot, is_late):
    command = node_command("-r", f"__ns:={robot.namespace}", degrees=True)
    bridges, angles = [robot.run(command) for _ in range(2)], []
    if is_late:  # Both have then been silent for long, each on account of the other.
        robot.wait(lambda: all("no publisher" in each.log for each in bridges))
    robot.node.create_publisher(Imu, "imu/data", LATCHED).publish(imu(rpy(yaw=FIRST)))
    robot.wait(lambda: any(SILENT in each.log for each in bridges))
    robot.node.create_subscription(Vector3Stamped, "imu/data_euler", angles.append, 10)
    assert robot.wait(lambda: angles)[0].vector.z == pytest.approx(FIRST)


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("euler", Vector3Stamped(vector=Vector3(z=float(SECOND)))),
        ("quaternion", QuaternionStamped(quaternion=quaternion(rpy(yaw=SECOND)))),
    ],
)
def test_a_drivers_topic_is_left_to_it_for_as_long_as_it_publishes(
    robot, outputs, name, message, is_first
):
    if not is_first:
        bridge = outputs.start(FIRST)
        outputs.next()
    driver = robot.node.create_publisher(type(message), f"imu_{name}", 10)
    timer = robot.node.create_timer(0.02, lambda: driver.publish(message))
    if is_first:
        bridge = outputs.start(FIRST)
    robot.wait(lambda: SILENT in bridge.log)
    outputs.next(20)
    outputs.next(150)
    assert {each: set(yaws) for each, yaws in outputs.yaws.items()} == {
        each: {SECOND if each == name else FIRST} for each in outputs.yaws
    }
    timer.cancel()  # It stays in the graph.
    robot.wait(lambda: outputs.yaws[name][-1] == FIRST)
