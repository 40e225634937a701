"""Rates from poses, against the gyro's."""

from itertools import count, repeat

import numpy as np
import pytest

from rot_bridge.attitude.derived.kinematics import rates_and_stddev
from test.support.data import rpy
from test.support.oracle import SEQUENCES, Rotation, from_euler, poles, random_rotations
from test.support.routes import ROUTES, in_order, series
from test.support.stream import Rig

CORRECTIONS = [
    {},
    {"input_frames": "ned_frd", "mount_rpy_deg": [10, 20, 30], "declination_deg": 7},
    {"output_frames": "unity", "world_rpy_deg": [5, 6, 7], "zero": "both"},
    {"invert": True, "input_frames": "optical", "continuity": "smooth"},
]


def rates(record):
    return rates_and_stddev(record)[0]


def both_ways(poses, gyros, **settings):
    """The rates at 200 Hz from the gyro and from poses, wherever both have one."""
    by_gyro, by_poses, pairs = Rig(**settings), Rig(rate_window_s=0.1, **settings), []
    readings = (poses.inv() if settings.get("invert") else poses).as_quat().tolist()
    for n, (reading, gyro) in enumerate(zip(readings, gyros, strict=False)):
        pair = (
            rates(by_gyro.record(reading, 1 + n / 200, angular_velocity=gyro)),
            rates(by_poses.record(reading, 1 + n / 200)),
        )
        pairs += [pair] if all(pair) else []
    return np.array(pairs).transpose(1, 0, 2)


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("corrections", CORRECTIONS)
def test_a_steady_turn_agrees_with_the_gyro_under_every_correction(sequence, corrections):
    gyro = 0.4, -1.1, 2.0
    poses = random_rotations(1) * Rotation.from_rotvec(np.outer(np.arange(60) / 200, gyro))
    expected, found = both_ways(poses, repeat(gyro), sequence=sequence, **corrections)
    assert len(found) >= 20
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_pass_within_a_degree_of_the_pole_agrees_with_the_gyro(sequence):
    gyro = 0.5, 0.4, 0.3
    nearest = from_euler(sequence, [0.3, poles(sequence)[1] - np.radians(0.8), 0.2])
    poses = nearest * Rotation.from_rotvec(np.outer(np.arange(-60, 60) / 200, gyro))
    expected, found = both_ways(poses, repeat(gyro), sequence=sequence)
    assert np.abs(expected).max() > 300
    assert found == pytest.approx(expected, abs=1e-4)


def test_a_changing_rate_lags_by_half_the_window():
    time = np.arange(400) / 200
    poses = Rotation.from_rotvec(np.outer(np.sin(3 * time), [0, 0, 1]))
    expected, found = both_ways(poses, np.outer(3 * np.cos(3 * time), [0, 0, 1]).tolist())
    assert found[10:] == pytest.approx(expected[:-10], abs=0.7)
    assert found != pytest.approx(expected, abs=20)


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
            rig.stream.zero("heading")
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
    assert "rate_window_s:=0.1" in note


def test_a_gyro_that_has_once_moved_may_read_zero():
    rig = Rig()
    rig.record(rpy(), angular_velocity=(0, 0, 1))
    assert rates(rig.record(rpy(yaw=30), angular_velocity=(0, 0, 0))) == (0, 0, 0)
    assert rig.said == []
