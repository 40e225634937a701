"""Every message sent after the node has matched its publisher gives a row, or is counted."""

import os
import random
import signal
import subprocess
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from statistics import median

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from rclpy.qos import HistoryPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message
from rot_bridge_msgs.srv import Convert, QuaternionToEuler, Zero
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage

from rot_bridge.ros import compat
from test.support.broadcaster import OWN_TF, edge
from test.support.command import COMMAND
from test.support.data import ROOT, rpy
from test.support.robot import IS_ZENOH, Sensor, imu, offering

IS_FAST_DDS = compat.middleware().startswith("rmw_fastrtps")


@contextmanager
def stopped(process):
    process.send(signal.SIGSTOP)
    os.waitid(os.P_PID, process.popen.pid, os.WSTOPPED)
    try:
        yield
    finally:
        process.send(signal.SIGCONT)


def yaws(outputs):
    return [each.vector.z for each in outputs]


def readers(robot, topic="imu/data"):
    """Whether each subscription is reliable."""
    found = robot.node.get_subscriptions_info_by_topic(topic)
    return [each.qos_profile.reliability == ReliabilityPolicy.RELIABLE for each in found]


def wait_until_accounted_for(robot, sent):
    """Return the node's counts, once they add up to at least that."""
    deadline = time.monotonic() + 20
    while True:
        values = robot.status("")[1]
        total = int(values["received"]) + int(values.get("lost", 0))
        if total >= sent or time.monotonic() > deadline:
            assert total == sent, values
            return values


@pytest.mark.parametrize(("samples", "rate_hz", "step"), [(200, 100, 1), (100, 1000, 4)])
def test_a_latched_publisher_loses_none_of_its_first_live_samples(robot, samples, rate_hz, step):
    robot.start_bridge(zero="heading")
    sensor = robot.sensor(qos=offering(latched=True))
    sensor.stream([imu(rpy(yaw=16 + step * n)) for n in range(samples)], rate_hz)
    robot.status("", received=samples, skipped=0)
    robot.wait(lambda: len(sensor.outputs) == samples)
    assert yaws(sensor.outputs) == pytest.approx(range(0, step * samples, step), abs=1e-6)


def test_what_a_reliable_publisher_has_kept_outlasts_a_stall_and_no_publish_waits(robot):
    bridge = robot.start_bridge()
    sensor, waits_s = robot.sensor(qos=offering()), []
    sensor.send(imu(rpy()))
    with stopped(bridge):
        for step in range(1, 1000):
            data, start = serialize_message(imu(rpy(yaw=step))), time.monotonic()
            sensor.publisher.publish(data)
            waits_s.append(time.monotonic() - start)
            robot.executor.spin_once(timeout_sec=0.001)
    robot.wait(lambda: len(sensor.outputs) == 1000)
    assert yaws(sensor.outputs) == pytest.approx(range(1000), abs=1e-6)
    assert median(waits_s[-100:]) < 0.005


def test_what_a_best_effort_publisher_sends_during_a_stall_is_counted(robot):
    if not (IS_FAST_DDS or IS_ZENOH):
        pytest.skip("with no sequence numbers, what overflows the node's own queue is not counted")
    bridge = robot.start_bridge(stamp="receive")
    sensor, data = robot.sensor(qos=offering(reliable=False)), serialize_message(imu(rpy()))
    sensor.send(data)
    robot.status("", lost=0)
    with stopped(bridge):
        for _ in range(20_000):
            sensor.publisher.publish(data)
    sent = count(20_001)
    timer = robot.node.create_timer(0.02, lambda: next(sent) and sensor.publisher.publish(data))
    assert robot.status("losing")[0].level == DiagnosticStatus.WARN
    robot.status("receiving")
    timer.cancel()
    assert int(wait_until_accounted_for(robot, next(sent))["lost"]) > 0


