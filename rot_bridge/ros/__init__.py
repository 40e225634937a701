"""The node. Only this subpackage imports ROS."""
