"""The two nodes that ours is measured against: ``python -m benchmark.rivals textbook|relay``."""

import sys
from contextlib import suppress

import rclpy
from geometry_msgs.msg import Vector3Stamped
from rclpy.executors import ExternalShutdownException
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Imu
from transforms3d.euler import quat2euler

from rot_bridge.ros import qos
from rot_bridge.ros.runtime import ros_context, spin
from rot_bridge.ros.signals import StopRequest


def textbook() -> None:
    """The node that people write: message objects, transforms3d and rclpy.spin."""
    rclpy.init()
    node = rclpy.create_node("textbook")
    publisher = node.create_publisher(Vector3Stamped, "imu/data_euler", 10)

    def on_imu(imu: Imu) -> None:
        q, output = imu.orientation, Vector3Stamped()
        output.header = imu.header
        output.vector.x, output.vector.y, output.vector.z = quat2euler((q.w, q.x, q.y, q.z))
        publisher.publish(output)

    node.create_subscription(Imu, "imu/data", on_imu, qos_profile_sensor_data)
    with suppress(KeyboardInterrupt, ExternalShutdownException, RuntimeError):
        rclpy.spin(node)


def relay() -> None:
    """The floor: it computes nothing. The start of an Imu happens to be a valid Vector3Stamped."""
    with StopRequest() as stop, ros_context():
        node = rclpy.create_node("relay")
        publisher = node.create_publisher(Vector3Stamped, "imu/data_euler", qos.output_profile())
        node.create_subscription(
            Imu,
            "imu/data",
            lambda data: publisher.publish(data[:52]),
            qos.input_profile(),
            raw=True,
        )
        spin(node, "auto", stop)


if __name__ == "__main__":
    {"textbook": textbook, "relay": relay}[sys.argv[1]]()
