"""Motion as a hand makes it, and its angles."""

import numpy as np

from rot_bridge import EulerTracker, compose, convert
from test.support.data import rpy
from test.support.oracle import Rotation, from_euler, poles

HALF_LOOP_AND_HALF_ROLL = [rpy(0, p) for p in range(180)] + [rpy(r, 180) for r in range(181)]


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


def eventful(random, sequence, count):
    """Spins, rests and passes of the pole, with glitches, lasting jumps and repeated values."""
    speeds = random.normal(size=(8, 3)) * random.choice([0, 0.002, 0.01, 0.04], (8, 1))
    angles = random.uniform(-3, 3, 3) + np.cumsum(np.repeat(speeds, count // 8, axis=0), axis=0)
    angles[:, 1] += poles(sequence)[0] - angles[random.integers(count), 1]
    poses = compose(convert(angles, sequence, "quaternion"), [*random.normal(0, 0.01, 3), 1])
    for start in random.integers(count, size=4):
        part = poses[start : start + random.choice([1, 2, 30, 101, 150, count])]
        kind = random.integers(3)
        if kind == 0:
            part[:] = compose(part, random.normal(size=4))
        elif kind == 1:
            part[:3] = convert(random.normal(size=(3, 4)), "quaternion", "quaternion")[: len(part)]
        else:
            part[:] = part[np.arange(len(part)) // 7 * 7]
    return poses * random.choice([-1, 1], (count, 1), p=[0.02, 0.98])
