import re
import time

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu

from rot_bridge import convert
from test.support.data import rpy
from test.support.robot import IS_ZENOH, imu


def test_from_waiting_to_receiving_to_stale(robot):
    robot.start_bridge()
    robot.node.create_publisher(Imu, "imu/data_raw", 1)
    status, _ = robot.status(
        f"waiting: no publisher; similar topics: {robot.namespace}/imu/data_raw"
    )
    assert status.level == DiagnosticStatus.WARN
    assert status.name == f"{robot.namespace[1:]}/rot_bridge: {robot.namespace}/imu/data"
    assert "data_euler" not in status.message
    robot.wait_for_log("no publisher")

    sensor = robot.sensor()
    robot.status("robot", headline="idle")
    for yaw in (0, 1, 150):
        sensor.send(imu(rpy(yaw=yaw)))
    status, values = robot.status("receiving", received=3, jumps=1, skipped=0)
    assert status.level == DiagnosticStatus.OK
    assert float(values["rate_hz"]) > 0
    assert robot.status("stale", rate_hz=0.0)[0].level == DiagnosticStatus.STALE


@pytest.mark.skipif(IS_ZENOH, reason="Zenoh matches endpoints whatever their QoS")
def test_incompatible_qos_is_named_with_its_cure(robot):
    override = f"qos_overrides.{robot.namespace}/imu/data.subscription"
    robot.start_bridge(**{f"{override}.reliability": "reliable"})
    robot.node.create_publisher(Imu, "imu/data", qos_profile_sensor_data)
    status, _ = robot.status("incompatible QoS")
    assert status.level == DiagnosticStatus.ERROR
    assert override in status.message


def test_dwelling_near_the_pole_draws_a_sequence_that_is_well_away(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    pose = rpy(0, 89, 30)
    for step in range(21):
        sensor.send(imu(pose, 1 + step / 10))
    status, _ = robot.status("sequence:=", time_near_lock_s="2.00", lock_distance_deg="1.00")
    advised = re.search(r"sequence:=(\w+)", status.message)[1]
    assert abs(convert(pose, "quaternion", advised, degrees=True)[1]) < 10


def test_a_flipped_reading_is_reported_with_cures_that_work(robot):
    robot.start_bridge()
    robot.wait_for_log("waiting: no publisher")  # This warning must not crowd out the next.
    sensor = robot.sensor()
    for roll, pitch in [(0, p) for p in range(0, 180, 10)] + [(r, 180) for r in range(0, 181, 10)]:
        angles = sensor.angles(imu(rpy(roll, pitch)))
    assert angles[:2] == pytest.approx((180, 180))
    assert robot.status("unflip_after_s:=1")[0].level == DiagnosticStatus.WARN
    robot.wait_for_log("unflip_after_s:=1")
    assert robot.set(unflip_after_s=1).successful
    for stamp_s in range(3):
        angles = sensor.angles(imu(rpy(180, 180), time.time() + stamp_s))
    assert angles[:2] == pytest.approx((0, 0), abs=1e-9)
    robot.status("receiving")


def test_stamps_that_stand_still_are_reported_and_starve_nothing(robot):
    robot.start_bridge(max_rate_hz=50)
    sensor = robot.sensor()
    sensor.stream([imu(rpy(yaw=1), 42 + n * 1e-9) for n in range(200)], 100)
    assert robot.status("stamp:=receive")[0].level == DiagnosticStatus.WARN
    robot.wait(lambda: len(sensor.outputs) > 20)


@pytest.mark.parametrize("is_simulated", [True, False])
def test_a_paused_simulator_is_named(robot, is_simulated):
    robot.start_bridge("-r", "/clock:=clock", use_sim_time=is_simulated)
    clock = robot.node.create_publisher(Clock, "clock", 1)
    robot.wait(lambda: clock.get_subscription_count() or not is_simulated)
    robot.sensor().send(imu(rpy()))
    robot.node.create_timer(0.1, lambda: clock.publish(Clock(clock=imu(rpy(), 7).header.stamp)))
    robot.status("/clock has stopped" if is_simulated else "/clock may have stopped")
