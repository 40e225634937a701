"""Filling in message objects."""

from geometry_msgs.msg import Vector3

from rot_bridge.rotation.quaternion import Triple


def fill(vector: Vector3, values: Triple, scale: float = 1.0) -> None:
    """Set a message's vector in place, which is cheaper than making a new one."""
    vector.x, vector.y, vector.z = values[0] * scale, values[1] * scale, values[2] * scale
