"""Rates from poses, against the gyro's."""

from itertools import count, repeat

import numpy as np
import pytest

from test.support.data import rpy
from test.support.oracle import SEQUENCES, Rotation, from_euler, poles, random_rotations
from test.support.routes import ROUTES, in_order, series
from test.support.stream import Rig, rates_and_stddev

CORRECTIONS = [
    {},
    {"input_frames": "ned_frd", "mount_rpy_deg": [10, 20, 30], "declination_deg": 7},
    {"output_frames": "unity", "world_rpy_deg": [5, 6, 7], "zero": "both"},
    {"invert": True, "input_frames": "optical", "continuity": "smooth"},
]


def rates(record):
    return rates_and_stddev(record)[0]


def both_ways(poses, gyros, **settings):
    """The rates at 200 Hz from the gyro, and from poses. They are NaN where there are none."""
    by_gyro, by_poses, pairs = Rig(**settings), Rig(rate_window_s=0.1, **settings), []
    readings = (poses.inv() if settings.get("invert") else poses).as_quat().tolist()
    for n, (reading, gyro) in enumerate(zip(readings, gyros, strict=False)):
        pair = (
            rates(by_gyro.record(reading, 1 + n / 200, angular_velocity=gyro)),
            rates(by_poses.record(reading, 1 + n / 200)),
        )
        pairs.append([each or [np.nan] * 3 for each in pair])
    return np.array(pairs).transpose(1, 0, 2)


def mean_of_each_window(values):
    """By Simpson's rule, over 20 steps."""
    weights = np.array([1, *[4, 2] * 9, 4, 1]) / 60
    return np.array([weights @ values[n : n + 21] for n in range(len(values) - 20)])


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("corrections", CORRECTIONS)
def test_a_turn_has_the_mean_of_the_gyros_rates_under_every_correction(sequence, corrections):
    gyro = 0.04, -0.11, 0.2
    poses = random_rotations(1) * Rotation.from_rotvec(np.outer(np.arange(60) / 200, gyro))
    if corrections.get("zero"):  # A zero would put a sequence such as zxz on its pole.
        corrections = corrections | {"zero": "heading"}
    by_gyro, found = both_ways(poses, repeat(gyro), sequence=sequence, **corrections)
    assert np.isnan(found[:20]).all()
    assert found[20:] == pytest.approx(mean_of_each_window(by_gyro), abs=1e-6)


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_pass_within_a_degree_of_the_pole_has_the_mean_of_the_gyros_rates(sequence):
    gyro = 0.005, 0.004, 0.003
    nearest = from_euler(sequence, [0.3, poles(sequence)[1] - np.radians(0.8), 0.2])
    poses = nearest * Rotation.from_rotvec(np.outer(np.arange(-60, 60) / 200, gyro))
    by_gyro, found = both_ways(poses, repeat(gyro), sequence=sequence)
    assert np.abs(by_gyro).max() > 3
    assert found[20:] == pytest.approx(mean_of_each_window(by_gyro), abs=1e-6)


@pytest.mark.parametrize("continuity", ["continuous", "smooth", "unwrapped", "principal"])
def test_an_angle_that_stands_still_has_no_rate(continuity):
    rig = Rig(rate_window_s=0.1, continuity=continuity)
    found = [rates(rig.record(rpy(3.6 * n, 20, 0.45 * n), 1 + n / 100)) for n in range(200)]
    assert np.array(found[10:]) == pytest.approx(np.array([[360, 0, 45]] * 190), abs=1e-6)


@pytest.mark.parametrize(("continuity", "rate"), [("continuous", 70), ("principal", -70)])
def test_past_the_pole_the_rate_is_that_of_the_angle_that_is_given(continuity, rate):
    rig = Rig(rate_window_s=0.1, continuity=continuity)
    found = [rates(rig.record(rpy(0, 61 + 0.7 * n, 0), 1 + n / 100)) for n in range(70)]
    assert found[30] == pytest.approx((0, 70, 0), abs=1e-6)
    assert found[41:54] == [None] * 12 + [pytest.approx((0, rate, 0), abs=1e-6)]


def test_unevenly_spaced_samples_have_rates():
    stamps = 10 + np.cumsum([0.01, 0.02, 0.47] * 20)
    rig = Rig(rate_window_s=0.1)
    found = [rates(rig.record(rpy(yaw=20 * stamp), stamp)) for stamp in stamps]
    assert [each[2] for each in found[5:]] == pytest.approx([20] * 55)


def test_a_clock_that_steps_back_a_little_restarts_the_window():
    rig = Rig(rate_window_s=0.1)
    found = [rates(rig.record(rpy(yaw=0.6 * n), 9 + n / 100 - 0.5 * (n > 99))) for n in range(200)]
    assert [each[2] for each in found if each] == pytest.approx([60] * 181)


def test_a_changing_rate_lags_by_half_the_window():
    time = np.arange(400) / 200
    poses = Rotation.from_rotvec(np.outer(np.sin(3 * time), [0, 0, 1]))
    expected, found = both_ways(poses, np.outer(3 * np.cos(3 * time), [0, 0, 1]).tolist())
    assert found[20:] == pytest.approx(expected[10:-10], abs=0.7)
    assert found[20:] != pytest.approx(expected[20:], abs=20)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("rate_hz", "per_second"), [(50, 30), (2, 30), (50, 3000)])
def test_every_kind_of_input_has_rates_across_180_degrees(route, rate_hz, per_second):
    stamps = 10 + np.arange(40) / rate_hz
    own = series("own", stamps, count(170, per_second / rate_hz))
    records = (
        route(rate_window_s=0.1).play(in_order(own, series("other", stamps, repeat(5)))).records
    )
    assert rates(records[0]) is None
    assert np.array([rates(each) for each in records[5:]]) == pytest.approx(
        np.array([[0, 0, per_second]] * 35)
    )


@pytest.mark.parametrize("event", ["gap", "short gap", "jump", "zero", "rewind"])
def test_no_rate_comes_from_across(event):
    rig, found = Rig(rate_window_s=0.1), []
    for n in range(60):
        if n == 30 and event == "zero":
            rig.zero("heading")
        later = {"gap": 5, "short gap": 0.3, "rewind": -5}.get(event, 0) * (n >= 30)
        yaw = 0.3 * n + {"jump": 120, "zero": 0}.get(event, 40) * (n >= 30)
        found.append(rates(rig.record(rpy(yaw=yaw), 10 + n / 100 + later)))
    assert [each and round(each[2], 6) for each in found] == ([None] * 10 + [30] * 20) * 2


def test_late_and_repeated_samples_leave_the_rate_alone():
    rig = Rig(rate_window_s=0.1)
    steps = [*range(20), 21, 20, 21, 22]
    found = [rates(rig.record(rpy(yaw=0.3 * n), 10 + n / 100)) for n in steps]
    assert [each[2] for each in found[10:]] == pytest.approx([30] * 14)


def test_a_gyro_that_is_always_zero_gives_no_rates_and_names_the_cure():
    rig = Rig()
    found = [rates(rig.record(rpy(yaw=0.3 * n), angular_velocity=(0, 0, 0))) for n in range(30)]
    assert found[1:] == [None] * 29
    (note,) = rig.said
    assert note.cures == [{"rate_window_s": 0.1}]


def test_a_gyro_that_has_once_moved_may_read_zero():
    rig = Rig()
    rig.record(rpy(), angular_velocity=(0, 0, 1))
    assert rates(rig.record(rpy(yaw=30), angular_velocity=(0, 0, 0))) == (0, 0, 0)
    assert rig.said == []
