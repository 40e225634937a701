"""The installed launch files, started by the real ``ros2 launch``."""

import os
import re

import pytest
from geometry_msgs.msg import Vector3Stamped
from sensor_msgs.msg import Imu

from test.released.test_promises import LAUNCH_ARGUMENTS
from test.support.data import rpy
from test.support.launch import close_the_plot, needs_launch, needs_rqt_plot, parameters
from test.support.robot import imu, xyz

pytestmark = needs_launch

PARENT = """
from launch import LaunchDescription
from launch.actions import GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import PushRosNamespace
from launch_ros.substitutions import FindPackageShare

def generate_launch_description():
    file = [FindPackageShare("rot_bridge"), "/launch/bridge.launch.py"]
    arguments = [("sequence", "ypr"), ("degrees", "true")]
    source = PythonLaunchDescriptionSource(file)
    include = IncludeLaunchDescription(source, launch_arguments=arguments)
    return LaunchDescription([GroupAction([PushRosNamespace("{namespace}"), include])])
"""


@pytest.mark.parametrize(("file", "released"), LAUNCH_ARGUMENTS.items())
def test_the_released_arguments(robot, file, released):
    listing = robot.run(["ros2", "launch", "rot_bridge", f"{file}.launch.py", "--show-args"])
    assert listing.wait() == 0
    assert set(released) <= set(re.findall(r"^ +'(\w+)':", listing.log, re.M))


def test_arguments_and_a_namespace(robot, launch):
    a, b = f"{robot.namespace}/a", f"{robot.namespace}/b"
    arguments = {"sequence": 313, "degrees": True, "max_rate_hz": 50, "mount_rpy_deg": "[180,0,0]"}
    process = launch("bridge", topics=f"{a},{b}", namespace=robot.namespace, degres=1, **arguments)
    for topic in (a, b):
        angles = robot.sensor(topic).angles(imu(rpy(220, 0, 30)))
        assert angles == pytest.approx((30, 40, 0), abs=1e-9)
    assert "'degrees'" in process.log
    assert process.stop() == 0
    assert "finished cleanly" in process.log


def test_the_overrides_of_one_topic_are_arguments_too(robot, launch):
    depth = f"qos_overrides.{robot.namespace}/b.subscription.depth"
    given = {"overrides.b.mount_rpy_deg": "[10,0,0]", depth: 7}
    launch("bridge", topics="a,b", degrees=True, namespace=robot.namespace, **given)
    rolls = [robot.sensor(topic).angles(imu(rpy(30)))[0] for topic in "ab"]
    assert rolls == pytest.approx([30, 20])
    assert parameters(robot, depth) == [7]


@pytest.mark.parametrize("key", ["/**", "/**/rot_bridge", "{namespace}/rot_bridge"])
def test_only_a_given_argument_overrides_the_file(robot, launch, tmp_path, key):
    values = (
        "{topics: odom, sequence: ypr, degrees: true, continuity: principal, use_sim_time: true}"
    )
    file = tmp_path / "my.yaml"
    file.write_text(f"{key.format(namespace=robot.namespace)}:\n  ros__parameters: {values}\n")
    launch("bridge", params_file=file.name, continuity="unwrapped", namespace=robot.namespace)
    assert robot.sensor("odom").angles(imu(rpy(10, 20, 30))) == pytest.approx((30, 20, 10))
    assert parameters(robot, "continuity", "use_sim_time") == ["unwrapped", True]


def test_an_argument_beats_the_file_and_that_a_preset_whatever_the_types(robot, launch, tmp_path):
    (tmp_path / "my.yaml").write_text(
        f"{robot.namespace}/rot_bridge:\n  ros__parameters: {{sequence: 313, topics: odom}}\n"
        "/**:\n  ros__parameters: {degrees: false, max_rate_hz: 5.0}\n"
    )
    given = {"sequence": "ypr", "topics": "a,b", "degrees": True}
    launch("plot", display=False, params_file="my.yaml", namespace=robot.namespace, **given)
    assert parameters(robot, *given, "max_rate_hz") == ["rzyx", ["a", "b"], True, 5.0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"sequence": "xxy"}, "got 'xxy'"), ({"params_file": "absent.yaml"}, "got 'absent.yaml'")],
)
def test_a_bad_argument_ends_the_launch(robot, launch, arguments, cause):
    process, robot.bridge = launch("bridge", ready=cause, **arguments), None
    assert process.wait() == 1
    assert "Traceback" not in process.log


def test_inclusion_from_another_launch_file(robot, launch, tmp_path):
    parent = tmp_path / "parent.launch.py"
    parent.write_text(PARENT.format(namespace=robot.namespace))
    launch(str(parent))
    assert robot.sensor().angles(imu(rpy(10, 20, 30))) == pytest.approx((30, 20, 10))


