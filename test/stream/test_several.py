"""Pairs of topics, frames that share a topic, and mounts from TF, with no ROS."""

import pytest

from test.support.data import rpy
from test.support.stream import Rig, rates_and_stddev


def near(*angles):
    return pytest.approx(angles, abs=1e-5)


SPIN = {"angular_velocity": (1, 2, 3)}


def test_a_pair_waits_for_the_reference_and_interpolates_it():
    rig = Rig(reference={})
    assert rig.send_reference(rpy(yaw=170), 1, **SPIN) == []
    assert [rig.send(rpy(pitch=10), stamp_s, **SPIN) for stamp_s in (1.25, 1.5)] == [[], []]
    records = rig.send_reference(rpy(yaw=-150), 2, **SPIN)
    assert [each.angles for each in records] == [near(0, 10, 180), near(0, 10, 170)]
    assert [each.stamp_ns for each in records] == [1.25e9, 1.5e9]
    assert rates_and_stddev(records[0]) == (None, None)
    assert records[0].enu_from_flu == pytest.approx(rpy(0, 10, 0))


def test_each_side_is_reframed_by_its_own_settings():
    rig = Rig(reference={"input_frames": "ned_frd"}, mount_rpy_deg=[180, 0, 0])
    rig.send_reference(rpy(0, 0, 30), 1)
    assert rig.send(rpy(180, 0, 70), 1)[0].angles == near(0, 0, 10)


@pytest.mark.parametrize("mode", ["heading", "level", "both", "pose"])
def test_both_sides_are_zeroed_at_one_instant_and_the_answer_keeps_that(mode):
    def started(**settings):
        rig = Rig(**settings)
        for stamp_s, yaw in [(1, 0), (2, 40)]:
            rig.send_reference(rpy(3, 4, yaw), stamp_s)
        rig.send(rpy(5, 6, 100), 1.5)
        return rig

    rig = started(reference={})
    restarted = started(**rig.zero(mode))
    if mode in ("both", "pose"):
        assert rig.send(rpy(5, 6, 100), 1.5)[0].angles == near(0, 0, 0)
    later = rpy(20, 30, 120), 1.9
    assert restarted.send(*later)[0].angles == near(*rig.send(*later)[0].angles)


@pytest.mark.parametrize(
    ("reference_stamps", "cause"),
    [
        ([], "reference"),
        ([1, 2], "98.0 s behind"),
        ([500], "400.0 s ahead"),
        ([99, 101], "gap"),
        ([100.02, 100.5, 102], "starts 0.020 s"),
        ([99.5, 99.98], "ends 0.020 s"),
    ],
)
def test_a_sample_that_is_not_covered_says_why(reference_stamps, cause):
    rig = Rig(reference={})
    for stamp_s in reference_stamps:
        rig.send_reference(rpy(), stamp_s)
    assert rig.send(rpy(), 100) == []
    assert cause in str(rig.stream.explain_no_output() or rig.why_skipped)


@pytest.mark.parametrize(("period_s", "kept"), [(0.1, 102), (1e-4, 10_000)])
def test_waiting_is_bounded_in_time_and_in_count(period_s, kept):
    rig = Rig(reference={})
    for n in range(11_000):
        rig.send(rpy(), 1 + n * period_s)
    assert rig.skipped == {"not covered": 11_000 - kept}


def test_a_pair_in_a_looping_bag_starts_afresh_each_time():
    rig = Rig(reference={})
    for _ in range(3):
        yaws = []
        for n in range(40):
            records = rig.send_reference(rpy(0, 0, -5 * n), 1 + n / 2)
            records += rig.send(rpy(0, 0, 5 * n), 1.25 + n / 2)
            yaws += [each.angles[2] for each in records]
        assert yaws == pytest.approx([2.5 + 10 * n for n in range(39)])


@pytest.mark.parametrize("is_reference", [False, True])
def test_frames_that_take_turns_give_no_number_until_one_is_left(is_reference):
    rig = Rig(reference={} if is_reference else None)
    send = rig.send_reference if is_reference else rig.send
    for n in range(5):
        records = send(rpy(), 1 + n / 10, frame_id=b"b" if n % 2 else b"a")
    assert (records, rig.severity) == ([], "FAULT")
    rig.wait(11)
    send(rpy(), 12, frame_id=b"a")
    assert rig.warning is None


def test_a_frame_that_changes_and_never_comes_back_keeps_the_turn_count():
    rig = Rig()
    yaws = [rig.feed(None, 50 * n, frame_id=str(n).encode()) for n in range(30)]
    assert (yaws, rig.said) == (pytest.approx(range(0, 1500, 50)), [])


def test_a_norm_that_varies_gives_no_number_and_a_steady_one_or_a_glitch_does():
    def rows(norms):
        rig = Rig()
        return [bool(rig.record((0, 0, 0, norm))) for norm in norms]

    assert rows([2.6, 3.3, 4.1, 1, 1, 1]) == [True, True, False, True, True, True]
    assert all(rows([4, 4.1, 3.9] * 50))
    assert all(rows([1] * 20 + [7, 0.1, 300] + [1] * 20))


def test_only_frame_goes_by_the_child_frame_where_there_is_one():
    rig = Rig(only_frame="/base")
    assert rig.record(rpy(), frame_id=b"base", child_frame_id=b"bass") is None
    assert "'bass'" in str(rig.stream.explain_no_output())
    assert rig.record(rpy(), frame_id=b"odom", child_frame_id=b"base")
    assert rig.record(rpy(), frame_id=b"/base")
    assert (rig.stream.explain_no_output(), rig.values["received"]) == (None, 2)


