"""The bridge. For example: ros2 launch rot_bridge bridge.launch.py topics:=/odom degrees:=true"""

from launch import LaunchDescription
from launch.actions import OpaqueFunction

from rot_bridge.ros.launch.actions import bridge_actions, declare_arguments


def generate_launch_description() -> LaunchDescription:
    """Every parameter is an argument; --show-args lists them."""
    return LaunchDescription([*declare_arguments(), OpaqueFunction(function=bridge_actions)])
