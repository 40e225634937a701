"""A simulated IMU, the bridge and rqt_plot, kept to this machine."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction

from rot_bridge.ros.demo.isolation import isolate
from rot_bridge.ros.demo.simulator import TOPIC
from rot_bridge.ros.launch.actions import (
    bridge_actions,
    declare_arguments,
    helper_process,
    plot_actions,
)
from rot_bridge.settings.kinds import number
from rot_bridge.settings.schema import Setting

DURATION = Setting("duration", 600, number(), "Seconds until the demo ends by itself.")


def start_simulator(context: LaunchContext) -> list[Action]:
    """Choose the domain, which all that is started afterwards inherits."""
    duration = DURATION.parse(context.launch_configurations["duration"])
    domain = isolate(keep_if_local=True)
    return [
        LogInfo(msg=f"The demo runs on this machine only, with ROS_DOMAIN_ID={domain}"),
        helper_process("demo.simulator", context.launch_configurations["namespace"], str(duration)),
    ]


def generate_launch_description() -> LaunchDescription:
    """The arguments are those of plot.launch.py, and a duration."""
    return LaunchDescription(
        [
            *declare_arguments({"topics": TOPIC, "degrees": "true"}),
            DeclareLaunchArgument(
                DURATION.name, default_value=DURATION.default_text, description=DURATION.meaning
            ),
            OpaqueFunction(function=start_simulator),
            OpaqueFunction(function=bridge_actions, kwargs={"preset": "plot.yaml"}),
            OpaqueFunction(function=plot_actions),
        ]
    )