@pytest.mark.parametrize(("frames", "yaw"), [("enu_flu", 30), ("enu_rdf", 30), ("nwu_frd", 120)])
def test_a_mount_from_tf_replaces_the_body_half_of_the_input_frames(frames, yaw):
    rig = Rig(mount_from_tf="base", input_frames=frames)
    assert rig.record(rpy(180, 0, 30), frame_id=b"/imu") is None
    assert rig.record(rpy(180, 0, 30), frame_id=b"/imu") is None
    assert "'imu'" in rig.why_skipped
    rig.send_tf("base", "plate", rpy(100))
    rig.send_tf("plate", "imu", rpy(80))
    assert rig.stream.catch_up()[0].angles == near(0, 0, yaw), "the last one has waited for it"
    assert rig.record(rpy(180, 0, 30), frame_id=b"/imu").angles == near(0, 0, yaw)


def test_a_mount_that_moves_is_followed_and_a_zero_on_top_can_be_kept():
    rig = Rig(mount_from_tf="base")
    rig.send_tf("base", "imu", rpy(yaw=10), 1)
    assert rig.record(rpy(0, 0, 30), 1.1, frame_id=b"imu") is None
    for stamp_s in (1.3, 1.4, 1.5):
        rig.send_tf("base", "imu", rpy(yaw=25), stamp_s)
    assert [each.angles for each in rig.stream.catch_up()] == [near(0, 0, 15)]
    assert not any("mount" in name for name in rig.zero("heading"))
    rig.record(rpy(4, 5, 30), 1.4, frame_id=b"imu")
    values = rig.zero("level")
    later = rpy(20, 30, 40)
    assert Rig(**values).record(later).angles == near(
        *rig.record(later, 1.5, frame_id=b"imu").angles
    )


@pytest.mark.parametrize("other", [{"mount_rpy_deg": [1, 0, 0]}, {"input_frames": "unity"}])
def test_what_contradicts_a_mount_from_tf_is_refused(other):
    with pytest.raises(ValueError, match=next(iter(other))):
        Rig(mount_from_tf="base", **other)


@pytest.mark.parametrize("off_s", [60, -2, -90])
@pytest.mark.parametrize("side", ["topic", "reference"])
@pytest.mark.parametrize("every", [10, 50])
def test_one_wild_stamp_on_either_side_of_a_pair_loses_no_turn(every, side, off_s):
    rig, records = Rig(reference={}), []
    for n in range(801):
        stamps = dict.fromkeys(["topic", "reference"], 100 + n / 100)
        stamps[side] += off_s * (n == 400)
        records += rig.send(rpy(0, 0, 20 * n), stamps["topic"])
        if n % every == 0:
            records += rig.send_reference(rpy(), stamps["reference"])
    assert records[-1].angles == near(0, 0, 16_000)
    assert len(records) >= 800


def test_the_offset_of_a_reference_is_that_from_the_newest_sample():
    rig = Rig(reference={})
    for n in range(300):
        rig.send_reference(rpy(), 88 + n / 10)
        rig.send(rpy(), 100 + n / 10)
    assert "12.0 s behind" in rig.why_skipped


def test_a_leading_slash_makes_no_other_frame():
    rig = Rig()
    yaws = [rig.feed(None, yaw, frame_id=frame) for yaw, frame in [(170, b"imu"), (190, b"/imu")]]
    assert (yaws, rig.said) == (pytest.approx([170, 190]), [])


def test_the_zero_setting_is_carried_out_again_under_a_new_root():
    rig = Rig(zero="heading")
    yaws = [rig.feed(None, 10)]
    rig.stream.change_root(of_reference=False)
    yaws += [rig.feed(None, 70), rig.feed(None, 75)]
    assert yaws == pytest.approx([0, 0, 5], abs=1e-9)


@pytest.mark.parametrize("extras", [{}, {"is_imu": True}])
def test_a_mount_is_never_looked_up_through_the_bodys_own_motion(extras):
    rig = Rig(mount_from_tf="base")
    rig.send_tf("odom", "base", rpy(yaw=30), 1e-9)
    assert rig.record(rpy(yaw=30), frame_id=b"odom", **extras) is None
    assert "world" in str(rig.stream.explain_no_output())


@pytest.mark.parametrize("extras", [{"is_imu": True}, {"child_frame_id": b"base"}])
def test_a_body_on_a_gimbal_may_move_in_the_sensors_frame(extras):
    rig = Rig(mount_from_tf="camera")
    for stamp_s in (1e-9, 2e-9):
        rig.send_tf("base", "camera", rpy(yaw=30), stamp_s)
    assert rig.record(rpy(yaw=10), frame_id=b"base", **extras).angles == near(0, 0, 40)


def test_samples_wait_only_so_long_for_a_moving_mount_that_has_stopped():
    rig = Rig(mount_from_tf="base")
    for n in (1, 2):
        rig.send_tf("base", "imu", rpy(yaw=n), n)
    assert not any(rig.record(rpy(), 2.05 + n / 10, frame_id=b"imu") for n in range(30))
    assert 15 < rig.values["skipped"] < 25
    assert rig.stream.catch_up(has_ended=True) == []
    assert rig.skipped == {"no mount": 30}