@pytest.mark.parametrize("seed", range(2))
def test_publishers_of_every_kind_come_and_go_and_the_node_stalls(robot, seed):
    chance, bridge = random.Random(seed), robot.start_bridge()
    outputs, steps, publishers = robot.listen("imu/data_euler"), count(), {}
    kinds = [(reliable, latched) for reliable in (True, False) for latched in (True, False)]

    def send(rounds):
        for publisher in [*publishers.values()] * rounds:
            publisher.publish(imu(rpy(yaw=next(steps) / 10)))
            robot.executor.spin_once(timeout_sec=0.002)
        return rounds * len(publishers)

    sent = 0
    for kind in [*chance.sample(kinds, 4), *chance.choices(kinds, k=4)]:
        for other in [each for each in publishers if each == kind or chance.random() < 0.4]:
            robot.node.destroy_publisher(publishers.pop(other))
        sent += send(20)  # While the node changes its subscription.
        publishers[kind] = robot.publisher(Imu, "imu/data", offering(*kind))
        sent += send(40)
        if chance.random() < 0.4:
            robot.wait(lambda: readers(robot) == [all(reliable for reliable, _ in publishers)])
            with stopped(bridge):
                sent += send(200 // len(publishers))
            sent += send(40)
        values = wait_until_accounted_for(robot, sent)
    robot.wait(lambda: len(outputs) == int(values["received"]) - int(values["skipped"]))
    assert len(outputs) > 0.7 * sent


def test_a_best_effort_publisher_joins_a_reliable_one_and_nothing_comes_twice(robot):
    robot.start_bridge(batch_ms=50)
    sensor = robot.sensor(qos=offering())
    assert readers(robot) == [True]
    joiner = robot.node.create_publisher(Imu, "imu/data", offering(reliable=False))
    for step in count():
        sensor.stream([imu(rpy(yaw=5 * step + each)) for each in range(5)], 100)
        if readers(robot) == [False]:
            break
        assert step < 1000
    robot.wait(lambda: len(sensor.outputs) >= 5 * step + 5)
    Sensor(robot, sensor.outputs, joiner).send(imu(rpy(yaw=5 * step + 5)))
    assert yaws(sensor.outputs) == pytest.approx(range(5 * step + 6), abs=1e-6)


@pytest.mark.skipif(IS_FAST_DDS, reason="Fast DDS does not tell a publisher's history")
def test_a_publisher_that_would_wait_for_us_is_not_asked_for_reliability(robot):
    robot.start_bridge()
    robot.sensor(qos=QoSProfile(history=HistoryPolicy.KEEP_ALL)).send(imu(rpy()))
    assert readers(robot) == [False]


def test_tf_is_read_as_it_is_offered(robot):
    robot.start_bridge(*OWN_TF, tf_frames="base_link", reference_frame="odom")
    outputs = robot.listen("base_link_euler")
    reliable = robot.node.create_publisher(TFMessage, "tf", offering())
    robot.wait(lambda: readers(robot, "tf") == [True])
    reliable.publish(edge("odom", "base_link", 1.0, (0, 0, 10)))
    robot.wait(lambda: outputs)
    other = robot.publisher(TFMessage, "tf", offering(reliable=False))
    other.publish(edge("odom", "base_link", 1.1, (0, 0, 20)))
    robot.status("", frame="base_link", received=2, skipped=0)
    assert yaws(outputs) == pytest.approx([10, 20])


def test_a_publisher_that_starts_late_is_subscribed_sooner_than_the_nodes_own_period(robot):
    topics = [f"imu{number}" for number in range(15)]
    robot.start_bridge(topics=",".join(topics))
    robot.sync()
    waits_s = []
    for topic in topics:
        start, publisher = time.monotonic(), robot.node.create_publisher(Imu, topic, 10)
        while not publisher.get_subscription_count() and time.monotonic() < start + 5:
            robot.executor.spin_once(timeout_sec=0.001)
        waits_s.append(time.monotonic() - start)
    assert min(waits_s[1:]) < 0.1, "each follows a look at the graph, and so would wait 0.2 s"


def test_a_stall_across_two_resets_of_a_simulator_joins_no_two_runs(robot):
    bridge = robot.start_bridge(topics="calf", reference_topic="thigh")
    outputs = robot.listen("calf_euler")
    calf, thigh = (robot.publisher(Imu, topic, offering()) for topic in ("calf", "thigh"))

    def run(base):
        for step in range(120):
            thigh.publish(imu(rpy(yaw=base), 1 + step / 50))
            calf.publish(imu(rpy(yaw=base + 10), 1 + step / 50))
            time.sleep(0.005)  # The simulator's pace.

    run(0)
    with stopped(bridge):
        run(47)
        run(94)
    run(141)
    robot.status("", "calf", received=480)
    robot.wait(lambda: len(outputs) > 200)
    assert yaws(outputs) == pytest.approx([10] * len(outputs))


def test_all_topics_goes_by_the_publishers_type_and_not_a_stray_subscribers(robot):
    script = (
        "import rclpy, geometry_msgs.msg as m; rclpy.init(); node = rclpy.create_node('stray'); "
        f"node.create_subscription(m.Accel, '{robot.namespace}/imu/data', print, 1); "
        "rclpy.spin(node)"
    )
    robot.run([COMMAND[0], "-c", script])
    robot.wait(lambda: robot.node.count_subscribers("imu/data"))
    robot.node.create_publisher(PoseStamped, "imu/data", 1)
    robot.start_bridge(all_topics=True)
    robot.status("", type="geometry_msgs/msg/PoseStamped")


def test_no_thread_has_its_scheduling_changed(robot):
    bridge = robot.start_bridge()
    robot.sensor().send(imu(rpy()))
    threads = Path(f"/proc/{bridge.popen.pid}/task").iterdir()
    assert {os.sched_getscheduler(int(each.name)) for each in threads} == {os.sched_getscheduler(0)}


def test_an_outsize_request_gets_a_short_refusal(robot):
    robot.start_bridge()
    huge = "x" * 2_000_000
    refusals = [
        robot.call(Convert, "convert", source=huge, target="rpy").message,
        robot.call(Convert, "convert", source="rpy", target=huge).message,
        robot.call(Convert, "convert", source="rpy", target="ypr", values=[0.0] * 300_000).message,
        robot.call(QuaternionToEuler, "quaternion_to_euler", sequence=huge).message,
        robot.call(Zero, "zero", mode=huge).message,
        robot.call(Zero, "zero", topic=huge).message,
        robot.set(**{huge: 1}).reason,
        robot.set(only_frame=huge).reason,
        robot.set(topics=["a", huge]).reason,
    ]
    assert all("at most" in each and len(each) < 200 for each in refusals), str(refusals)[:2000]


def test_echo_ends_on_a_signal_though_nobody_reads_its_pipe(robot):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with pytest.raises(BlockingIOError):  # noqa: PT012
        while True:
            os.write(writer, bytes(4096))
    os.set_blocking(writer, True)
    command = [*COMMAND, "echo", f"{robot.namespace}/imu"]
    with subprocess.Popen(command, stdout=writer, cwd=ROOT) as echo:
        try:
            publisher = robot.node.create_publisher(Imu, "imu", 1)
            robot.wait(publisher.get_subscription_count)
            Sensor(robot, [], publisher).stream([imu(rpy())] * 50, 100)
            echo.terminate()
            robot.wait(lambda: echo.poll() is not None)
        finally:
            echo.kill()
            os.close(reader)
            os.close(writer)
    assert echo.returncode == 0
