"""Our launch files inside a robot's own, started by the real ``ros2 launch``."""

import os
import re

import pytest
from geometry_msgs.msg import Vector3Stamped
from sensor_msgs.msg import Imu

from rot_bridge.settings.node import LAUNCH_ARGUMENTS
from test.support.data import ROOT, rpy
from test.support.launch import close_the_plot, needs_launch, needs_rqt_plot, parameters
from test.support.robot import imu, xyz

pytestmark = needs_launch

PARENT = """
from launch import LaunchDescription, LaunchDescriptionSource
from launch.actions import *
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import PushRosNamespace, SetParameter
from launch_ros.substitutions import FindPackageShare

def include(file="bridge", **arguments):
    path = [FindPackageShare("rot_bridge"), "/launch/", file, ".launch.py"]
    source = PythonLaunchDescriptionSource(path)
    return IncludeLaunchDescription(source, launch_arguments=arguments.items())

def for_each(name, *values):
    once = include().launch_description_source
    return [IncludeLaunchDescription(once, launch_arguments=[(name, each)]) for each in values]

def show(name):
    return LogInfo(msg=[name, " is <", LaunchConfiguration(name, default="unset"), ">"])

def generate_launch_description():
    return LaunchDescription([{actions}])
"""
PUSH = "PushRosNamespace(LaunchConfiguration('namespace'))"
# Ends well on SIGINT, and shows that the launch lives on by answering a file that appears.
SIBLING = """ExecuteProcess(output="screen", cmd=[
    "sh", "-c", "trap 'exit 0' INT; until [ -e ask ]; do sleep 0.1; done; echo still here"
])"""


@pytest.fixture
def parent(robot, launch, tmp_path):
    def parent(*actions, push=True, **options):
        first = [f"PushRosNamespace({robot.namespace!r})"] if push else []
        file = tmp_path / "parent.launch.py"
        file.write_text(PARENT.format(actions=", ".join([*first, *actions])))
        return launch(str(file), **options)

    return parent


def test_show_args_gives_each_default_once(robot):
    listing = robot.run(["ros2", "launch", "rot_bridge", "bridge.launch.py", "--show-args"])
    assert listing.wait() == 0
    shown = dict(re.findall(r"^ +'(\w+)':\n.*\n +\(default: '(.*)'\)$", listing.log, re.M))
    assert shown.keys() == LAUNCH_ARGUMENTS.keys()
    assert (shown["sequence"], shown["topics"], shown["field"]) == ("rpy", "[imu/data]", "")
    assert "Default:" not in listing.log


@pytest.mark.parametrize(
    "form",
    [
        "{}",
        "OpaqueFunction(function=lambda _: [{}])",
        "TimerAction(period=0.0, actions=[{}])",
    ],
)
def test_a_second_include_has_the_defaults(robot, parent, form):
    first = (
        "include(rot_bridge_name='a', input_frames='ned_frd', mount_rpy_deg='9,0,0', zero='pose')"
    )
    parent(form.format(f"{first}, include()"))
    names = "input_frames", "mount_rpy_deg", "zero"
    assert parameters(robot, *names, node="a") == ["ned_frd", [9, 0, 0], "pose"]
    assert parameters(robot, *names) == ["auto", [0, 0, 0], "none"]
    assert "ignores" not in robot.bridge.log
    assert "inherits" not in robot.bridge.log


def test_a_later_sibling_keeps_its_defaults_and_the_parent_its_values(robot, parent):
    names = "use_sim_time", "params_file", "namespace", "degrees"
    process = parent(
        "include(degrees='true', type='sensor_msgs/Imu')",
        *(f"DeclareLaunchArgument({name!r}, default_value='mine')" for name in names),
        *(f"show({name!r})" for name in (*names, "type", "sequence")),
        type="burger",
    )
    assert re.findall(r"is <(.*)>", process.log) == [*["mine"] * 4, "burger", "unset"]
    assert parameters(robot, "degrees", "type") == [True, "sensor_msgs/Imu"]


def test_one_source_that_is_included_again_and_again(robot, parent):
    process = parent(
        "*(includes := for_each('namespace', 'a', 'b', 'c'))[:2]",
        "show('namespace')",
        "SetLaunchConfiguration('namespace', 'mine')",
        "includes[2]",
        "show('namespace')",
    )
    assert re.findall(r"is <(.*)>", process.log) == ["unset", "mine"]
    for name in "abc":
        assert parameters(robot, "sequence", node=f"{name}/rot_bridge") == ["rpy"]


def test_a_parents_arguments_of_the_same_names(robot, parent):
    foreign = {"type": "burger", "params_file": "absent.yaml", "invert": "true", "zero": "pose"}
    foreign |= {"mount_rpy_deg": "1,2,3", "field": "q"}
    process = parent("include()", **foreign, use_sim_time="true", degres="1")
    assert parameters(robot, "type", "invert", "zero", "use_sim_time") == ["", False, "none", True]
    assert parameters(robot, "field") == [""]
    for name, value in foreign.items():
        assert f"ignores the parent's {name}:={value}" in process.log
    assert "did you mean" not in process.log


