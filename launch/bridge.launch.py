"""The bridge. For example: ros2 launch rot_bridge bridge.launch.py topics:=/odom degrees:=true"""

from launch import LaunchDescription

from rot_bridge.ros.launch.actions import bridge
from rot_bridge.ros.launch.description import describe


def generate_launch_description() -> LaunchDescription:
    """Every parameter is an argument; --show-args lists them."""
    return describe(lambda request: [bridge(request)])
