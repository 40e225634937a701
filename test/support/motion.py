"""Motion as a hand makes it, and its angles."""

import numpy as np

from rot_bridge import EulerTracker
from test.support.oracle import Rotation, from_euler, poles


def track(poses, sequence="rpy", **settings):
    """The angles in degrees of a series of quaternions, or of SciPy's rotations."""
    tracker = EulerTracker(sequence, degrees=True, **settings)
    quaternions = poses.as_quat().tolist() if isinstance(poses, Rotation) else poses
    return np.array([tracker.update(q) for q in quaternions])


def with_noise(rotations, seed=0, deviation_deg=0.05):
    noise = np.random.default_rng(seed).normal(0, np.radians(deviation_deg), (len(rotations), 3))
    return rotations * Rotation.from_rotvec(noise)


def tumble(seed, count=600):
    """From level, every way about three axes in turn, and back to level at some other yaw."""
    rng = np.random.default_rng(seed)
    share = np.sin(np.linspace(0, np.pi / 2, count))[:, None] ** 2
    halves = rng.integers(-2, 3, 3) * 2 + rng.integers(2)  # All odd, or all even: both are level.
    ending = 180.0 * halves + np.array([0, 0, rng.uniform(-180, 180)])
    wander = 60 * np.sin(np.pi * share * rng.integers(1, 5, 3))
    sway = Rotation.from_rotvec(0.3 * np.sin(np.pi * share * rng.integers(1, 5, 3)))
    return from_euler("sxyz", share * ending + wander, True) * sway


def nose_up_and_back(seed, sequence="sxyz", peak=None, count=400):
    """From midway between the poles to one, give or take, with a slow wobble of 3 degrees."""
    rng = np.random.default_rng(seed)
    time = np.linspace(0, 1, count)
    middle = (peak or rng.uniform(85, 130)) * np.sin(np.pi * time) ** 2
    path = np.outer(np.degrees(sum(poles(sequence)) / 2) + middle, [0, 1, 0])
    phases = 2 * np.pi * (np.outer(time, rng.uniform(1, 4, 3)) + rng.random(3))
    return from_euler(sequence, path, True) * Rotation.from_rotvec(np.radians(3) * np.sin(phases))
