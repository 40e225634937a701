"""A sensor or a listener in a process of its own, so that a test can kill it or move it.

python -m test.support.peer sensor TOPIC TYPE RATE_HZ [best_effort]: turns 2 degrees a sample,
and stamps it with that yaw in milliseconds. It prints how long each publish took.
python -m test.support.peer listener TOPIC: prints that yaw, and z.
python -m test.support.peer flood TOPIC: publishes more than a node can read.
"""

import sys
import time

import rclpy
from geometry_msgs.msg import Pose, PoseArray, Vector3Stamped
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import serialize_message
from rclpy.time import Time

from rot_bridge.ros.runtime import ros_context
from rot_bridge.ros.signals import StopRequest
from test.support.data import rpy
from test.support.messages import PATHS, with_orientation

COMMAND = [sys.executable, "-m", "test.support.peer"]
LIFETIME_S = 1800


def sensor(node, running, topic, type_name, rate_hz, best_effort=False):
    kind = next(each for each in PATHS if each.__name__ == type_name)
    publisher = node.create_publisher(kind, topic, qos_profile_sensor_data if best_effort else 100)
    yaw = 2
    while running():
        message = with_orientation(kind, rpy(yaw=yaw))
        message.header.stamp = Time(nanoseconds=yaw * 10**6).to_msg()
        start = time.monotonic()
        publisher.publish(message)
        print(time.monotonic() - start, flush=True)
        yaw += 2
        time.sleep(1 / float(rate_hz))


def flood(node, running, topic):
    """Messages that cost the node far more to read than they cost to send."""
    publisher = node.create_publisher(PoseArray, topic, qos_profile_sensor_data)
    data = serialize_message(PoseArray(poses=[Pose()] * 200))
    while running():
        publisher.publish(data)
        time.sleep(0.0005)


def listener(node, running, topic):
    def show(message):
        print(
            Time.from_msg(message.header.stamp).nanoseconds // 10**6, message.vector.z, flush=True
        )

    node.create_subscription(Vector3Stamped, topic, show, 1000)
    while running():
        rclpy.spin_once(node, timeout_sec=0.1)


if __name__ == "__main__":
    role, *arguments = sys.argv[1:]
    end = time.monotonic() + LIFETIME_S
    with StopRequest() as stop, ros_context([]):
        {"sensor": sensor, "flood": flood, "listener": listener}[role](
            rclpy.create_node(role),
            lambda: not stop.requested and time.monotonic() < end,
            *arguments,
        )
