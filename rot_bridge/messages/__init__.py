"""Samples out of bytes and message objects, with no need for ROS."""
