"""The cures are offered when they are needed, and only then."""

import re

import numpy as np
import pytest

from rot_bridge import compose, convert
from test.support.command import log
from test.support.data import recording, rpy
from test.support.motion import nose_up_and_back
from test.support.oracle import SEQUENCES
from test.support.stream import Rig, settings_in

TAIT_BRYAN = [each for each in SEQUENCES if each[1] != each[3]]


def diagnoses(quaternions, seconds, **settings):
    """The level and the advice at each of these times after the motion, in the last pose."""
    rig, found = Rig(**settings), []
    for q in quaternions:
        record = rig.record(q)
    for time in seconds:
        rig.record(quaternions[-1])
        found.append(rig.diagnose(time))
    return record, found


@pytest.mark.parametrize("sequence", TAIT_BRYAN)
def test_a_flipped_reading_at_level_is_reported_for_as_long_as_it_lasts(sequence):
    flips = 0
    for seed in range(12):
        path = nose_up_and_back(seed, sequence).as_quat().tolist()
        record, (_, (level, advice)) = diagnoses(path, [1, 60], sequence=sequence)
        flipped = abs(record.angles[1]) > 90
        flips += flipped
        assert level == ("WARN" if flipped else "OK")
        if flipped:
            assert (advice.cures, "~/reset" in str(advice)) == ([{"unflip_after_s": 1}], True)
    assert flips


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_swing_is_reported_for_a_while_and_smooth_cures_it(sequence):
    path = nose_up_and_back(3, sequence, peak=130).as_quat().tolist()
    _, ((soon, advice), (later, _)) = diagnoses(
        path, [1, 60], sequence=sequence, continuity="unwrapped"
    )
    assert (soon, later, advice.cures[0]) == ("WARN", "OK", {"continuity": "smooth"})
    assert "sequence" in str(advice)
    assert not re.search("~/reset|unflip", str(advice))
    assert diagnoses(path, [1], sequence=sequence, continuity="smooth")[1][0][0] == "OK"


@pytest.mark.parametrize(
    "path",
    [
        [rpy(0, pitch, 0) for pitch in range(721)],
        [rpy(roll, 75, 0) for roll in range(720)],
        [rpy(0, 75, yaw) for yaw in range(720)],
    ],
)
def test_loops_and_spins_are_no_swing(path):
    assert diagnoses(path, [1])[1][0][0] == "OK"


def test_reset_ends_the_flipped_reading_at_once():
    rig = Rig()
    for angles in [(0, pitch) for pitch in range(180)] + [(roll, 180) for roll in range(181)]:
        rig.record(rpy(*angles))
    assert "~/reset" in str(rig.diagnose(1)[1])
    rig.stream.reset()
    assert rig.record(rpy(*angles)).angles[:2] == pytest.approx((0, 0), abs=1e-9)
    assert rig.diagnose(60)[0] == "OK"


def test_the_advice_suits_the_poses_away_from_lock_too():
    poses = [rpy(), rpy(0, -90, 0)]
    _, ((level, advice),) = diagnoses([poses[0]] * 100 + [poses[1]] * 100, [1])
    advised = settings_in(advice)["sequence"]
    assert (level, advised[1] != advised[3]) == ("WARN", True)
    assert np.abs(convert(poses, "quaternion", advised, degrees=True)[:, 1]).max() < 60


def test_the_summary_of_a_log_names_the_cures_as_flags(tmp_path):
    path = tmp_path / "hand.csv"
    np.savetxt(path, nose_up_and_back(3, peak=130).as_quat(), delimiter=",", header="x,y,z,w")
    summary = log(path).err
    assert re.search(r"--continuity smooth.*--sequence \w+", summary)
    assert "~/reset" not in summary
    assert "swung" not in log(path, "--continuity", "smooth").err


@pytest.mark.parametrize(("miss", "smooth_cures"), [(1, True), (3, True), (7, False), (12, False)])
def test_smooth_is_named_only_for_a_swing_that_it_cures(miss, smooth_cures):
    path = [compose(rpy(pitch=pitch), rpy(yaw=miss)) for pitch in np.arange(0, 150, 0.5)]
    ((_, default),), ((_, smooth),) = (
        diagnoses(path, [1], continuity=c)[1] for c in ("continuous", "smooth")
    )
    assert default.kind == "swung"
    assert ({"continuity": "smooth"} in default.cures) == smooth_cures
    assert (smooth.kind != "swung") == smooth_cures


def test_smooth_is_named_for_a_real_pass_that_swings_first_and_comes_close_later():
    flags = "--field-order", "wxyz", "--invert"
    assert "--continuity smooth" in log(recording("ximu_quaternion.csv"), *flags).err
