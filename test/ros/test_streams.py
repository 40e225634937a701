"""What real drivers and real users do, against the running node."""

import math
import time

import pytest
from geometry_msgs.msg import Vector3
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger

from test.support.data import rpy
from test.support.robot import imu, seconds, xyz


def near(*angles):
    return pytest.approx(angles, abs=1e-9)


def test_the_default_node_gives_radians_under_the_inputs_header(robot):
    bridge = robot.start_bridge(degrees=False)
    assert "x = roll about fixed x, y = pitch about fixed y, z = yaw about fixed z" in bridge.log
    assert f"rqt_plot -e {robot.namespace}/imu/data_euler/vector/x:y:z" in bridge.log
    message = imu(rpy(10, 20, 30))
    output = robot.sensor().send(message)
    assert output.header == message.header
    assert xyz(output.vector) == near(*map(math.radians, (10, 20, 30)))


def test_reset_returns_to_the_principal_angles(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    assert [sensor.angles(imu(rpy(yaw=yaw)))[2] for yaw in (179, -179)] == near(179, 181)
    assert robot.call(Trigger, "reset").success
    assert sensor.angles(imu(rpy(yaw=-178))) == near(0, 0, -178)


@pytest.mark.parametrize("norm", [16384, 1e-300, 1e300])
def test_any_steady_norm_is_normalised_and_said_once(robot, norm):
    bridge = robot.start_bridge()
    sensor = robot.sensor()
    for _ in range(5):
        assert sensor.angles(imu([norm * c for c in rpy(10, 20, 30)])) == near(10, 20, 30)
    robot.status("receiving", received=5)
    assert bridge.log.count("normalised") == 1


def test_unusable_samples_are_skipped_counted_and_explained_calmly(robot):
    bridge = robot.start_bridge()
    sensor = robot.sensor()
    sensor.send(imu(rpy(yaw=179)))
    absent = imu(rpy(), orientation_covariance=[-1.0] + [0.0] * 8)
    bad = [imu((0, 0, 0, 0)), imu((math.nan, 0, 0, 1)), imu((0, math.inf, 0, 1)), absent]
    sensor.stream(bad * 25, 500)
    assert sensor.angles(imu(rpy(yaw=-179))) == near(0, 0, 181)
    _, values = robot.status("", skipped=100)
    assert len(sensor.outputs) == 2
    for reason, count in [("zero quaternion", 25), ("NaN or infinity", 50), ("no orientation", 25)]:
        assert values[f"skipped: {reason}"] == str(count)
        assert bridge.log.count(f"so far, {reason}") == 1
    assert "imu_filter_madgwick" in bridge.log


def test_best_effort_reliable_and_restarted_publishers_all_arrive(robot):
    robot.start_bridge()
    sensor = robot.sensor(qos=qos_profile_sensor_data)
    assert sensor.angles(imu(rpy(yaw=170))) == near(0, 0, 170)
    robot.node.destroy_publisher(sensor.publisher)
    sensor.publisher = robot.publisher(Imu, "imu/data")
    assert sensor.angles(imu(rpy(yaw=-170))) == near(0, 0, 190)


@pytest.mark.parametrize(("stamp", "sent_s", "said"), [("header", 0, 1), ("receive", 5, 0)])
def test_the_time_of_receipt(robot, stamp, sent_s, said):
    bridge = robot.start_bridge(stamp=stamp)
    sensor = robot.sensor()
    for _ in range(3):
        before = time.time()
        output = sensor.send(imu(rpy(yaw=1), sent_s))
        assert before - 1e-6 <= seconds(output) <= time.time() + 1e-6
        assert output.header.frame_id == "imu_link"
    robot.status("receiving", received=3)
    assert bridge.log.count("stamps are zero") == said


def test_simulated_time_is_the_time_of_receipt_and_stalls_nothing(robot):
    robot.start_bridge("-r", "/clock:=clock", use_sim_time=True)
    sensor = robot.sensor()
    assert seconds(sensor.send(imu(rpy(yaw=1), 0))) == 0
    robot.status("nothing publishes /clock")
    clock = Clock()
    clock.clock.sec = 42
    robot.publisher(Clock, "clock").publish(clock)
    assert robot.wait(lambda: seconds(sensor.send(imu(rpy(yaw=1), 0)))) == 42


def test_a_looping_bag_starts_afresh_and_a_thinned_output_keeps_flowing(robot):
    robot.start_bridge(max_rate_hz=2)
    sensor = robot.sensor()
    sensor.stream([imu(rpy(yaw=12 * step), 54 + step / 10) for step in range(61)], 500)
    robot.wait(lambda: sensor.outputs and seconds(sensor.outputs[-1]) == 60)
    assert [output.vector.z for output in sensor.outputs] == near(*range(0, 721, 60))
    assert sensor.angles(imu(rpy(yaw=10), 0.1)) == near(0, 0, 10)
    assert sensor.angles(imu(rpy(yaw=11), 0.6)) == near(0, 0, 11)


def test_small_disorder_and_repeats_reset_nothing(robot):
    robot.start_bridge()
    sensor = robot.sensor()
    samples = [(5.0, 170), (5.01, 190), (5.007, 200), (5.007, 210)]
    assert [sensor.angles(imu(rpy(yaw=y), t))[2] for t, y in samples] == near(170, 190, 200, 210)


@pytest.mark.parametrize(
    ("parameters", "reading", "angles", "heading"),
    [
        ({"input_frames": "ned_frd"}, (10, 20, 30), (10, -20, 60), 30),
        ({"mount_rpy_deg": "[180,0,0]"}, (180, 0, 30), (0, 0, 30), 60),
    ],
)
def test_frames_and_mounting(robot, parameters, reading, angles, heading):
    robot.start_bridge(**parameters)
    attitude = robot.sensor(attitude=True).send(imu(rpy(*reading)))
    assert xyz(attitude.angles) == near(*angles)
    assert attitude.heading == pytest.approx(heading)


def test_attitude(robot):
    robot.start_bridge()
    sensor = robot.sensor(attitude=True)
    headings = [sensor.send(imu(rpy(yaw=yaw))).heading for yaw in (90, 0, 90, 180)]
    assert headings == near(0, 90, 0, 270)
    assert not sensor.outputs[-1].stddev_valid, "an all-zero covariance means unknown"

    covariance = [1e-4, 0.0, 0.0, 0.0, 1e-4, 0.0, 0.0, 0.0, 4e-4]
    extras = {"angular_velocity": Vector3(z=1.0), "orientation_covariance": covariance}
    message = imu(rpy(yaw=200), **extras)
    attitude = sensor.send(message)
    assert (attitude.header, attitude.sequence, attitude.degrees) == (message.header, "sxyz", True)
    assert xyz(attitude.angles) + xyz(attitude.principal) == near(0, 0, 200, 0, 0, -160)
    assert attitude.rates_valid
    assert xyz(attitude.rates) == near(0, 0, math.degrees(1))
    assert attitude.stddev_valid
    assert xyz(attitude.stddev) == near(*map(math.degrees, (0.01, 0.01, 0.02)))
    assert (attitude.lock_distance, attitude.lock_error) == near(90, 0)

    sensor.send(imu(rpy(0, 60, 200)))
    locked = sensor.send(imu(rpy(30, 89.8, 230), **extras))
    assert (locked.rates_valid, locked.stddev_valid) == (False, False)
    assert xyz(locked.rates) + xyz(locked.stddev) == (0,) * 6
    assert (locked.lock_distance, locked.lock_error) == pytest.approx((0.2, 0.1), abs=1e-4)


@pytest.mark.parametrize(
    ("rules", "output"),
    [([], "sensor_euler"), (["imu/data_euler:=rpy"], "rpy"), (["sensor_euler:=rpy"], "rpy")],
)
def test_outputs_follow_a_remapped_input_and_can_be_renamed(robot, rules, output):
    robot.start_bridge(*(part for rule in ["imu/data:=sensor", *rules] for part in ("-r", rule)))
    outputs = robot.listen(output)
    robot.publisher(Imu, "sensor").publish(imu(rpy(yaw=5)))
    assert xyz(robot.wait(lambda: outputs)[0].vector) == near(0, 0, 5)