@needs_rqt_plot
def test_rqt_plot_subscribes_to_every_output_that_the_file_names(robot, launch, tmp_path):
    file = tmp_path / "my.yaml"
    file.write_text("/**:\n  ros__parameters: {topics: [a, b]}\n")
    process = launch("plot", viewer="rqt_plot", params_file=file, namespace=robot.namespace)
    robot.wait(lambda: all(robot.node.count_subscribers(f"{t}_euler") == 3 for t in "ab"))
    assert parameters(robot, "max_rate_hz") == [50]
    assert "waiting until no output" not in process.log
    assert process.stop() == 0
    assert re.search(r"rot_bridge_node-1\]: process has finished cleanly", process.log)
    assert "process has died" not in process.log


def test_without_a_display_the_bridge_runs_alone(robot, launch, tmp_path):
    file = tmp_path / "my.yaml"
    file.write_text("/**:\n  ros__parameters: {max_rate_hz: 7, degrees: true}\n")
    launch("plot", display=False, params_file=file, namespace=robot.namespace)
    robot.wait_for_log("no display")
    assert robot.sensor().angles(imu(rpy(10, 20, 30))) == pytest.approx((10, 20, 30))
    assert parameters(robot, "max_rate_hz") == [7]
    assert "process has died" not in robot.bridge.log


def test_the_demo_loops_through_the_pole(robot, launch):
    outputs = []
    robot.node.create_subscription(
        Vector3Stamped, "/rot_bridge_demo/imu_euler", outputs.append, 100
    )
    launch("demo")
    robot.wait(lambda: outputs and outputs[-1].vector.y > 400)
    assert xyz(outputs[-1].vector)[::2] == pytest.approx((0, 570), abs=3)


def test_the_demo_leaves_a_domain_that_is_not_local_and_ends_by_itself(launch, monkeypatch):
    monkeypatch.delenv("ROS_AUTOMATIC_DISCOVERY_RANGE")  # ros2 launch itself starts no node.
    process = launch("demo", duration=2, display=False)
    assert process.wait() == 0
    assert re.search(r"ROS_DOMAIN_ID=(\d+)", process.log)[1] != os.environ["ROS_DOMAIN_ID"]


@needs_rqt_plot
def test_rqt_plot_draws_frames_and_discovered_topics_too(robot, launch):
    robot.node.create_publisher(Imu, "found", 1)
    launch(
        "plot", viewer="rqt_plot", all_topics=True, tf_frames="base_link", namespace=robot.namespace
    )
    robot.wait_for_log("waiting until no output")
    outputs = ["found_euler", "base_link_euler"]
    robot.wait(lambda: all(robot.node.count_subscribers(each) == 3 for each in outputs))
    assert not robot.node.count_publishers("imu/data_euler")


@needs_rqt_plot
@pytest.mark.parametrize("viewer", ["attitude", "rqt_plot"])
def test_a_viewer_finds_a_renamed_node_and_closing_it_ends_the_launch(robot, launch, viewer):
    process = launch("plot", viewer=viewer, rot_bridge_name="tilt", namespace=robot.namespace)
    assert parameters(robot, "max_rate_hz", node="tilt") == [50]
    close_the_plot(robot)
    assert process.wait() == 0


def test_a_parameter_file_does_not_turn_the_demo_from_its_imu(robot, launch, tmp_path):
    file = tmp_path / "my.yaml"
    file.write_text("/**:\n  ros__parameters: {topics: odom, sequence: ypr}\n")
    launch("demo", display=False, params_file=file, namespace=robot.namespace)
    assert parameters(robot, "topics", "sequence") == ["/rot_bridge_demo/imu", "ypr"]


@needs_rqt_plot
def test_the_plugin_opens_by_default_with_the_viewers_presets(robot, launch):
    launch("plot", namespace=robot.namespace)
    assert parameters(robot, "max_rate_hz", "batch_ms", "unflip_after_s") == [50, 20, 1]
    robot.wait(lambda: robot.node.count_subscribers("imu/data_attitude"))
    close_the_plot(robot)


@needs_rqt_plot
def test_rqt_plot_opens_where_the_plugin_cannot_load(robot, launch, monkeypatch, tmp_path):
    (tmp_path / "path").mkdir()
    (tmp_path / "path" / "sitecustomize.py").write_text(
        "import sys; sys.modules['rot_bridge.viewers.panel.chart'] = None"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "path"), prepend=os.pathsep)
    launch("plot", namespace=robot.namespace)
    robot.wait_for_log("so rqt_plot opens in its place")
    robot.wait(lambda: robot.node.count_subscribers("imu/data_euler") == 3)
    close_the_plot(robot)
