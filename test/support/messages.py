"""One message of each type that the node knows without being told."""

from functools import reduce

from geometry_msgs.msg import (
    Pose,
    PoseStamped,
    PoseWithCovarianceStamped,
    Quaternion,
    QuaternionStamped,
    TransformStamped,
)
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu

PATHS = {
    Imu: ["orientation"],
    Odometry: ["pose", "pose", "orientation"],
    PoseStamped: ["pose", "orientation"],
    PoseWithCovarianceStamped: ["pose", "pose", "orientation"],
    TransformStamped: ["transform", "rotation"],
    QuaternionStamped: ["quaternion"],
    Pose: ["orientation"],
    Quaternion: [],
}


def with_orientation(message_type, values):
    message = message_type()
    q = reduce(getattr, PATHS[message_type], message)
    q.x, q.y, q.z, q.w = map(float, values)
    return message


def type_name(message_type):
    return f"{message_type.__module__.partition('.')[0]}/msg/{message_type.__name__}"
