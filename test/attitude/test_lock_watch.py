"""The cures are offered when they are needed, and only then."""

import re

import numpy as np
import pytest

from rot_bridge import convert
from rot_bridge.rotation.quaternion import product
from rot_bridge.stream.health import Health, Level
from test.support.command import log
from test.support.data import recording, rpy
from test.support.motion import nose_up_and_back
from test.support.oracle import SEQUENCES
from test.support.stream import Rig

TAIT_BRYAN = [each for each in SEQUENCES if each[1] != each[3]]


def diagnoses(quaternions, seconds, **settings):
    """The diagnosis at each of these times after the motion, while the last pose is held."""
    rig = Rig(**settings)
    health = Health(rig.stream.status(), 0, "~/reset")
    for q in quaternions:
        record = rig.record(q)
    found = []
    for time in seconds:
        rig.record(quaternions[-1])
        found.append(health.check(rig.stream.status(), time, None))
    return record, found


@pytest.mark.parametrize("sequence", TAIT_BRYAN)
def test_a_flipped_reading_at_level_is_reported_for_as_long_as_it_lasts(sequence):
    flips = 0
    for seed in range(12):
        path = nose_up_and_back(seed, sequence).as_quat().tolist()
        record, (_, later) = diagnoses(path, [1, 60], sequence=sequence)
        flipped = abs(record.angles[1]) > 90
        flips += flipped
        assert later.level == (Level.WARN if flipped else Level.OK)
        if flipped:
            assert re.search(r"180, 180.*unflip_after_s:=1.*~/reset", str(later.advice))
            assert "smooth" not in str(later.advice)
    assert flips


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_swing_is_reported_for_a_while_and_smooth_cures_it(sequence):
    path = nose_up_and_back(3, sequence, peak=130).as_quat().tolist()
    _, (soon, later) = diagnoses(path, [1, 60], sequence=sequence, continuity="unwrapped")
    assert re.search(r"swung.*continuity:=smooth.*sequence", str(soon.advice))
    assert not re.search("~/reset|unflip", str(soon.advice))
    assert later.level == Level.OK
    assert diagnoses(path, [1], sequence=sequence, continuity="smooth")[1][0].level == Level.OK


@pytest.mark.parametrize(
    "path",
    [
        [rpy(0, pitch, 0) for pitch in range(721)],
        [rpy(roll, 75, 0) for roll in range(720)],
        [rpy(0, 75, yaw) for yaw in range(720)],
    ],
)
def test_loops_and_spins_are_no_swing(path):
    assert str(diagnoses(path, [1])[1][0].advice) == "receiving"


def test_reset_ends_the_flipped_reading_at_once():
    rig = Rig()
    for angles in [(0, pitch) for pitch in range(180)] + [(roll, 180) for roll in range(181)]:
        rig.record(rpy(*angles))
    assert rig.stream.status().lock.flipped
    rig.stream.reset()
    assert not rig.stream.status().lock.flipped


def test_the_advice_suits_the_poses_away_from_lock_too():
    poses = [rpy(), rpy(0, -90, 0)]
    _, (diagnosis,) = diagnoses([poses[0]] * 100 + [poses[1]] * 100, [1])
    advised = re.search(r"near gimbal lock.*sequence:=(\w+) would stay", str(diagnosis.advice))[1]
    assert advised[1] != advised[3]
    assert np.abs(convert(poses, "quaternion", advised, degrees=True)[:, 1]).max() < 60


def test_the_summary_of_a_log_names_the_cures_as_flags(tmp_path):
    path = tmp_path / "hand.csv"
    np.savetxt(path, nose_up_and_back(3, peak=130).as_quat(), delimiter=",", header="x,y,z,w")
    summary = log(path).err
    assert re.search(r"swung.*--continuity smooth.*--sequence \w+ would stay", summary)
    assert "~/reset" not in summary
    assert "swung" not in log(path, "--continuity", "smooth").err


@pytest.mark.parametrize(("miss", "smooth_cures"), [(1, True), (3, True), (7, False), (12, False)])
def test_smooth_is_named_only_for_a_swing_that_it_cures(miss, smooth_cures):
    path = [product(rpy(pitch=pitch), rpy(yaw=miss)) for pitch in np.arange(0, 150, 0.5)]
    (default,), (smooth,) = (
        diagnoses(path, [1], continuity=c)[1] for c in ("continuous", "smooth")
    )
    assert "swung" in str(default.advice)
    assert ("continuity:=smooth" in str(default.advice)) == smooth_cures
    assert ("swung" not in str(smooth.advice)) == smooth_cures


def test_smooth_is_named_for_a_real_pass_that_swings_first_and_comes_close_later():
    flags = "--field-order", "wxyz", "--invert"
    assert "--continuity smooth" in log(recording("ximu_quaternion.csv"), *flags).err
