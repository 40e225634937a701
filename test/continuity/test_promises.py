"""The promises of docs/continuity.md, for every sequence and both poles."""

import itertools
import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert
from test.support.oracle import POLES, Rotation, between, from_euler, poles

pytestmark = pytest.mark.parametrize(("sequence", "pole"), POLES)
both_holds = pytest.mark.parametrize("hold", ["body", "world"])


def track(sequence, rotations, **settings):
    tracker = EulerTracker(sequence, degrees=True, **settings)
    return np.array([tracker.update(q) for q in rotations.as_quat().tolist()])


def with_middle(sequence, middle_deg):
    outer = np.ones_like(middle_deg)
    return from_euler(sequence, np.column_stack([20 * outer, middle_deg, -50 * outer]), True)


def noisy(rotations):
    noise = np.random.default_rng(7).normal(0, math.radians(0.05), (len(rotations), 3))
    return rotations * Rotation.from_rotvec(noise)


@both_holds
@pytest.mark.parametrize("tolerance", [0.5, 0])
def test_1_the_angles_rebuild_the_input(sequence, pole, tolerance, hold):
    rng = np.random.default_rng(1)
    offsets = rng.choice([-1, 1], 400) * 10 ** rng.uniform(-16, 0, 400)
    offsets[::2] = rng.uniform(-0.2, 0.2, 200)
    outer = rng.normal(0, 0.3, (400, 2)).cumsum(axis=0)
    rotations = from_euler(sequence, np.column_stack([outer[:, 0], pole + offsets, outer[:, 1]]))
    angles = track(sequence, rotations, lock_tolerance_deg=tolerance, lock_hold=hold)
    error = between(from_euler(sequence, angles, True), rotations)
    assert error[np.abs(offsets) > math.radians(5)].max() < 1e-12
    assert error.max() < math.radians(tolerance) + 1e-12


def test_2_a_fresh_start_is_principal_and_the_sign_is_irrelevant(sequence, pole):
    quaternions = with_middle(sequence, math.degrees(pole) + np.arange(-8, 8, 0.5)).as_quat()
    plain, flipped = EulerTracker(sequence), EulerTracker(sequence)
    for index, q in enumerate(quaternions):
        assert plain.update(q) == flipped.update(-q if index % 3 else q)
    for q in quaternions:
        principal = convert(q, "quaternion", sequence)
        plain.reset()
        first = plain.update(q)
        assert first == EulerTracker(sequence).update(q)
        if abs(principal[1] - pole) > math.radians(0.501):
            assert first == pytest.approx(principal, abs=1e-9)


@both_holds
@pytest.mark.parametrize("continuity", ["continuous", "smooth"])
def test_2_a_start_on_the_pole_holds_an_angle_at_0(sequence, pole, hold, continuity):
    held = 0 if (hold == "body") == (sequence[0] == "s") else 2
    rotations = noisy(with_middle(sequence, np.full(20, math.degrees(pole))))
    for index in range(20):
        first = track(sequence, rotations[index : index + 1], lock_hold=hold, continuity=continuity)
        assert first[0, held] == pytest.approx(0, abs=1e-9)


@both_holds
@pytest.mark.parametrize("continuity", ["continuous", "smooth"])
def test_2_a_start_near_the_pole_ends_on_the_ordinary_solution(sequence, pole, hold, continuity):
    pole, centre = math.degrees(pole), math.degrees(sum(poles(sequence)) / 2)
    rng = np.random.default_rng(2)
    for beyond, outer in itertools.product([0, 0, 0, -3, 1, 3], [30, 150]):
        start = pole + beyond * math.copysign(1, pole - centre)
        middle = np.r_[np.full(20, start), np.linspace(start, centre, 180)]
        path = np.column_stack([0 * middle, middle, 0 * middle + outer])
        path = path if sequence[0] == "s" else path[:, ::-1]
        noise = Rotation.from_rotvec(rng.normal(0, math.radians(0.02), path.shape))
        rotations = from_euler(sequence, path, True) * noise
        angles = track(sequence, rotations, lock_hold=hold, continuity=continuity)
        assert angles[-1] == pytest.approx(path[-1], abs=0.2)


@both_holds
def test_3_at_rest_on_the_pole_nothing_wanders(sequence, pole, hold):
    rotations = noisy(with_middle(sequence, np.full(12_000, math.degrees(pole))))
    assert np.ptp(track(sequence, rotations, lock_hold=hold), axis=0).max() < 1


