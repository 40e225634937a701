"""The demos' IMU. It turns, rests on the pole, loops twice, and is tipped by a shaky hand."""

import random
import sys
import time
from itertools import pairwise
from math import cos, pi, radians, sin

from rclpy.node import Node
from sensor_msgs.msg import Imu

from rot_bridge.ros.runtime import ros_context, spin
from rot_bridge.ros.services import fill
from rot_bridge.ros.signals import StopRequest
from rot_bridge.rotation.quaternion import Quaternion, inverse, product
from rot_bridge.rotation.via_transforms3d import quaternion_from_euler

TOPIC = "/rot_bridge_demo/imu"
"""A name that no robot uses."""
RATE_HZ = 100
FLIGHT_S = 14

_NOISE_RAD = radians(0.05)
_BY_HAND_FROM_S = 9
_KEYFRAMES = (  # Time, then roll, pitch and yaw in degrees.
    (0, (0, 0, 0)),
    (3, (20, 0, 570)),
    (4, (0, 90, 570)),
    (5, (0, 90, 570)),
    (_BY_HAND_FROM_S, (0, 720, 570)),
    (11.5, (0, 835, 570)),
    (FLIGHT_S, (0, 720, 570)),
)
_WOBBLE_RAD = radians(3)
_WOBBLE_CYCLES = (3, 4, 2)  # About x, y and z, in the course of the pass.


def pose_at(time_s: float) -> Quaternion:
    """Return the attitude at this time. After ``FLIGHT_S`` the motion runs backwards."""
    time_s = FLIGHT_S - abs(time_s % (2 * FLIGHT_S) - FLIGHT_S)
    (start, first), (end, second) = next(k for k in pairwise(_KEYFRAMES) if time_s <= k[1][0])
    share = (1 - cos(pi * (time_s - start) / (end - start))) / 2
    angles = [radians(a + share * (b - a)) for a, b in zip(first, second, strict=True)]
    by_hand = max(0.0, time_s - _BY_HAND_FROM_S) / (FLIGHT_S - _BY_HAND_FROM_S)
    wobble = [_WOBBLE_RAD * sin(2 * pi * cycles * by_hand) for cycles in _WOBBLE_CYCLES]
    return product(quaternion_from_euler(angles, "sxyz"), quaternion_from_euler(wobble, "sxyz"))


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
