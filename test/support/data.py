"""Orientations for tests: made up, or from the recordings in $ROT_BRIDGE_RECORDINGS."""

import csv
import math
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


def rpy(roll=0.0, pitch=0.0, yaw=0.0):
    """The quaternion x, y, z, w of roll, pitch and yaw in degrees, by the textbook's formula."""
    halves = [math.radians(angle) / 2 for angle in (roll, pitch, yaw)]
    (cr, cp, cy), (sr, sp, sy) = map(math.cos, halves), map(math.sin, halves)
    return (
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    )


def recording(name):
    folder = os.environ.get("ROT_BRIDGE_RECORDINGS")
    if not folder:
        pytest.skip("ROT_BRIDGE_RECORDINGS does not name a folder of real recordings")
    return Path(folder, name)


def ximu_conjugated():
    w, x, y, z = np.loadtxt(recording("ximu_quaternion.csv"), delimiter=",", skiprows=1)[:, 1:].T
    return np.column_stack([-x, -y, -z, w])


def rocket():
    with recording("rocket.csv").open() as file:
        return np.array(
            [[float(row[f"est_quaternion_{c}"]) for c in "xyzw"] for row in csv.DictReader(file)]
        )


def bag_messages(name, topic):
    """Yield the bag's time and the message of each entry, as rosbags reads them."""
    highlevel = pytest.importorskip("rosbags.highlevel")
    typesys = pytest.importorskip("rosbags.typesys")
    store = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
    with highlevel.AnyReader([recording(name)], default_typestore=store) as reader:
        for each, time_ns, data in reader.messages(
            [c for c in reader.connections if c.topic == topic]
        ):
            yield time_ns, reader.deserialize(data, each.msgtype)


def bag_tf(name):
    """Return (static, transforms) for each message of TF, the static ones first."""

    def read(each):
        stamp, q = each.header.stamp, each.transform.rotation
        names = each.header.frame_id, each.child_frame_id
        return stamp.sec * 10**9 + stamp.nanosec, *names, (q.x, q.y, q.z, q.w)

    return [
        (topic == "/tf_static", list(map(read, message.transforms)))
        for topic in ("/tf_static", "/tf")
        for _, message in bag_messages(name, topic)
    ]
