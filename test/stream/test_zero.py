import numpy as np
import pytest

from rot_bridge import EulerTracker
from test.support.data import rpy
from test.support.oracle import Rotation, from_euler, random_rotations
from test.support.stream import Rig, settings_in

MODES = ["heading", "level", "both", "pose", "joint"]


def near(*angles, by=1e-6):
    return pytest.approx(angles, abs=by)


@pytest.mark.parametrize(
    ("mode", "at_zero", "later"),
    [
        ("none", (4, -3, 100), (4, 17, 130)),
        ("heading", (4, -3, 0), (4, 17, 30)),
        ("level", (0, 0, 100), (0, 20, 130)),
        ("both", (0, 0, 0), (0, 20, 30)),
        ("pose", (0, 0, 0), (1.886, 21.583, 29.196)),
    ],
)
def test_the_modes(mode, at_zero, later):
    tracker, rig = EulerTracker(degrees=True, zero=mode), Rig(zero=mode)
    for update in (tracker.update, lambda q: rig.record(q).angles):
        assert update(rpy(4, -3, 100)) == near(*at_zero)
        tracker.reset()
        assert update(rpy(4, 17, 130)) == near(*later, by=1e-3)


@pytest.mark.parametrize("mount", [(180, 0, 0), (0, -90, 0), (0, 90, 0), (2, -88, 1), (90, 0, 0)])
def test_a_sensor_that_is_upside_down_or_points_straight_up(mount):
    noise = Rotation.from_rotvec(np.random.default_rng(0).normal(0, 1e-3, (20, 3)))
    for index in range(20):
        tracker = EulerTracker(degrees=True, zero="both")
        for body in [(0, 0, 0), (0, 0, 40), (0, 25, 40), (15, 25, 40)]:
            reading = from_euler("sxyz", np.add(body, (0, 0, 70)), True) * from_euler(
                "sxyz", mount, True
            )
            assert tracker.update((reading * noise[index]).as_quat()) == near(*body, by=2)


def test_heading_reads_0_on_the_pole_too():
    for index, wobble in enumerate(np.random.default_rng(1).normal(0, 1e-3, (20, 3))):
        pitch = 90 if index % 2 else -90
        reading = Rotation.from_quat(rpy(0, pitch, 70)) * Rotation.from_rotvec(wobble)
        angles = EulerTracker(degrees=True, zero="heading").update(reading.as_quat())
        assert angles == near(0, pitch, 0, by=0.3)


@pytest.mark.parametrize(
    ("frames", "vertical"), [("ned_frd", 2), ("optical", 1), ("unity", 1), ("enu_rdf", 2)]
)
def test_a_turn_about_the_vertical_stays_one_in_any_output_axes(frames, vertical):
    rig = Rig(output_frames=frames, zero="both")
    assert rig.record(rpy(4, -3, 100)).angles == near(0, 0, 0)
    turned = np.abs(rig.record(rpy(4, -3, 130)).angles)
    assert turned == pytest.approx(30 * np.eye(3)[vertical], abs=1e-6)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("frames", ["enu_flu", "unity", "ned_frd"])
def test_the_values_that_it_gives_make_it_permanent(mode, frames):
    settings = {"input_frames": "optical", "output_frames": frames, "invert": True}
    settings |= {"mount_rpy_deg": [1, 2, 3], "world_rpy_deg": [4, 5, 6], "declination_deg": 7}
    first, second, *later = random_rotations(8).as_quat()
    rig = Rig(**settings)
    for reading, each in ((first, "level"), (second, mode)):
        rig.record(reading)
        advised = rig.zero(each)
    restarted = Rig(**settings | advised)
    for reading in later:
        assert restarted.record(reading).angles == near(*rig.record(reading).angles, by=1e-4)


def test_zeroing_adds_up_and_none_clears():
    rig = Rig()
    with pytest.raises(ValueError, match="sample"):
        rig.zero("both")
    for mode, angles in [("level", (0, 0, 100)), ("heading", (0, 0, 0)), ("none", (4, -3, 100))]:
        rig.record(rpy(4, -3, 100))
        rig.zero(mode)
        assert rig.record(rpy(4, -3, 100)).angles == near(*angles)


def test_it_waits_restarts_the_turn_count_and_survives_all_but_new_frames():
    rig = Rig(zero="heading", zero_after_s=2)
    yaws = [rig.feed(10 + n / 2, 170 + 20 * n) for n in range(6)]
    assert yaws == pytest.approx([170, 190, 210, 230, 0, 20], abs=1e-9)
    rig.stream.reset()
    assert rig.feed(1, 280) == pytest.approx(30)
    rig.configure(sequence="syxz", zero="heading", zero_after_s=3, max_rate_hz=99)
    assert rig.feed(1.1, 280) == pytest.approx(30)
    rig.configure(declination_deg=10)
    assert rig.feed(1.2, 280) == pytest.approx(-90)


@pytest.mark.parametrize("stamp", [lambda n: 10 + n / 100 + 60 * (n == 20), lambda n: 10])
def test_the_wait_outlasts_a_wild_stamp_and_ends_though_the_stamps_stand_still(stamp):
    rig = Rig(zero="heading", zero_after_s=3)
    yaws = [rig.feed(stamp(n), min(n, 100)) for n in range(400)]
    assert (yaws[150], yaws[-1]) == near(100, 0)


def test_clearing_before_the_first_sample_cancels_the_setting():
    rig = Rig(zero="heading")
    rig.zero("none")
    assert rig.feed(1, 40) == pytest.approx(40)


def test_a_shorter_wait_applies_while_the_zero_is_pending():
    rig = Rig(zero="heading", zero_after_s=100)
    assert [rig.feed(10 + n, 40) for n in range(3)] == pytest.approx([40] * 3)
    rig.configure(zero="heading", zero_after_s=1)
    assert rig.feed(13, 40) == pytest.approx(0, abs=1e-9)


def test_a_header_that_alternates_is_zeroed_once():
    rig, frames = Rig(zero="both"), [b"odom", b"map"] * 2
    yaws = [
        rig.feed(None, 10 * n, frame_id=f, child_frame_id=b"base") for n, f in enumerate(frames)
    ]
    assert yaws == near(0, 10, 20, 30)


def test_a_joint_reads_about_the_references_axes_and_stays_put_when_both_turn():
    thigh, calf = (from_euler("sxyz", each, True) for each in [(5, 20, 40), (-5, 50, 60)])
    turn, bend = from_euler("sxyz", (30, -10, 100), True), from_euler("sxyz", (0, 30, 0), True)
    poses = [(thigh, calf), (turn * thigh, turn * calf)]
    poses.append((turn * thigh, turn * thigh * bend * thigh.inv() * calf))

    def angles(rig):
        for n, (reference, body) in enumerate(poses, 1):
            rig.send_reference(reference.as_quat(), n / 10)
            yield rig.send(body.as_quat(), n / 10)[0].angles

    expected = [near(0, 0, 0, by=1e-4), near(0, 0, 0, by=1e-4), near(0, 30, 0, by=1e-4)]
    rig = Rig(reference={}, zero="joint")
    assert list(angles(rig)) == expected
    values = settings_in(rig.informed[0])
    assert list(values) == ["world_rpy_deg", "mount_rpy_deg", "zero"]
    assert list(angles(Rig(reference={}, **values))) == expected
