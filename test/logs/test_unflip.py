"""``log --unflip-after-s``, and the advice that leads to it."""

import re

import numpy as np
import pytest

from test.support.command import log
from test.support.motion import HALF_LOOP_AND_HALF_ROLL

TUMBLE = HALF_LOOP_AND_HALF_ROLL[::10] + HALF_LOOP_AND_HALF_ROLL[-1:] * 20


@pytest.fixture
def tumbled(tmp_path):
    path = tmp_path / "tumble.csv"
    rows = [(n / 10, *q) for n, q in enumerate(TUMBLE)]
    np.savetxt(path, rows, delimiter=",", header="time_s,qx,qy,qz,qw")
    return path


def test_the_cure_that_the_summary_names_works(tumbled):
    run = log(tumbled, "--degrees")
    assert run.angles[-1, :2] == pytest.approx([180, 180])
    assert not re.search("~/reset|smooth|time column", run.err)
    cured = log(tumbled, "--degrees", *re.search(r"180, 180.*: (--\S+) (\S+)", run.err).groups())
    assert cured.angles[-1, :2] == pytest.approx([0, 0], abs=1e-6)
    assert re.search(r"unflipped.*0 jumps, 1 unflips", cured.err, re.S)
    assert "--unflip-after-s" not in cured.err


def test_the_summary_says_if_the_rest_was_too_short(tumbled):
    assert re.search("180, 180.* 5 s", log(tumbled, "--unflip-after-s", 5).err)


def test_the_advice_says_when_a_table_lacks_the_time_for_it(tmp_path):
    np.savetxt(tmp_path / "rows.csv", TUMBLE, delimiter=",", header="qx,qy,qz,qw")
    assert re.search("--unflip-after-s.*time column", log(tmp_path / "rows.csv").err)


def test_the_plot_marks_the_step_even_if_its_sample_is_thinned_out(tumbled, figures):
    plot = tumbled.with_suffix(".svg")
    assert not log(tumbled, "--unflip-after-s", 1.1, "--max-rate-hz", 2, "--plot", plot).status
    lines = {line.get_label(): line.get_xydata() for line in figures[-1].axes[0].lines}
    assert lines["turn count restarted"] == pytest.approx(np.array([[5, 0]]), abs=1e-6)


@pytest.mark.parametrize("flags", [("--continuity", "principal"), ("--sequence", "313")])
def test_it_is_said_to_have_no_effect_where_it_has_none(tumbled, flags):
    run = log(tumbled, "--unflip-after-s", 1, *flags)
    assert "--unflip-after-s 1.0" in run.err
    assert run.angles == pytest.approx(log(tumbled, *flags).angles, abs=1e-9)
