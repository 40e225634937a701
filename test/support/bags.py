"""Made-up bags, written from lists of messages."""

import numpy as np
import pytest

rosbag2 = pytest.importorskip("rosbags.rosbag2")
typesys = pytest.importorskip("rosbags.typesys")
STORE = typesys.get_typestore(typesys.Stores.LATEST)


def new(name, *fields):
    return STORE.types[name.replace("/", "/msg/")](*fields)


def header(stamp_s, frame):
    stamp = new("builtin_interfaces/Time", *divmod(round(stamp_s * 10**9), 10**9))
    return new("std_msgs/Header", stamp, frame)


def vector(values=(0, 0, 0)):
    return new("geometry_msgs/Vector3", *values)


def imu(stamp_s, orientation, acceleration=(0, 0, 0), gyro=(0, 0, 0), frame="imu_link"):
    unknown, q = np.zeros(9), new("geometry_msgs/Quaternion", *orientation)
    fields = q, unknown, vector(gyro), unknown, vector(acceleration), unknown
    return new("sensor_msgs/Imu", header(stamp_s, frame), *fields)


def tf(stamp_s, *edges):
    """Each edge is a parent, a child and a quaternion."""

    def transform(parent, child, rotation):
        pose = new("geometry_msgs/Transform", vector(), new("geometry_msgs/Quaternion", *rotation))
        return new("geometry_msgs/TransformStamped", header(stamp_s, parent), child, pose)

    return new("tf2_msgs/TFMessage", [transform(*each) for each in edges])


def write(path, messages):
    """Each is the bag's time in seconds, a topic, and a message or its type and bytes."""
    connections = {}
    with rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin.MCAP) as writer:
        for time_s, topic, message in messages:
            if not isinstance(message, tuple):
                message = message.__msgtype__, STORE.serialize_cdr(message, message.__msgtype__)
            kind, data = message
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=STORE)
            writer.write(connections[topic], round(time_s * 1e9), data)
    return path
