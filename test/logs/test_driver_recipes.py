"""The commands of docs/drivers.md, on bags in the layouts of the packages that it names."""

import re
import shlex
from math import radians

import numpy as np
import pytest

from test.logs.test_bags import rosbag2, typesys
from test.support import command
from test.support.data import ROOT, rpy

POSE, HEADER = "geometry_msgs/Pose", "std_msgs/Header header"
DEFINITIONS = {
    "px4_msgs/VehicleAttitude": "uint64 timestamp, float32[4] q, float32[4] delta_q_reset",
    "unitree_go/TimeSpec": "int32 sec, uint32 nanosec",
    "unitree_go/IMUState": "float32[4] quaternion, float32[3] rpy",
    "unitree_go/SportModeState": "TimeSpec stamp, IMUState imu_state, float32[4] range_obstacle",
    "gazebo_msgs/ModelStates": f"string[] name, {POSE}[] pose, geometry_msgs/Twist[] twist",
    "mocap4r2_msgs/RigidBody": f"string rigid_body_name, {POSE} pose",
    "mocap4r2_msgs/RigidBodies": f"{HEADER}, RigidBody[] rigidbodies",
    "motion_capture_tracking_interfaces/NamedPose": f"string name, {POSE} pose",
    "motion_capture_tracking_interfaces/NamedPoseArray": f"{HEADER}, NamedPose[] poses",
    "ros2_aruco_interfaces/ArucoMarkers": f"{HEADER}, int64[] marker_ids, {POSE}[] poses",
    "aruco_opencv_msgs/MarkerPose": f"uint16 marker_id, {POSE} pose",
    "aruco_opencv_msgs/ArucoDetection": f"{HEADER}, MarkerPose[] markers",
    "septentrio_gnss_driver/AttEuler": f"{HEADER}, float32 heading, float32 pitch, float32 roll",
}


def pose(*angles):
    return {"orientation": dict(zip("xyzw", rpy(*angles), strict=True))}


BODY, OTHER, NED_WXYZ = pose(0, 20, 30), pose(1, 2, 3), np.roll(rpy(0, -20, 60), 1)
TOPICS = {
    "/fmu/out/vehicle_attitude": ("px4_msgs/VehicleAttitude", {"q": NED_WXYZ}),
    "/ap/imu/experimental/data": (
        "sensor_msgs/Imu",
        {
            "orientation": dict(zip("xyzw", NED_WXYZ, strict=True)),
            "orientation_covariance": [-1] + [0] * 8,
        },
    ),
    "/sportmodestate": (
        "unitree_go/SportModeState",
        {"imu_state": {"quaternion": np.roll(rpy(0, 20, 30), 1)}},
    ),
    "/model_states": ("gazebo_msgs/ModelStates", {"name": ["box", "rover"], "pose": [OTHER, BODY]}),
    "/rigid_bodies": (
        "mocap4r2_msgs/RigidBodies",
        {
            "rigidbodies": [
                {"rigid_body_name": "2", "pose": OTHER},
                {"rigid_body_name": "1", "pose": BODY},
            ]
        },
    ),
    "/poses": (
        "motion_capture_tracking_interfaces/NamedPoseArray",
        {"poses": [{"name": "cf2"}, {"name": "cf1", "pose": BODY}]},
    ),
    "/aruco_markers": (
        "ros2_aruco_interfaces/ArucoMarkers",
        {"marker_ids": [3, 7], "poses": [OTHER, BODY]},
    ),
    "/aruco_detections": (
        "aruco_opencv_msgs/ArucoDetection",
        {"markers": [{"marker_id": 3}, {"marker_id": 7, "pose": BODY}]},
    ),
    "/atteuler": ("septentrio_gnss_driver/AttEuler", {"heading": 30, "pitch": 20, "roll": np.nan}),
    "/joint_states": (
        "sensor_msgs/JointState",
        {"name": ["a", "elbow"], "position": [1, radians(30)]},
    ),
    "/calf": ("sensor_msgs/Imu", BODY),
    "/thigh": ("sensor_msgs/Imu", OTHER),
    "/vrpn_mocap/drone/pose": ("geometry_msgs/PoseStamped", {"pose": pose(0, 18, 100)}),
}
EXPECTED = {
    "/joint_states": (0, 0, 30),
    "/thigh": (0, 0, 0),
    "/vrpn_mocap/drone/pose": (0, -2, 0),  # A pair has the axes of its topic, here PX4's.
}
COMMANDS = re.findall(r"^rot_bridge echo (.*)", (ROOT / "docs" / "drivers.md").read_text(), re.M)


def build(store, node, value):
    """Make a message of nested dicts and lists, with zeros for all that they leave out."""
    kind, detail = node
    if kind.name == "NAME":
        fields = store.fielddefs[detail][1]
        return store.types[detail](
            *(build(store, n, (value or {}).get(name)) for name, n in fields)
        )
    if kind.name == "BASE":
        return value or ("" if detail[0] == "string" else 0)
    element, length = detail
    items = [build(store, element, each) for each in ([None] * length if value is None else value)]
    is_number = element[0].name == "BASE" and element[1][0] != "string"
    return np.array(items, element[1][0]) if is_number else items


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    store, path = (
        typesys.get_typestore(typesys.Stores.LATEST),
        tmp_path_factory.mktemp("bag") / "run",
    )
    for name, fields in DEFINITIONS.items():
        store.register(
            typesys.get_types_from_msg(fields.replace(", ", "\n"), name.replace("/", "/msg/"))
        )
    named = pytest.importorskip("rosbags.interfaces").Nodetype.NAME
    with rosbag2.Writer(path, version=9) as writer:
        for topic, (name, values) in TOPICS.items():
            connection = writer.add_connection(topic, name.replace("/", "/msg/"), typestore=store)
            for n in range(1, 5):
                stamp = {"sec": 50, "nanosec": n * 10**8}
                times = {
                    "header": {"stamp": stamp},
                    "stamp": stamp,
                    "timestamp": 50 * 10**6 + n * 10**5,
                }
                message = build(store, (named, connection.msgtype), values | times)
                writer.write(
                    connection,
                    50 * 10**9 + n * 10**8,
                    store.serialize_cdr(message, connection.msgtype),
                )
    return path


@pytest.mark.parametrize("recipe", COMMANDS)
def test_each_recipe_gives_the_right_angles(bag, recipe):
    words = shlex.split(recipe)
    of_echo = re.findall(r"--[-a-z]+", command.run("echo", "--help").out)
    assert {word for word in words if word.startswith("-")} <= set(of_echo)
    run = command.log(bag, "--degrees", "--topic", *words)
    expected = next((EXPECTED[word] for word in words if word in EXPECTED), (0, 20, 30))
    assert list(map(float, run.rows[-1][1:4])) == pytest.approx(expected, abs=1e-4)
    assert (run.times[-1], "warning" in run.err) == ("50.400000000", False)
