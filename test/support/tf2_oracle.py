"""Answers with tf2's own BufferCore. It is ROS 1's, and so runs in the system's Python."""

import json
import sys

import rospy
import tf2_py
from geometry_msgs.msg import Quaternion, TransformStamped

messages, questions = json.load(sys.stdin)
buffer = tf2_py.BufferCore(rospy.Duration(10_000))
for static, transforms in messages:
    for stamp_ns, parent, child, rotation in transforms:
        transform = TransformStamped(child_frame_id=child)
        transform.header.stamp, transform.header.frame_id = rospy.Time(0, stamp_ns), parent
        transform.transform.rotation = Quaternion(*rotation)
        (buffer.set_transform_static if static else buffer.set_transform)(transform, "test")


def answer(reference, frame, stamp_ns):
    try:
        found = buffer.lookup_transform_core(reference, frame, rospy.Time(0, stamp_ns))
    except tf2_py.TransformException:
        return None
    q = found.transform.rotation
    return q.x, q.y, q.z, q.w


json.dump([answer(*question) for question in questions], sys.stdout)
