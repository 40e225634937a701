"""TF as a robot publishes it."""

from geometry_msgs.msg import TransformStamped
from tf2_msgs.msg import TFMessage

from test.support.data import rpy
from test.support.robot import LATCHED, quaternion

OWN_TF = ("-r", "/tf:=tf", "-r", "/tf_static:=tf_static")
"""The remapping of a robot in a fleet, which also keeps the tests apart."""


def tf_message(transforms):
    """Each is a stamp in nanoseconds, the parent, the child and a quaternion."""
    message = TFMessage()
    for stamp_ns, parent, child, rotation in transforms:
        each = TransformStamped(child_frame_id=child)
        each.header.stamp.sec, each.header.stamp.nanosec = divmod(stamp_ns, 10**9)
        each.header.frame_id, each.transform.rotation = parent, quaternion(rotation)
        message.transforms.append(each)
    return message


def edge(parent, child, stamp_s=0, angles=()):
    return tf_message([(round(stamp_s * 1e9), parent, child, rpy(*angles))])


def publish_static(robot, message):
    robot.node.create_publisher(TFMessage, "tf_static", LATCHED).publish(message)
