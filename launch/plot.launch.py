"""The bridge, and rqt_plot with the curves of every topic already drawn."""

from launch import LaunchDescription
from launch.actions import OpaqueFunction

from rot_bridge.ros.launch.actions import bridge_actions, declare_arguments, plot_actions


def generate_launch_description() -> LaunchDescription:
    """The arguments are those of bridge.launch.py; config/plot.yaml thins the output."""
    return LaunchDescription(
        [
            *declare_arguments(),
            OpaqueFunction(function=bridge_actions, kwargs={"preset": "plot.yaml"}),
            OpaqueFunction(function=plot_actions),
        ]
    )
