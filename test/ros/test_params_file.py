"""One parameter file gives the same angles through the node, ``echo`` and ``log``."""

import re

import numpy as np
import pytest
import yaml
from rclpy.serialization import serialize_message
from sensor_msgs.msg import JointState

from rot_bridge.settings.node import PARAMETERS
from test.ros.test_echo import echo
from test.support.broadcaster import OWN_TF, edge, publish_static
from test.support.command import log
from test.support.data import rpy
from test.support.faults import at_rest
from test.support.messages import type_name
from test.support.process import READY, node_command
from test.support.robot import xyz

bags = pytest.importorskip("test.support.bags")

# Up past the pole, a half roll, and a rest: the angles then depend on every setting of the tracker.
STEPS = 140
POSES = np.transpose(
    [
        np.interp(range(STEPS), [10, 50, 70, 90], corners)
        for corners in ([5, 5, 5, 185], [10, 100, 170, 170], [20, 22, 200, 230])
    ]
)
FOUR_FIELDS = "orientation.y,orientation.z,orientation.w,orientation.x"
INPUTS = {
    "plain": {},
    "sequence": {"sequence": "313"},
    "degrees": {"degrees": False},
    "smooth": {"continuity": "smooth"},
    "held": {"lock_tolerance_deg": 20, "lock_band_deg": 40, "lock_hold": "world"},
    "unflipped": {"unflip_after_s": 1},
    "axes": {"invert": True, "input_frames": "ned_frd", "output_frames": "nwu_flu"},
    "turned": {"mount_rpy_deg": [180.0, 0.0, 5.0], "declination_deg": 7, "world_rpy_deg": "1,2,3"},
    "mounted": {"mount_from_tf": "base_link"},
    "zeroed": {"zero": "both", "zero_after_s": 2},
    "picked": {"only_frame": "imu_link", "type": "sensor_msgs/Imu", "covariance_frame": "body"},
    "pair": {"reference_topic": "other", "max_gap_s": 0.5},
    "thinned": {"max_rate_hz": 2, "rate_window_s": 0.3},
    "fields": {"field": FOUR_FIELDS, "stamp_field": "header.stamp"},
    "angles": {"field": "angular_velocity", "input_representation": "rpy", "input_degrees": True},
    "array": {"source": "array", "field": "position", "field_order": "wxyz"},
    "stamped": {"stamp_field": "angular_velocity_covariance[1]", "stamp_unit": "ms"},
    "arrival": {"stamp": "receive"},
    "frame": {"source": "camera", "reference_frame": "odom"},
}
OF_THE_NODE = {"topics": [name for name in INPUTS if name != "frame"], "tf_frames": ["frame"]}
OF_THE_NODE |= {"all_topics": False, "batch_ms": 5}


def messages(step):
    imu = at_rest(step, POSES[step], up=0)
    imu.angular_velocity.x, imu.angular_velocity.y, imu.angular_velocity.z = POSES[step].tolist()
    imu.angular_velocity_covariance[:2] = -1, 1e6 + 100 * step  # It is no gyro.
    array = JointState(header=imu.header, position=np.roll(rpy(*POSES[step]), 1).tolist())
    return {
        "imu": imu,
        "other": at_rest(step, (1, 2, step / 10), up=0),
        "array": array,
        "tf": edge("odom", "camera", 1000 + step / 10, POSES[step]),
    }


def write_file(path, key):
    overrides = {name: {"source": "imu"} | values for name, values in INPUTS.items()}
    parameters = OF_THE_NODE | {"degrees": True, "overrides": overrides}
    another = {"ros__parameters": {"frequency": 30, "two_d_mode": True, "sequence": 7}}
    path.write_text(yaml.dump({key: {"ros__parameters": parameters}, "ekf": another}))
    return path


def test_every_setting_is_tried():
    assert {*OF_THE_NODE, *(name for each in INPUTS.values() for name in each)} >= {*PARAMETERS}


def test_the_node_echo_and_log_give_the_same_angles(robot, tmp_path):
    file, mount = write_file(tmp_path / "robot.yaml", f"{robot.namespace}/rot_bridge"), (180, 0, 9)
    publish_static(robot, static := edge("base_link", "imu_link", 0, mount))
    arguments = "-r", f"__ns:={robot.namespace}", *OWN_TF, "--params-file", file
    robot.bridge = robot.run(node_command(*arguments))
    viewer = robot.run(echo(robot, "--params-file", file))
    robot.wait_for_log(READY)
    outputs = {name: robot.listen(f"{name}_euler") for name in INPUTS}
    publishers = {t: robot.publisher(type(each), t) for t, each in messages(0).items()}
    counts = {"imu": 2 * (len(INPUTS) - 2), "other": 2, "array": 2, "tf": 2}
    robot.wait(lambda: all(publishers[t].get_subscription_count() == n for t, n in counts.items()))
    robot.wait(lambda: viewer.log.count("reading") == len(INPUTS))
    robot.status("", "mounted", tf_edges=1)
    for step in range(STEPS):
        for topic, message in messages(step).items():
            publishers[topic].publish(message)
        robot.wait(lambda step=step: len(outputs["plain"]) > step)
    robot.wait(lambda: len(outputs["pair"]) >= STEPS - 1)
    robot.status("stale", "plain")

    def entry(time_s, topic, message):
        return time_s, topic, (type_name(type(message)), serialize_message(message))

    names = {topic: f"{robot.namespace}/{topic}" for topic in publishers} | {"tf": "/tf"}
    recorded = [
        entry(1000 + step / 10, names[topic], message)
        for step in range(STEPS)
        for topic, message in messages(step).items()
    ]
    bag = bags.write(tmp_path / "bag", [entry(999, "/tf_static", static), *recorded])
    for name, published in outputs.items():
        angles = np.array([xyz(each.vector) for each in published])
        pick = "--tf-frame" if name == "frame" else "--topic"
        logged = log(bag, "--params-file", file, pick, name).rows
        assert np.array([row[1:4] for row in logged], float) == pytest.approx(angles), name
        label = "camera" if name == "frame" else name
        lines = rf"^{label}\b.*?  \S+ +(\S+)  \S+ +(\S+)  \S+ +(\S+)  heading"
        shown = list(map(float, re.findall(lines, viewer.log, re.M)[-1]))
        assert shown == pytest.approx(angles[-1], abs=1e-3), name
