"""Any axes, inverting, declination and other axes to measure from."""

import itertools
import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, convert
from test.support.data import rpy
from test.support.oracle import Rotation, from_euler
from test.support.stream import Rig, heading_deg, rates_and_stddev

DIRECTIONS = {"e": (1, 0, 0), "n": (0, 1, 0), "u": (0, 0, 1)}
DIRECTIONS |= {b: tuple(-np.array(DIRECTIONS[a])) for a, b in ("ew", "ns", "ud")}
DIRECTIONS |= {b: DIRECTIONS[a] for a, b in ("ef", "wb", "nl", "sr")}


def matrix(letters):
    return np.column_stack([DIRECTIONS[letter] for letter in letters])


def hand(letters):
    return round(np.linalg.det(matrix(letters)))


def triads(letters):
    return ["".join(each) for each in itertools.permutations(letters, 3) if hand(each)]


def written_in(frames, enu_from_flu):
    """An attitude in other axes, by plain matrices."""
    plain = matrix(frames[:3]).T @ enu_from_flu.as_matrix() @ matrix(frames[4:])
    return Rotation.from_matrix(plain)


TRUTH = from_euler("sxyz", [10, 20, 30], True)


@pytest.mark.parametrize("world", triads("ewnsud") + triads("fblrud"))
def test_every_pair_of_axes_agrees_with_plain_matrices(world):
    for body in triads("fblrud"):
        frames = f"{world}_{body}"
        if hand(world) != hand(body):
            with pytest.raises(ValueError, match=f"handedness.*{frames}"):
                EulerTracker(input_frames=frames)
            continue
        there = written_in(frames, TRUTH)
        record = Rig(input_frames=frames).record(there.as_quat())
        assert record.angles == pytest.approx((10, 20, 30))
        out = Rig(output_frames=frames).record(TRUTH.as_quat()).world_from_body
        assert abs(np.dot(out, there.as_quat())) == pytest.approx(1, abs=1e-12)
        assert heading_deg(TRUTH.as_quat(), output_frames=frames) == pytest.approx(60)


@pytest.mark.parametrize(
    ("settings", "reading"),
    [
        ({"input_frames": "optical"}, (-0.1893, -0.2393, 0.0381, 0.9515)),
        ({"input_frames": "opengl"}, (-0.1893, 0.2393, -0.0381, 0.9515)),
        ({"input_frames": "Unity"}, (0.1893, -0.2393, -0.0381, 0.9515)),
        ({"input_frames": "enu_rdf"}, (-0.6710, 0.4698, -0.2424, 0.5198)),
        ({"invert": True}, (-0.0381, -0.1893, -0.2393, 0.9515)),
        ({"declination_deg": 15}, rpy(10, 20, 45)),
        ({"world_rpy_deg": [0, 0, -100]}, rpy(10, 20, -70)),
    ],
)
def test_known_readings(settings, reading):
    angles = EulerTracker(degrees=True, **settings).update(reading)
    assert angles == pytest.approx((10, 20, 30), abs=0.02)


@pytest.mark.parametrize(
    ("frames", "cause"),
    [("enu_fru", "handedness"), ("eeu_flu", "twice"), ("enu_enu", "letters")],
)
def test_senseless_axes_are_refused_with_the_reason(frames, cause):
    with pytest.raises(ValueError, match=f"^output_frames.*{cause}.*'{frames}'"):
        EulerTracker(output_frames=frames)


@pytest.mark.parametrize("output", ["enu_flu", "ned_frd", "unity"])
def test_heading_takes_in_the_mount_and_the_declination_but_not_the_world(output):
    settings = {"declination_deg": 15, "output_frames": output, "world_rpy_deg": [20, 30, 40]}
    assert heading_deg(rpy(0, 20, 30), **settings) == pytest.approx(75)
    assert heading_deg(rpy(0, 0, 30), mount_rpy_deg=[0, 0, 10], **settings) == pytest.approx(85)
    assert Rig(declination_deg=15).record(rpy(0, 20, 30)).angles == pytest.approx((0, 20, 15))


ODD = {"mount_rpy_deg": [20, -35, 110], "declination_deg": -7, "world_rpy_deg": [5, 6, 7]}
odd_frames = pytest.mark.parametrize(
    ("source", "target"), [("unity", "enu_flu"), ("ned_frd", "neu_fru"), ("unity", "unity")]
)


@odd_frames
@pytest.mark.parametrize("invert", [False, True])
def test_rates_are_the_derivatives_of_the_angles(source, target, invert):
    rig, spin = (
        Rig(input_frames=source, output_frames=target, invert=invert, **ODD),
        (0.3, -0.7, 0.5),
    )

    def record(time):
        sensor = TRUTH * Rotation.from_rotvec(np.multiply(spin, time))
        return rig.record((sensor.inv() if invert else sensor).as_quat(), angular_velocity=spin)

    slope = np.subtract(record(1e-6).angles, record(-1e-6).angles) / 2e-6
    assert rates_and_stddev(record(0))[0] == pytest.approx(slope, abs=1e-5)


@odd_frames
@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("frame", ["world", "body", "euler"])
def test_deviations_are_those_of_a_small_error(source, target, invert, frame):
    rig = Rig(
        input_frames=source, output_frames=target, invert=invert, covariance_frame=frame, **ODD
    )
    error = 1e-6 * np.array([1, -2, 3])
    off = {
        "world": Rotation.from_rotvec(error) * TRUTH,
        "body": TRUTH * Rotation.from_rotvec(error),
        "euler": from_euler("sxyz", TRUTH.as_euler("xyz") + error),
    }[frame]
    covariance = np.outer(error, error).ravel().tolist()
    exact, moved = (
        rig.record((each.inv() if invert else each).as_quat(), covariance=covariance)
        for each in (TRUTH, off)
    )
    expected = np.abs(np.subtract(moved.angles, exact.angles))
    assert rates_and_stddev(exact)[1] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("degrees", [False, True])
@pytest.mark.parametrize(
    "name", ["rpy", 313, "matrix", "dcm", "axis_angle", "rotation_vector", "mrp", "quaternion_wxyz"]
)
def test_any_representation_is_an_input(name, degrees):
    series = convert([rpy(10, 20, yaw) for yaw in (179, -179)], "quaternion", name, degrees)
    settings = {"input_representation": name, "input_degrees": degrees}
    tracker, rig = EulerTracker(degrees=True, **settings), Rig(**settings)
    for values, yaw in zip(series, (179, 181), strict=True):
        assert tracker.update(values) == pytest.approx((10, 20, yaw))
        assert rig.record(values).angles == pytest.approx((10, 20, yaw))
    assert rig.said == []


def test_numbers_that_are_no_rotation():
    tracker, rig = EulerTracker(input_representation="matrix"), Rig(input_representation="matrix")
    assert tracker.update(np.eye(3)) == (0, 0, 0)
    for bad, cause in [([2] * 9, "scales"), ([math.nan] * 9, "finite"), ([0] * 4, "expected 9")]:
        with pytest.raises(ValueError, match=cause):
            tracker.update(bad)
        assert rig.record(bad) is None
    assert rig.skipped == {"no rotation": 2, "NaN or infinity": 1}


def test_degrees_taken_for_radians_draw_a_note():
    rig = Rig(input_representation="rpy")
    rig.record((0, 0, 90))
    cured = Rig(input_representation="rpy", **rig.said[0].cures[0])
    assert (cured.record((0, 0, 90)).angles, cured.said) == (pytest.approx((0, 0, 90)), [])
