"""The settings as ROS parameters."""
