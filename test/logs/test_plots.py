"""What the figure draws."""

import re

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES
from test.logs.test_bag_messages import STAMPED, cdr, raw_bag
from test.logs.test_streams import sensors
from test.support.command import log
from test.support.data import rpy

matplotlib = pytest.importorskip("matplotlib")


@pytest.fixture
def draw(tmp_path, figures):
    """Run the command, and return the panels."""

    def run(*arguments):
        result = log(*arguments, "--plot", tmp_path / "plot.svg")
        assert result.status == 0, result.err
        return figures[-1].axes

    return run


def table(folder, times, yaws):
    rows = [(time, *rpy(10, 20, yaw)) for time, yaw in zip(times, yaws, strict=True)]
    np.savetxt(folder / "yaw.csv", rows, "%.5f", ",", header="time_s,qx,qy,qz,qw")
    return folder / "yaw.csv"


def lines(panel):
    return {line.get_label(): line.get_xydata() for line in panel.lines}


def ticks(panel):
    bottom, top = panel.get_ylim()
    return [tick for tick in panel.get_yticks() if bottom <= tick <= top]


@pytest.mark.parametrize(("turn", "step"), [(100, 45), (360, 90), (1000, 180), (20_000, 3600)])
def test_ticks_lie_on_simple_parts_of_a_turn(tmp_path, draw, turn, step):
    path = table(tmp_path, np.arange(2000) / 100, np.linspace(0, turn, 2000))
    expected = np.arange(0, turn * 1.05, step)
    assert ticks(draw(path, "--degrees")[2]) == pytest.approx(expected)
    assert ticks(draw(path)[2]) == pytest.approx(np.radians(expected))


def test_radians_are_labelled_in_terms_of_pi(tmp_path, draw):
    panel = draw(table(tmp_path, np.arange(99) / 100, np.linspace(-90, 180, 99)))[2]
    labels = panel.yaxis.get_major_formatter().format_ticks(ticks(panel))
    minus = "\N{MINUS SIGN}"
    assert labels == [f"{minus}π/2", f"{minus}π/4", "0", "π/4", "π/2", "3π/4", "π"]


@pytest.mark.parametrize(("flags", "degree"), [(["--degrees"], 1), ([], np.radians(1))])
def test_rounding_noise_is_not_magnified(tmp_path, draw, flags, degree):
    roll, _, yaw = draw(table(tmp_path, np.arange(99) / 100, np.linspace(0, 5, 99)), *flags)
    assert np.divide(roll.get_ylim(), degree) == pytest.approx([9.45, 10.55], abs=0.01)
    assert len(ticks(yaw)) > 2


def test_a_rewind_is_marked_and_a_wild_stamp_is_not(tmp_path, draw):
    times = np.tile(np.arange(100) / 10, 2)
    times[[30, 60]] += [500, -500]
    drawn = lines(draw(table(tmp_path, times, 2.0 * np.arange(200)), "--degrees")[2])
    assert drawn["turn count restarted"] == pytest.approx(np.array([[0, -160]]), abs=0.01)


def test_zeroing_is_marked_unless_it_comes_first(tmp_path, draw):
    path = table(tmp_path, np.arange(100) / 10, 50 + np.arange(100))
    drawn = lines(draw(path, "--degrees", "--zero", "heading", "--zero-after-s", 2)[2])
    assert drawn["turn count restarted"] == pytest.approx(np.array([[2, 0]]), abs=0.01)
    assert np.nanmax(np.abs(np.diff(drawn["continuous"][:, 1]))) < 2
    assert list(lines(draw(path, "--zero", "heading")[2])) == ["continuous"]


def test_streams_share_the_panels_and_differ_in_colour(tmp_path, draw):
    path = sensors(tmp_path, thigh=[(1, 2, 3)] * 5, calf=[(4, 5, 6)] * 5)
    panels = draw(path, "--sensor", "thigh", "--sensor", "calf", "--degrees")
    drawn = [[lines(panel)[name][0, 1] for panel in panels] for name in ("thigh", "calf")]
    assert np.ravel(drawn) == pytest.approx([1, 2, 3, 4, 5, 6])
    assert len({line.get_color() for line in panels[0].lines}) == 2


def test_frames_that_share_a_topic_get_a_curve_each_under_their_plain_names(tmp_path, draw):
    yaws = {"_left": 10, r"$\frac$": 80}
    messages = [
        cdr(1 + second, rpy(yaw=yaw), name.encode() + b"\0")
        for second in range(5)
        for name, yaw in yaws.items()
    ]
    path, flags = raw_bag(tmp_path, STAMPED, messages), []
    assert log(path).status == 1
    for name in yaws:
        flags += ["--topic", name, "--override", f"{name}.source=/raw"]
        flags += ["--override", f"{name}.only_frame={name}"]
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        panel = draw(path, "--degrees", *flags)[2]
    drawn = np.array([line.get_ydata() for line in panel.lines])
    assert drawn == pytest.approx(np.array([[10] * 5, [80] * 5]))
    assert all(name in (tmp_path / "plot.svg").read_text() for name in yaws)


def test_the_time_axis_carries_the_recordings_remark(draw):
    label = draw(SAMPLES / "frozen_stamp.bag")[2].get_xlabel()
    assert re.search("1700000100.000;.*bag", label)


def test_a_curve_with_no_time_at_all(tmp_path, draw):
    path = tmp_path / "untimed.csv"
    path.write_text("time_s,x,y,z,w\n1,0,0,0,0\n2,0,0,0,0\n,0,0,1,1\n")
    assert lines(draw(path, "--degrees")[2])["continuous"][:, 1] == pytest.approx([90])


@pytest.mark.parametrize("repeats", [4, 9])
def test_a_long_title_stays_within_the_figure(tmp_path, draw, repeats):
    name = f"first_{'Field_Test_2024_03_05_Run_' * repeats}last.csv"
    figure = draw(table(tmp_path, [0, 1], [0, 10]).rename(tmp_path / name))[0].figure
    (title,) = figure.texts
    box = title.get_window_extent()
    assert 0 < box.x0 < box.x1 < figure.bbox.x1
    text = title.get_text().replace("\n", "")
    assert text.startswith("first_")
    assert text.endswith("last.csv (sxyz)")
