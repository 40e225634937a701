"""The bridge, and rqt_plot with the curves of every topic already drawn."""

from launch import LaunchDescription

from rot_bridge.ros.launch.actions import bridge_and_plot
from rot_bridge.ros.launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """The arguments are those of bridge.launch.py; config/plot.yaml thins the output."""
    return describe(bridge_and_plot)
