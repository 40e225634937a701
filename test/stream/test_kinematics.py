"""Frames, heading, rates and deviations, against SciPy, finite differences and Monte Carlo."""

import itertools
import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert
from test.support.data import rpy
from test.support.oracle import POLES, SEQUENCES, Rotation, between, from_euler, poles
from test.support.stream import Rig, heading_deg, rates_and_stddev

# Each row is one axis of the convention, in east-north-up or forward-left-up coordinates.
WORLDS = {
    "enu": np.eye(3),
    "ned": [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
    "nwu": [[0, 1, 0], [-1, 0, 0], [0, 0, 1]],
}
BODIES = {"flu": np.eye(3), "frd": np.diag([1, -1, -1])}
FRAMES = ["enu_flu", "ned_frd", "nwu_flu"]
MOUNT = [20, -35, 110]
ODD_SENSOR = {"input_frames": "ned_frd", "mount_rpy_deg": MOUNT}
SPIN = (0.3, -0.7, 0.5)
COVARIANCE = 1e-6 * np.array([[4, 1, -2], [1, 9, 3], [-2, 3, 25]])


def reading(enu_from_flu, frames, mount=(0, 0, 0)):
    """What a sensor with these frames and this mounting reads."""
    world, body = Rotation.from_matrix(WORLDS[frames[:3]]), Rotation.from_matrix(BODIES[frames[4:]])
    return world * enu_from_flu * body.inv() * from_euler("sxyz", mount, True)


def kinematics(rig, rotation, **extras):
    return rates_and_stddev(rig.record(rotation.as_quat().tolist(), **extras))


@pytest.mark.parametrize(("source", "target"), list(itertools.product(FRAMES, FRAMES)))
def test_frames_and_mounting(source, target):
    truth = from_euler("sxyz", [10, 20, 30], True)
    tracker = EulerTracker(input_frames=source, output_frames=target, mount_rpy_deg=MOUNT)
    angles = tracker.update(reading(truth, source, MOUNT).as_quat())
    assert between(from_euler("sxyz", angles), reading(truth, target)) < 1e-12


@pytest.mark.parametrize("frames", FRAMES)
@pytest.mark.parametrize("pitch", [0, 40, 90])
@pytest.mark.parametrize(("yaw", "heading"), [(90, 0), (0, 90), (180, 270), (-100, 190)])
def test_heading_is_the_same_in_all_frames(yaw, heading, pitch, frames):
    q = reading(Rotation.from_quat(rpy(0, pitch, yaw)), frames).as_quat()
    assert heading_deg(q, input_frames=frames, output_frames=frames) == pytest.approx(
        heading, abs=1e-9
    )


@pytest.mark.parametrize("odd", [False, True])
@pytest.mark.parametrize("past_pole", [False, True])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_rates_are_the_derivatives_of_the_angles(sequence, past_pole, odd):
    rig = Rig(sequence=sequence, **(ODD_SENSOR if odd else {}))
    high = poles(sequence)[1]
    for middle in np.linspace(high - 1.1, high + (0.6 if past_pole else -0.6), 30):
        pose = from_euler(sequence, [0.7, middle, -1.9])
        pose = reading(pose, "ned_frd", MOUNT) if odd else pose
        angles = rig.record(pose.as_quat()).angles
    assert angles[1] == pytest.approx(math.degrees(middle))

    rates, _ = kinematics(rig, pose, angular_velocity=SPIN)
    before, after = (
        np.array(rig.record((pose * Rotation.from_rotvec(np.multiply(SPIN, dt))).as_quat()).angles)
        for dt in (-1e-6, 1e-6)
    )
    assert rates == pytest.approx((after - before) / 2e-6, abs=1e-5)


@pytest.mark.parametrize("frame", ["world", "body", "euler"])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_deviations_agree_with_monte_carlo(sequence, frame):
    truth = from_euler(sequence, [0.7, poles(sequence)[1] - 0.6, -1.9])
    pose = reading(truth, "ned_frd", MOUNT)
    errors = np.random.default_rng(0).multivariate_normal(np.zeros(3), COVARIANCE, 4000)
    cloud = {
        "world": Rotation.from_rotvec(errors) * pose,
        "body": pose * Rotation.from_rotvec(errors),
        "euler": from_euler("sxyz", pose.as_euler("xyz") + errors),
    }[frame]
    unmounted = cloud * from_euler("sxyz", MOUNT, True).inv()
    in_enu = reading(unmounted, "ned_frd")  # This change of frames is its own inverse.
    spread = convert(in_enu.as_quat(), "quaternion", sequence, degrees=True).std(axis=0)

    rig = Rig(sequence=sequence, covariance_frame=frame, **ODD_SENSOR)
    _, stddev = kinematics(rig, pose, covariance=COVARIANCE.ravel().tolist())
    assert stddev == pytest.approx(spread, rel=0.04)


@pytest.mark.parametrize("tolerance", [0, 0.5])
@pytest.mark.parametrize(("sequence", "pole"), POLES)
def test_both_are_undefined_at_lock(sequence, pole, tolerance):
    rig = Rig(sequence=sequence, lock_tolerance_deg=tolerance)
    extras = {"angular_velocity": SPIN, "covariance": COVARIANCE.ravel().tolist()}
    assert kinematics(rig, from_euler(sequence, [0.2, pole, 0.5]), **extras) == (None, None)


@pytest.mark.parametrize(
    "extras",
    [
        {},
        {"covariance": [0.0] * 9},
        {"covariance": [math.nan] * 9, "angular_velocity": (math.nan, 0, 0)},
        {"covariance": [math.inf] * 9, "angular_velocity": (1.7e308,) * 3},
        {"covariance": [1, 0, 0, 0, -1, 0, 0, 0, 1]},
        {"covariance": [1, -50, 0, -50, 1, 0, 0, 0, 1]},
    ],
)
def test_missing_or_senseless_ingredients_give_no_number(extras):
    rig = Rig()
    assert kinematics(rig, Rotation.from_quat(rpy(10, 20, 30)), **extras) == (None, None)
