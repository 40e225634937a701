"""Publishers of more than a node can handle: ``python -m benchmark.flood poses|imu``."""

import sys
import time
from itertools import count, cycle

import rclpy
from geometry_msgs.msg import Pose, PoseArray
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu

from benchmark.rig import imu_bytes, tumbling
from rot_bridge.ros import compat
from rot_bridge.ros.runtime import ros_context
from rot_bridge.ros.signals import StopRequest

_LIFETIME_S = 120
_POSES_HZ = 10_000


def main(kind: str) -> None:
    """Arrays of 20 poses overload the node alone. Unpaced Imus overload the middleware too."""
    if kind == "poses":
        message_class, period_s = PoseArray, 1 / _POSES_HZ
        messages = [bytes(serialize_message(PoseArray(poses=[Pose()] * 20)))]
    else:
        message_class, period_s, messages = Imu, 0.0, list(map(imu_bytes, tumbling()))
    with StopRequest() as stop, ros_context():
        node = rclpy.create_node("flood")
        publisher = node.create_publisher(message_class, kind, qos_profile_sensor_data)
        publish, start = compat.unguarded_methods(publisher)[0], time.monotonic()
        for number, data in zip(count(), cycle(messages)):
            elapsed_s = time.monotonic() - start
            if stop.requested or elapsed_s > _LIFETIME_S:
                break
            if number * period_s > elapsed_s + 0.001:
                time.sleep(0.001)
            publish(data)


if __name__ == "__main__":
    main(sys.argv[1])
