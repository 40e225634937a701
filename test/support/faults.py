"""A faulty input for each cure that a message can name, and what it reads once it is cured."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from geometry_msgs.msg import Vector3, Vector3Stamped
from scipy.spatial.transform import Slerp
from sensor_msgs.msg import Imu
from std_msgs.msg import Float64MultiArray

from test.ros.test_drivers import bodies
from test.support.broadcaster import tf_message
from test.support.data import rpy
from test.support.oracle import Rotation
from test.support.robot import imu

STEP_S = 0.1
"""Between stamps. The messages are sent faster than that."""
POSE = 4, 7, 40


class Fault(NamedTuple):
    says: str
    """What goes once it is cured."""
    message: Callable
    """Makes the message of a step."""
    angles: tuple = POSE
    given: tuple = ()
    """Pairs of a setting and its value, which hold for the faulty input alone."""
    before_cure: str = "set "
    replaces_given: bool = False
    steps: int = 60
    """After so many it is at rest, and has shown its fault."""
    frame: str = ""
    """If it is a frame of TF."""


def at_rest(step, pose=POSE, orientation=None, up=9.81, frame="imu_link", **fields):
    force = Rotation.from_quat(rpy(*pose)).inv().apply((0, 0, up))
    fields["linear_acceleration"] = vector(force)
    message = imu(orientation or rpy(*pose), 1000 + step * STEP_S, **fields)
    message.header.frame_id = frame
    return message


def vector(values):
    return Vector3(**dict(zip("xyz", map(float, values), strict=True)))


def in_two_poses(misread):
    path = Slerp([50, 80], Rotation.from_quat([rpy(50, 10, 20), rpy(*_TILTED)]))

    def message(step):
        pose, following = path(np.clip([step, step + 1], 50, 80))
        gyro = vector((pose.inv() * following).as_rotvec() / STEP_S)
        orientation = tuple(misread(pose.as_quat()))
        return at_rest(step, pose.as_euler("xyz", True), orientation, angular_velocity=gyro)

    return message


def moving(*corners):
    """From one triple of angles to the next in 30 steps, after 20 at rest."""
    times = [20 + 30 * index for index in range(len(corners))]
    return lambda step: at_rest(
        step, [np.interp(step, times, each) for each in np.transpose(corners)]
    )


def past_the_pole(step):
    """Nose up by 120 degrees and down again, 2 degrees to the side of the pole."""
    pitch = np.interp(step, [20, 80, 140], [0, 120, 0])
    aside = Rotation.from_quat(rpy(yaw=2 * min(pitch / 30, 1)))
    return at_rest(
        step, orientation=tuple((Rotation.from_quat(rpy(0, pitch)) * aside).as_quat()), up=0
    )


def ardupilot(step):
    message = at_rest(step, orientation=tuple(np.roll(rpy(*POSE), 1)))
    message.orientation_covariance[0] = -1.0
    return message


def with_stopped_localiser(step):
    stamp_ns = round((1000 + step * STEP_S) * 1e9)
    localiser = [(stamp_ns, "map", "odom", rpy(yaw=90))] if step < 30 else []
    return tf_message([*localiser, (stamp_ns, "odom", "faulty", rpy(*POSE))])


def joints(step):
    message = bodies(rover=40, cone=0)
    message.header = at_rest(step).header
    return message


def angles_message(step):
    return Vector3Stamped(header=at_rest(step).header, vector=vector(POSE))


def creeping_stamps(step):
    return imu(rpy(*POSE), 1000 + step * 1e-6)


def with_microseconds(step):
    return at_rest(step, angular_velocity=vector((1e6 + step * STEP_S * 1e6, 0, 0)))


_TILTED = -20, 55, 100
_RPY = ("input_representation", "rpy")

FAULTS = {
    "ned": Fault("accelerometer", lambda step: at_rest(step, (4, -7, 50), up=-9.81)),
    "reversed": Fault(
        "If the sensor is", lambda step: at_rest(step, up=-9.81), before_cure="say so with "
    ),
    "conjugate": Fault(
        "accelerometer",
        in_two_poses(lambda q: q * (-1, -1, -1, 1)),
        _TILTED,
        (),
        "inverted: set ",
        steps=130,
    ),
    "w first": Fault(
        "accelerometer",
        in_two_poses(lambda q: np.roll(q, 1)),
        _TILTED,
        (),
        "first: set ",
        steps=130,
    ),
    "ned with a mount": Fault(
        "_ned",
        lambda step: at_rest(step, (0, 0, 60), up=-9.81, frame="imu_ned"),
        (0, 0, 40),
        (("mount_rpy_deg", "0,0,10"),),
    ),
    "ardupilot": Fault(
        "ArduPilot", ardupilot, given=(("field_order", "wxyz"),), replaces_given=True
    ),
    "array": Fault(
        "is an array",
        lambda step: Float64MultiArray(data=np.roll(rpy(*POSE), 1).tolist()),
        given=(("field", "data"),),
        before_cure="last, or ",
    ),
    "list": Fault("no single quaternion", joints, (0, 0, 40)),
    "index": Fault(
        "another element", joints, (0, 0, 40), (("field", "transforms[0]"),), replaces_given=True
    ),
    "three angles": Fault(
        "holds no quaternion",
        lambda step: Vector3Stamped(vector=vector(np.radians(POSE))),
        before_cure="angles, set ",
    ),
    "degrees": Fault("whole turn", angles_message, given=(_RPY,)),
    "two frames": Fault(
        "several frames",
        lambda step: at_rest(step, frame="b" if step > 30 and step % 2 else "a"),
        before_cure="as with ",
    ),
    "no gyro": Fault("always zero", moving((0, 0, 0), POSE)),
    "frozen stamps": Fault("stand still", creeping_stamps),
    "stamp unit": Fault(
        "counts in", with_microseconds, given=(("stamp_field", "angular_velocity.x"),)
    ),
    "flipped": Fault(
        "upright body(?=.*whenever it rests)",
        moving((0, 0, 0), (0, 180, 0), (180, 180, 0)),
        (0, 0, 180),
        (("unflip_after_s", "0"),),
        "gimbal lock: ",
        replaces_given=True,
        steps=110,
    ),
    "swing": Fault("swung", past_the_pole, (0, 0, 0), before_cure="sxyz: ", steps=150),
    "other sequence": Fault("swung", past_the_pole, (0, 0, 0), before_cure="passes; ", steps=150),
    "no zero": Fault("no effect", at_rest, (0, 0, 0), (("zero_after_s", "0.5"),)),
    "stopped edge": Fault(
        "map -> odom", with_stopped_localiser, before_cure="without it: ", steps=200, frame="faulty"
    ),
}


def keep_sending_ned(robot, topic):
    publisher, steps = robot.node.create_publisher(Imu, topic, 100), count()
    robot.node.create_timer(0.02, lambda: publisher.publish(FAULTS["ned"].message(next(steps))))