def test_what_an_earlier_include_leaves_behind_is_ignored_and_named(robot, parent):
    other = "LaunchDescriptionSource(LaunchDescription())"
    earlier = f"IncludeLaunchDescription({other}, launch_arguments=[('sequence', 'szxz')])"
    process = parent(earlier, "include()", degrees="true")
    assert parameters(robot, "sequence", "degrees") == ["rpy", False]
    assert re.findall(r"ignores the parent's (\S+):", process.log) == [
        "sequence:=szxz",
        "degrees:=true",
    ]


def test_a_bad_argument_on_the_include_itself_ends_the_launch(robot, parent):
    process, robot.bridge = parent("include(type='burger')", ready="got 'burger'"), None
    assert process.wait() == 1


@pytest.mark.parametrize(
    ("actions", "node"),
    [
        ([PUSH, "include()"], "rot_bridge"),
        ([PUSH, "include(namespace=LaunchConfiguration('namespace'))"], "rot_bridge"),
        ([PUSH, "include(namespace='arm')"], "arm/rot_bridge"),
        (["include()"], "rot_bridge"),
    ],
)
def test_a_parents_namespace_counts_once(robot, parent, actions, node):
    process = parent(*actions, push=False, namespace=robot.namespace[1:])
    assert parameters(robot, "sequence", node=node) == ["rpy"]
    assert "did you mean" not in process.log


@pytest.mark.parametrize("is_root", [False, True])
def test_under_a_parents_absolute_namespace_it_stays_beside_its_siblings(robot, parent, is_root):
    namespace = "/" if is_root else robot.namespace
    below = f"{robot.namespace}/sensors".removeprefix(namespace).lstrip("/")
    parent(PUSH, f"PushRosNamespace({below!r})", "include()", push=False, namespace=namespace)
    assert parameters(robot, "sequence", node="sensors/rot_bridge") == ["rpy"]


@pytest.mark.parametrize("rate", [7, 7.0], ids=repr)
@pytest.mark.parametrize("file", ["bridge", "plot", "demo"])
def test_set_parameter_beats_our_presets_but_not_an_argument(robot, parent, file, rate):
    values = {"max_rate_hz": rate, "degrees": False, "topics": "odom", "sequence": "ypr"}
    settings = (f"SetParameter({name!r}, {value!r})" for name, value in values.items())
    parent(*settings, f"include({file!r}, sequence='szxz')", display=False)
    assert parameters(robot, *values) == [7, False, "odom", "szxz"]


def test_the_demo_leaves_the_parents_environment_and_ends_only_itself(
    robot, parent, tmp_path, monkeypatch
):
    monkeypatch.delenv("ROS_AUTOMATIC_DISCOVERY_RANGE")  # Only the demo starts nodes.
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.1")
    words = "echo has $ROS_DOMAIN_ID $ROS_STATIC_PEERS ${ROS_AUTOMATIC_DISCOVERY_RANGE-unset}."
    echo = f"ExecuteProcess(cmd=['sh', '-c', {words!r}], output='screen')"
    process = parent("include('demo', duration='2')", echo, SIBLING, display=False)
    robot.wait_for_log(f"has {os.environ['ROS_DOMAIN_ID']} 127.0.0.1 unset.")
    assert re.search(r"ROS_DOMAIN_ID=(\d+)", process.log)[1] != os.environ["ROS_DOMAIN_ID"]
    robot.wait_for_log("rot_bridge_node-2]: process has finished cleanly")
    (tmp_path / "ask").touch()
    robot.wait_for_log("] still here")
    assert process.wait() == 0
    assert not re.search(r"sending signal .* to process.sh-", process.log)


@needs_rqt_plot
def test_closing_the_plot_leaves_the_parent_and_the_bridge_running(robot, parent):
    process = parent("include('plot')")
    close_the_plot(robot)
    assert parameters(robot, "max_rate_hz") == [50]
    assert "sending signal" not in process.log


@pytest.mark.parametrize("index", [0, 1], ids=["node", "include"])
@pytest.mark.parametrize(("language", "suffix"), [("xml", "xml"), ("python", "py")])
def test_the_launch_files_in_the_docs(robot, parent, tmp_path, language, suffix, index):
    page = (ROOT / "docs" / "clients.md").read_text()
    section = page.partition("## In your launch file")[2].partition("\n## ")[0]
    file = tmp_path / f"example.launch.{suffix}"
    file.write_text(re.findall(rf"```{language}\n(.*?)```", section, re.S)[index])
    parent(f"IncludeLaunchDescription({str(file)!r})")
    assert parameters(robot, "degrees", node="tilt") == [True]
    outputs = []
    robot.node.create_subscription(Vector3Stamped, "odom_euler", outputs.append, 1)
    publisher = robot.node.create_publisher(Imu, "odom", 1)
    robot.wait(lambda: publisher.publish(imu(rpy(10, 20, 30))) or outputs)
    assert xyz(outputs[0].vector) == pytest.approx((10, 20, 30))
