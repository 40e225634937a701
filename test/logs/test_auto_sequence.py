"""``--sequence auto`` is led by swings, and not by the body's real motion."""

import numpy as np
import pytest

from test.support.command import log
from test.support.motion import track
from test.support.oracle import Rotation, from_euler, largest_step_deg
from test.support.poses import NEAR_LOCK


@pytest.fixture
def chosen_for(tmp_path):
    def chosen_for(rotations):
        np.savetxt(tmp_path / "a.csv", rotations.as_quat(), delimiter=",", header="x,y,z,w")
        return log(tmp_path / "a.csv", "--sequence", "auto").out.removeprefix("row,")[:4]

    return chosen_for


@pytest.mark.parametrize("name", NEAR_LOCK)
def test_on_real_motion_it_is_no_worse_than_rpy(chosen_for, name):
    rotations = NEAR_LOCK[name]()
    step = largest_step_deg(track(rotations, chosen_for(rotations)), rotations)
    assert step <= largest_step_deg(track(rotations), rotations)


def test_jumps_have_no_say(chosen_for):
    rng = np.random.default_rng(0)
    turning = from_euler("sxyz", np.outer(np.arange(720), [0, 1, 0]) + np.array([0, 0, 2]), True)
    turning = (turning * Rotation.from_rotvec(rng.normal(0, 0.01, (720, 3)))).as_quat()
    for _ in range(10):
        glitches = rng.normal(size=(300, 4))
        with_glitches = Rotation.from_quat(np.vstack([turning, glitches]))
        rotations = Rotation.from_quat(turning)
        assert largest_step_deg(track(rotations, chosen_for(with_glitches)), rotations) < 5
