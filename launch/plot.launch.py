"""The bridge, and a window that shows the angles of every input."""

from launch import LaunchDescription

from rot_bridge.ros.launch.actions import bridge_and_plot
from rot_bridge.ros.launch.description import describe
from rot_bridge.settings.node import VIEWER


def generate_launch_description() -> LaunchDescription:
    """The arguments are those of bridge.launch.py, and a viewer. config/plot.yaml has presets."""
    return describe(bridge_and_plot, VIEWER)