@both_holds
def test_4_two_loops_read_720_without_a_step(sequence, pole, hold):
    start = math.degrees(sum(poles(sequence)) / 2)
    direction = math.copysign(1, math.degrees(pole) - start)
    middle = start + direction * np.arange(0, 720.25, 0.5)
    clean = with_middle(sequence, middle)
    angles = track(sequence, clean, lock_hold=hold)
    assert angles[:, 1] == pytest.approx(middle, abs=1e-6)
    assert np.abs(np.diff(angles, axis=0)).max() <= 0.51

    # Tilting the body's axis towards the axis of the loop makes it miss both poles by that much.
    middle_axis = np.eye(3)["xyz".index(sequence[2])]
    body_axis = np.eye(3)["xyz".index(sequence[3 if sequence[0] == "r" else 1])]
    tilt = Rotation.from_rotvec(np.cross(body_axis, middle_axis) * math.radians(0.3))
    missing = Rotation.from_rotvec(np.outer(np.radians(middle), middle_axis)) * tilt
    principal_middle = convert(missing.as_quat(), "quaternion", sequence)[:, 1]
    assert np.degrees(np.abs(principal_middle - pole).min()) == pytest.approx(0.3)
    for rotations in (noisy(clean), missing):
        angles = track(sequence, rotations, lock_hold=hold)
        assert angles[-1, 1] == pytest.approx(middle[-1], abs=0.5)
        assert np.abs(np.diff(angles, axis=0)).max() <= 5


@both_holds
def test_5_a_still_pose_settles_on_its_exact_angles(sequence, pole, hold):
    middle = math.degrees(pole) + (2 if pole == poles(sequence)[0] else -2)
    path = [[40, middle, -10]] + [[20, middle, 10]] * 200
    angles = track(sequence, from_euler(sequence, path, True), lock_hold=hold)
    assert np.abs(angles[1] - path[1]).max() > 1, "the hold should have been at work"
    assert angles[-1] == pytest.approx(path[-1], abs=0.01)


@pytest.mark.parametrize("corrupt_samples", [1, 3, 8, 100])
def test_6_a_jump_is_followed_and_a_glitch_leaves_no_offset(sequence, pole, corrupt_samples):
    centre = math.degrees(sum(poles(sequence)) / 2)
    past_pole = math.degrees(pole) + math.copysign(30, math.degrees(pole) - centre)
    there = [400, past_pole, -380]
    path = np.vstack(
        [
            np.linspace([0, centre, 0], [400, centre, -380], 100),
            np.linspace([400, centre, -380], there, 121),
        ]
    )
    rotations = from_euler(sequence, path, True)
    tracker = EulerTracker(sequence, degrees=True)
    assert [tracker.update(q) for q in rotations.as_quat()][-1] == pytest.approx(there)

    rng = np.random.default_rng(corrupt_samples)
    for _ in range(10):
        axis = rng.normal(size=3)
        jump = Rotation.from_rotvec(axis / np.linalg.norm(axis) * rng.uniform(1.6, math.pi))
        corrupt = (rotations[-1] * jump).as_quat()
        offset = tracker.update(corrupt) - convert(corrupt, "quaternion", sequence, True)
        assert offset / 360 == pytest.approx(np.round(offset / 360), abs=1e-9)
        for _ in range(corrupt_samples - 1):
            tracker.update(corrupt)
        assert tracker.update(rotations[-1].as_quat()) == pytest.approx(there)


@pytest.mark.parametrize("axis", range(3))
def test_7_a_steady_spin_loses_no_turn(sequence, pole, axis):
    direction = 1 if pole == poles(sequence)[0] else -1
    kept_by_speed = [
        (36, [n for n in range(31) if n not in (14, 15)]),
        (36, np.flatnonzero(np.random.default_rng(axis).random(300) > 0.05)),
        (100, range(20)),
        (150, range(20)),
        (12.5, np.cumsum([0, 12, 1, 12, 12, 1, 1, 12, 8])),
    ]
    for speed, kept in kept_by_speed:
        path = np.tile([20, math.degrees(poles(sequence)[0]) + 65, -50], (len(kept), 1))
        path[:, axis] += direction * speed * (np.array(kept) - kept[0])
        for continuity in ["continuous"] if axis == 1 else ["continuous", "unwrapped"]:
            angles = track(sequence, from_euler(sequence, path, True), continuity=continuity)
            # A large first step shows as motion only once the second has come.
            assert angles[2:] == pytest.approx(path[2:], abs=1e-6)
