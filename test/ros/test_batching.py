"""``batch_ms``: messages wait a little, and nothing else changes."""

import threading
import time

import numpy as np
import pytest
import rclpy
from geometry_msgs.msg import Pose, Quaternion
from rcl_interfaces.srv import GetParameters
from rosgraph_msgs.msg import Clock

from rot_bridge.ros.loop import Pace, WaitSetExecutor
from test.support.data import rpy
from test.support.robot import imu, keep_turning, quaternion, seconds

NO_EFFECT = "batch_ms has no effect"
AN_HOUR_S = 3600.0


def test_the_outputs_are_those_of_a_node_that_does_not_batch(robot):
    robot.start_bridge(
        topics="all,thinned",
        batch_ms=100,
        **{"overrides.thinned.source": "all", "overrides.thinned.max_rate_hz": 50},
    )
    sensor, thinned = robot.sensor("all"), robot.listen("thinned_euler")
    robot.wait(lambda: sensor.publisher.get_subscription_count() == 2)
    steps = np.arange(1501)  # More than a queue holds.
    robot.sync()
    for part in np.array_split(steps, 2):
        sensor.stream([imu(rpy(yaw=7 * step), 1 + step / 1000) for step in part], 1000)
        robot.wait(lambda part=part: len(sensor.outputs) > part[-1])
    robot.wait(lambda: len(sensor.outputs) == len(steps) and len(thinned) == len(steps[::20]))
    for outputs, kept in ((sensor.outputs, steps), (thinned, steps[::20])):
        assert [each.vector.z for each in outputs] == pytest.approx(7 * kept)
        assert list(map(seconds, outputs)) == pytest.approx(1 + kept / 1000)
    robot.status("", "all", received=len(steps), skipped=0)  # It may be stale by now.
    robot.node.create_timer(0.02, lambda: sensor.publisher.publish(imu(rpy())))
    robot.status("receiving", "all", skipped=0)
    assert NO_EFFECT not in robot.bridge.log


def test_it_can_be_turned_on_and_off_while_running(robot):
    robot.start_bridge()
    sensor = robot.sensor()

    def delay_s():
        start = time.monotonic()
        sensor.send(imu(rpy()))
        return time.monotonic() - start

    def pauses():
        return np.median([delay_s() for _ in range(15)]) > 0.03

    assert robot.set(batch_ms=50).successful
    robot.wait(pauses)
    assert robot.set(batch_ms=0).successful
    robot.wait(lambda: not pauses())
    assert "from 0 to 100" in robot.set(batch_ms=101).reason


@pytest.mark.parametrize("is_simulated", [False, True])
def test_an_input_with_no_header_goes_by_when_each_message_arrived(robot, is_simulated):
    clock = robot.node.create_publisher(Clock, "clock", 1)
    robot.start_bridge(
        "-r", "/clock:=clock", batch_ms=100, rate_window_s=0.1, use_sim_time=is_simulated
    )
    sensor = robot.sensor(message_type=Pose, attitude=True)

    def publish(orientation, now_s):
        clock.publish(Clock(clock=imu(orientation, now_s).header.stamp))
        sensor.publisher.publish(Pose(orientation=quaternion(orientation)))

    keep_turning(robot, publish)
    robot.wait(lambda: len(sensor.outputs) > 500)
    rates = [each.rates.z for each in sensor.outputs[-400:] if each.rates_valid]
    assert len(rates) > 360
    assert np.median(rates) == pytest.approx(100, abs=3)


@pytest.fixture
def patient(robot):
    """A node whose loop would pause for an hour, and a function that starts that loop."""
    node, done = rclpy.create_node("patient", namespace=robot.namespace), threading.Event()
    executor = WaitSetExecutor(node, Pace(lambda: AN_HOUR_S))

    def spin():
        while not done.is_set():
            executor.spin()

    thread = threading.Thread(target=spin, daemon=True)
    yield node, thread.start
    done.set()
    robot.wait(lambda: not thread.is_alive())  # As it must for a signal to be seen.
    executor.shutdown()
    node.destroy_node()


def test_services_and_timers_do_not_wait_for_the_batch(robot, patient):
    (node, start), ticks = patient, []
    node.create_timer(0.01, lambda: ticks.append(None))
    start()
    assert robot.call(GetParameters, "get_parameters", "patient", names=["use_sim_time"]).values
    robot.wait(lambda: len(ticks) > 10)


def test_there_is_no_pause_while_messages_are_left(robot, patient):
    (node, start), heard = patient, []

    def slowly(message):
        threading.Event().wait(0.003)  # Longer than a turn, so each round takes two messages.
        heard.append(message.x)

    node.create_subscription(Quaternion, "in", slowly, 1000)
    publisher = robot.node.create_publisher(Quaternion, "in", 1000)
    robot.wait(lambda: publisher.get_subscription_count() and node.count_publishers("in"))
    for number in range(800):  # With a pause after each round, these would outlast the wait.
        publisher.publish(Quaternion(x=float(number)))
    start()
    robot.wait(lambda: len(heard) == 800)
    assert heard == list(range(800))
