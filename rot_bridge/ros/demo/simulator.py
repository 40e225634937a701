"""A simulated IMU for the demos: it flies the path of ``path.py`` there and back."""

import random
import sys
import time
from math import radians

from rclpy.node import Node
from sensor_msgs.msg import Imu

from rot_bridge.ros.demo.path import pose_at
from rot_bridge.ros.loop.runtime import ros_context, spin
from rot_bridge.ros.loop.signals import StopRequest
from rot_bridge.ros.services.vectors import fill
from rot_bridge.rotation.quaternion import inverse, product
from rot_bridge.rotation.via_transforms3d import quaternion_from_euler

TOPIC = "/rot_bridge_demo/imu"
"""A name that no robot uses."""
RATE_HZ = 100
_NOISE_RAD = radians(0.05)


class SimulatedImu(Node):  # type: ignore[misc]
    """Starts its flight when the first subscriber appears."""

    def __init__(self) -> None:
        super().__init__("simulated_imu")
        self._publisher = self.create_publisher(Imu, TOPIC, RATE_HZ)
        self._random = random.Random(0)
        self._sent = 0
        self.create_timer(1 / RATE_HZ, self._publish)

    def _publish(self) -> None:
        if not self._publisher.get_subscription_count():
            return
        pose, following = pose_at(self._sent / RATE_HZ), pose_at((self._sent + 1) / RATE_HZ)
        noise = quaternion_from_euler([self._random.gauss(0, _NOISE_RAD) for _ in "xyz"], "sxyz")
        message = Imu()
        message.header.stamp = self.get_clock().now().to_msg()
        message.header.frame_id = "simulated_imu"
        q = message.orientation
        q.x, q.y, q.z, q.w = product(pose, noise)
        message.orientation_covariance[::4] = _NOISE_RAD**2
        fill(message.angular_velocity, product(inverse(pose), following)[:3], 2 * RATE_HZ)
        self._publisher.publish(message)
        self._sent += 1


def main(duration_s: float) -> None:
    """Fly for so long, or until a signal."""
    with StopRequest() as stop, ros_context():
        node, end = SimulatedImu(), time.monotonic() + duration_s
        node.create_timer(0.5, lambda: stop.request() if time.monotonic() > end else None)
        spin(node, stop)


if __name__ == "__main__":
    main(float(sys.argv[1]))
