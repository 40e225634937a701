"""Stamps, thinning, skips and new settings."""

import math
import random

import pytest

from test.support.data import rpy
from test.support.stream import Rig


def test_an_odd_zero_stamp_among_old_ones_is_no_rewind():
    rig = Rig()
    yaws = [rig.feed(stamp, yaw) for stamp, yaw in [(5, 170), (0, 190), (5.2, 200)]]
    assert yaws == pytest.approx([170, 190, 200])


@pytest.mark.parametrize(("back_s", "yaw"), [(0, 200), (1, 200), (1.001, -160)])
def test_only_going_back_by_more_than_a_second_resets(back_s, yaw):
    rig = Rig()
    rig.feed(10, 170)
    assert rig.feed(10 - back_s, 200) == pytest.approx(yaw)


def test_the_stamp_of_a_skipped_sample_resets_nothing():
    rig = Rig()
    rig.feed(100, 170)
    for stamp_s in (1, 5000):
        rig.send((0, 0, 0, 0), stamp_s)
    assert rig.feed(100.1, 200) == pytest.approx(200)


def test_a_loop_shorter_than_the_thinning_period_still_gives_output():
    rig = Rig(max_rate_hz=0.2)
    assert [rig.feed(stamp) is not None for stamp in [1, 3, 5] * 2] == [True, False, False] * 2


def test_a_clock_that_has_not_started_thins_nothing():
    rig = Rig(start_s=0, max_rate_hz=50)
    assert all(rig.send(rpy(), 0) for _ in range(5))


def test_receive_time_ignores_the_stamps_altogether():
    rig = Rig(stamp="receive")
    rig.feed(10, 170)
    assert rig.feed(1, 200) == pytest.approx(200)
    assert rig.said == []


@pytest.mark.parametrize(("limit", "expected"), [(10, 100), (30, 300), (100, 1000), (1e300, 1000)])
def test_thinning_holds_its_rate_despite_jitter(limit, expected):
    rig, rng = Rig(max_rate_hz=limit), random.Random(0)
    passed = [rig.feed(1 + i / 100 + rng.uniform(-0.002, 0.002)) for i in range(1000)]
    assert sum(yaw is not None for yaw in passed) == pytest.approx(expected, abs=3)


def test_thinning_counts_the_turns_in_between():
    rig = Rig(max_rate_hz=1)
    yaws = [rig.feed(1 + i / 100, 7.2 * i) for i in range(201)]
    assert [yaw for yaw in yaws if yaw is not None] == pytest.approx([0, 720, 1440])


def test_stamps_that_stand_still_do_not_silence_a_thinned_output():
    rig = Rig(max_rate_hz=10)
    passed = [rig.feed(42) for _ in range(400)]
    assert sum(yaw is not None for yaw in passed[200:]) == 20


@pytest.mark.parametrize(
    ("yaw", "spin", "hint"), [(0, 0.5, True), (0, 0.01, False), (1, 0.5, False)]
)
def test_the_identity_is_suspect_only_while_the_gyro_turns(yaw, spin, hint):
    rig = Rig()
    for i in range(300):
        rig.feed(1 + i / 100, yaw, angular_velocity=(0, 0, spin), is_imu=True)
    assert bool(rig.warning) == hint
    assert len(rig.said) == hint


def test_skips_are_counted_by_reason():
    rig = Rig()
    assert not any(map(rig.send, [(0, 0, 0, 0), (math.nan, 0, 0, 1), (), ()]))
    assert rig.skipped == {"zero quaternion": 1, "NaN or infinity": 1, "no orientation": 2}


@pytest.mark.parametrize(
    ("change", "yaw"),
    [
        ({"degrees": False}, math.radians(191)),
        ({"max_rate_hz": 5, "lock_band_deg": 9}, 191),
        ({"mount_rpy_deg": [0, 0, 1]}, -170),
        ({"continuity": "unwrapped"}, -169),
        ({"sequence": "syxz"}, -169),
        ({"input_frames": "nwu_flu"}, -79),
        ({"output_frames": "nwu_flu"}, 101),
        ({"input_frames": "nwu_flu", "output_frames": "nwu_flu"}, -169),
    ],
)
def test_new_settings_keep_the_turns_unless_the_angles_change_their_meaning(change, yaw):
    rig = Rig()
    for each in (170, 189, 190):
        rig.feed(None, each)
    rig.configure(**change)
    assert rig.feed(None, 191) == pytest.approx(yaw)


@pytest.mark.parametrize("rate_hz", [0, 100])
@pytest.mark.parametrize("off_s", [60, 1.5, -2, -90])
def test_one_wild_stamp_does_not_wipe_the_turn_count(off_s, rate_hz):
    rig = Rig(max_rate_hz=rate_hz)
    for step in range(74):
        rig.feed(100 + step / 100, 10 * step)
    wild = rig.feed(100.74 + off_s, 730)
    assert wild == pytest.approx(730 if off_s > 0 else 10), "a looping bag restarts at once"
    assert [rig.feed(100.75 + n / 100, 730) for n in range(3)] == pytest.approx([730] * 3)
    assert rig.values["rewinds"] == 0
    assert f"{off_s:+.1f} s" in str(rig.said[-1])


@pytest.mark.parametrize("stamps", [[1, 1.1, 1.2, 9], [1, 3, 5, 7], [1, 1.5, 2, 2.5]])
def test_a_loop_restarts_every_time_whatever_its_gaps(stamps):
    rig = Rig()
    for _ in range(3):
        yaws = [rig.feed(stamp, 170 + 10 * n) for n, stamp in enumerate(stamps)]
        assert yaws == pytest.approx([170, 180, 190, 200])
    assert rig.values["rewinds"] == 2


@pytest.mark.parametrize(
    "stamp",
    [lambda n: 42, lambda n: 42 + n * 1e-9, lambda n: 42 + n * 33e-6, lambda n: 42 + n // 100],
)
def test_stamps_that_stand_still_or_creep_are_noticed_and_starve_nothing(stamp):
    rig = Rig(max_rate_hz=50)
    passed = sum(rig.feed(stamp(n)) is not None for n in range(1000))
    assert passed == pytest.approx(500, rel=0.04)
    assert (rig.severity, rig.warning.cures) == ("DOUBT", [{"stamp": "receive"}])
    assert len(rig.said) == 1
    for n in range(20):
        rig.feed(60 + n / 100)
    assert not rig.warning


def test_a_burst_that_shares_a_stamp_is_no_stall():
    rig = Rig()
    for n in range(500):
        rig.feed(1 + n // 10 / 10)
    assert rig.said == []


def test_a_fast_sensor_is_no_stall():
    rig = Rig()
    for n in range(5000):
        rig.wait(1e-4 - 0.01)
        rig.feed(1 + n * 1e-4)
    assert rig.said == []
