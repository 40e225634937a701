"""``unflip_after_s``: level again after a tumble."""

import re

import numpy as np
import pytest

from test.support.data import rpy
from test.support.motion import HALF_LOOP_AND_HALF_ROLL, tumble, with_noise
from test.support.oracle import SEQUENCES, Rotation, between, from_euler
from test.support.stream import Rig


def put_down(rotations, samples=150):
    """The rig's samples are 10 ms apart."""
    quaternions = rotations.as_quat()
    return with_noise(Rotation.from_quat([*quaternions, *[quaternions[-1]] * samples]))


def angles_of(quaternions, **settings):
    rig = Rig(**settings)
    return np.array([rig.record(q).angles for q in quaternions])


@pytest.mark.parametrize("continuity", ["continuous", "smooth"])
def test_every_tumble_that_ends_level_reads_its_principal_roll_and_pitch(continuity):
    flipped = 0
    for seed in range(40):
        rotations = put_down(tumble(seed, 300))
        path = rotations.as_quat().tolist()
        left = angles_of(path, continuity=continuity)
        cured = angles_of(path, continuity=continuity, unflip_after_s=1)
        flipped += np.cos(np.radians(left[-1, 1])) < 0
        assert cured[-1, :2] == pytest.approx(rotations[-1].as_euler("xyz", True)[:2])
        assert between(from_euler("sxyz", cured[-1], True), rotations[-1]) < 1e-12
        assert abs(cured[-1, 2] - left[-1, 2]) < 180.001
        assert np.array_equal(cured[:370], left[:370])
    assert flipped >= 5


@pytest.mark.parametrize(("frames", "vertical"), [("enu_flu", "z"), ("optical", "y")])
@pytest.mark.parametrize("sequence", [each for each in SEQUENCES if each[1] != each[3]])
def test_in_any_sequence_the_angle_about_the_vertical_keeps_its_turns(sequence, frames, vertical):
    turning = np.array([axis == vertical for axis in sequence[1:]])
    path = np.linspace([0, 0, 0], [0, 180, 0], 60)
    path = np.vstack([path, np.linspace(path[-1], 180 + 740 * turning, 200)])
    rotations = put_down(from_euler(sequence, path, True))
    settings = {"sequence": sequence, "input_frames": frames, "output_frames": frames}
    last = angles_of(rotations.as_quat().tolist(), unflip_after_s=1, **settings)[-1]
    assert last[~turning] == pytest.approx([0, 0], abs=0.5)
    assert last[turning] == pytest.approx(920, abs=180.5)
    assert between(from_euler(sequence, last, True), rotations[-1]) < 1e-12


@pytest.mark.parametrize("step", [0.05, 1, 30])
def test_a_loop_that_keeps_moving_gains_no_step(step):
    pitches = np.arange(0, 740, step)
    angles = angles_of([rpy(pitch=pitch) for pitch in pitches], unflip_after_s=1)
    assert angles[:, 1] == pytest.approx(pitches)


@pytest.mark.parametrize("leap_s", [1000, -50])
def test_a_wild_stamp_is_no_rest(leap_s):
    rig = Rig(unflip_after_s=1)
    for n in range(800):
        record = rig.record(rpy(pitch=n / 2), 100 + n / 100 + leap_s * (n == 721))
    assert record.angles[1] == pytest.approx(399.5)


@pytest.mark.parametrize("pose", [(0, 180), (270, 0), (360, 85)])
def test_a_body_that_rests_but_is_not_upright_is_left_alone(pose):
    path = [*np.linspace((0, 0), pose, 100), *[pose] * 200]
    angles = angles_of([rpy(*each) for each in path], unflip_after_s=1)
    assert angles[-1, :2] == pytest.approx(pose, abs=1e-6)


@pytest.mark.parametrize("rate_hz", [1, 100])
def test_the_step_comes_on_time_and_is_told_and_counted_once(rate_hz):
    rig = Rig(unflip_after_s=2)
    path = HALF_LOOP_AND_HALF_ROLL[::10] + HALF_LOOP_AND_HALF_ROLL[-1:] * 500
    rolls = [rig.record(q, 1 + n / rate_hz).angles[0] for n, q in enumerate(path)][36:]
    assert rolls == pytest.approx([180] * 2 * rate_hz + [0] * (501 - 2 * rate_hz), abs=1e-9)
    (line,) = rig.informed
    assert re.search(r"\(180, 180, 0\).*\(0, 0, ", str(line))
    assert rig.values["unflips"] == 1


def test_the_warning_says_that_the_cure_is_under_way_and_then_ends():
    rig = Rig(unflip_after_s=1)
    for q in HALF_LOOP_AND_HALF_ROLL:
        rig.record(q)
    level, advice = rig.diagnose(1)
    assert (level, advice.cures, "1 s" in str(advice)) == ("WARN", [], True)
    for _ in range(110):
        rig.record(q)
    assert rig.diagnose(2)[0] == "OK"


def test_the_tremor_of_a_hand_does_not_put_it_off():
    trembling = [rpy(180 + np.sin(n / 2), 180 + np.cos(n / 3)) for n in range(150)]
    angles = angles_of(HALF_LOOP_AND_HALF_ROLL + trembling, unflip_after_s=1)
    assert angles[-1, :2] == pytest.approx([0, 0], abs=1.1)
