"""TF frames and references, from the command line."""

import re

import numpy as np
import pytest

from rot_bridge import convert
from test.logs.test_bags import YAWS, each_format, write_bag
from test.support import bags
from test.support.command import log
from test.support.data import bag_tf, recording, rpy
from test.support.oracle import Rotation, between, from_euler
from test.support.tf import ask_tf2


@each_format
def test_a_frame_through_the_tree(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/tf"])
    run = log(path, "--tf-frame", "/base_link", "--degrees")
    assert run.angles[:, 2] == pytest.approx(YAWS)
    assert re.search(r"base_link .*\bmap", run.err)
    upside_down = log(path, "--tf-frame", "base_link", "--reference-frame", "wheel", "--degrees")
    assert upside_down.angles[:, 2] == pytest.approx(-YAWS)
    assert "'base_link'" in log(path, "--tf-frame", "base").refusal
    assert "--tf-frame" in log(path, "--reference-frame", "map").refusal


@each_format
def test_a_mount_from_tf_and_another_topic_as_the_reference(tmp_path, kind):
    path = write_bag(tmp_path, kind, ["/tf", "/imu", "/custom"], frame="chassis")
    mounted = log(path, "--topic", "/imu", "--mount-from-tf", "wheel", "--degrees")
    assert np.abs(mounted.angles) == pytest.approx(np.c_[0 * YAWS + 180, 0 * YAWS, YAWS])
    assert "'wheel'" in log(path, "--topic", "/imu", "--mount-from-tf", "weel").refusal
    pair = log(path, "--topic", "/imu", "--reference", "/custom")
    assert pair.angles == pytest.approx(np.zeros((len(YAWS), 3)))
    assert "0.000 degrees RMS" in pair.err
    assert "'/custom'" in log(path, "--topic", "/imu", "--reference", "/cust").refusal


def test_a_sensor_of_the_same_table_or_another_file_as_the_reference(tmp_path):
    def save(name, header, *columns):
        np.savetxt(tmp_path / name, np.column_stack(columns), "%.12g", ",", header=header)
        return tmp_path / name

    thigh, calf = (
        convert([[0, pitch, 40] for pitch in pitches], "rpy", "quaternion", True)
        for pitches in ([0, 10, 20], [3, 14, 20])
    )
    names = ",".join(f"{side}_q{c}" for side in ("thigh", "calf") for c in "xyzw")
    both = save("both.csv", f"time,{names}", [1, 1.5, 2], thigh, calf)
    other = save("thigh.csv", "time_s,x,y,z,w", [1, 2], thigh[::2])
    for reference in ("thigh", other):
        run = log(both, "--sensor", "calf", "--reference", reference, "--degrees")
        assert (run.times, run.angles[:, 1]) == (["1", "1.5", "2"], pytest.approx([3, 4, 0]))
        assert "2.887 degrees RMS, 4.000 at most (line 3)" in run.err
    assert "input" in log(both, "--reference", other, "-o", other).refusal
    late = save("late.csv", "time_s,x,y,z,w", [51, 52], thigh[::2])
    assert "50.0 s ahead" in log(both, "--sensor", "calf", "--reference", late).refusal


@pytest.mark.parametrize("flags", ["", "--columns 5 6 7 8 --time-column 1"])
def test_a_slam_estimate_against_its_ground_truth(flags):
    truth = ["--reference", recording("tum.txt"), "--zero", "pose"]
    run = log(recording("tum_estimate.txt"), *truth, *flags.split())
    assert len(run.rows) == 2346
    assert "1.327 degrees RMS, 3.066 at most" in run.err


@pytest.mark.parametrize(
    ("frame", "reference"),
    [
        ("oakd_rgb_camera_optical_frame", "map"),
        ("left_wheel", "right_wheel"),
        ("map", "left_wheel"),
    ],
)
def test_nav2_agrees_with_tf2(frame, reference):
    run = log(
        recording("nav2.mcap"),
        *("--tf-frame", frame, "--reference-frame", reference, "--continuity", "principal"),
    )
    assert len(run.rows) > 1800
    questions = [(reference, frame, int(re.sub(r"\D", "", time))) for time in run.times]
    theirs = Rotation.from_quat(ask_tf2(bag_tf("nav2.mcap"), questions))
    assert between(from_euler("sxyz", run.angles), theirs).max() < 1e-9


def test_a_message_at_which_many_samples_were_given_up_is_named_once():
    run = log(recording("nav2.mcap"), "--tf-frame", "base_link")
    places = re.search(r"not covered \(message ([\d, ]+)", run.err)[1].replace(",", " ").split()
    assert len(places) == len(set(places))


@pytest.mark.parametrize("flag", ["--mount-from-tf", "--only-frame"])
def test_what_only_messages_can_mean_leaves_a_frame_alone(tmp_path, flag):
    frame = [write_bag(tmp_path, "mcap", ["/tf"]), "--tf-frame", "base_link"]
    assert log(*frame, flag, "wheel").rows == log(*frame).rows


def test_only_messages_get_the_mount_when_a_frame_is_measured_from_a_topic(tmp_path):
    path = write_bag(tmp_path, "mcap", ["/tf", "/imu"], frame="chassis")
    flags = ["--reference", "/imu", "--mount-from-tf", "wheel"]
    assert "180.000 degrees RMS" in log(path, "--tf-frame", "base_link", *flags).err


def test_a_pair_of_files_outlasts_wild_stamps_and_a_loop(tmp_path):
    def save(name, wild_row, rate):
        times = np.tile(np.arange(1500) / 50, 2)
        times[[wild_row, wild_row + 200]] += [1000, -50]
        yaws = np.outer(np.tile(np.arange(1500), 2), [0, 0, rate])
        rows = np.column_stack([100 + times, convert(yaws, "rpy", "quaternion", True)])
        np.savetxt(tmp_path / name, rows, "%.12g", ",", header="time_s,x,y,z,w")
        return tmp_path / name

    run = log(save("a.csv", 100, 3), "--reference", save("b.csv", 500, 1), "--degrees")
    kept = np.delete(np.tile(2.0 * np.arange(1500), 2), [100, 300])
    assert run.angles[:, 2] == pytest.approx(kept, abs=1e-6)
    assert "2998 samples, 2 skipped" in run.err


def test_a_correction_that_reaches_a_frame_names_the_override_that_spares_it(tmp_path):
    both = [write_bag(tmp_path, "mcap", ["/tf", "/imu"]), "--topic", "/imu", "--degrees"]
    both += ["--tf-frame", "base_link"]
    warning = log(*both, "--mount-rpy-deg", "0,0,10").err
    run = log(*both, *re.search(r"set (--override \S+) instead", warning)[1].split())
    assert {row[1]: float(row[4]) for row in run.rows[:2]} == pytest.approx(
        {"/imu": -10, "base_link": 0}
    )
    assert "warning" not in run.err
    assert "--zero-after-s 2.0" in log(*both, "--zero-after-s", 2).err


def test_the_overrides_that_a_zero_prints_make_it_permanent(tmp_path):
    pair = [write_bag(tmp_path, "mcap", ["/imu", "/custom"]), "--topic", "/imu"]
    pair += ["--reference", "/custom", "--override", "custom.mount_rpy_deg=10,20,30"]
    zeroed = log(*pair, "--zero", "joint")
    flags = re.search("zeroed.* set (.*)", zeroed.err)[1].split()
    assert np.abs([log(*pair, *flags).angles, zeroed.angles]).max() < 1e-6
    assert np.abs(log(*pair).angles).min() > 0.01


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("/imu", "INPUT.SETTING=VALUE"),
        ("/imo.invert=true", "'/imu'"),
        ("/imu.invet=true", "'invert'"),
        ("/imu.invert=maybe", "'maybe'"),
    ],
)
def test_a_bad_override_is_refused(tmp_path, override, cause):
    path = write_bag(tmp_path, "mcap", ["/imu"])
    assert cause in log(path, "--topic", "/imu", "--override", override).refusal


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize(("rows", "off_s"), [([0], 1000), ([250, 251], -1.5)])
def test_bad_stamps_do_not_make_a_pair_of_files_lose_the_rest(tmp_path, side, rows, off_s):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path in paths:
        times = 100 + np.arange(3000) / 50
        times[rows] += off_s * (path == paths[side])
        np.savetxt(path, np.c_[times, [[0, 0, 0, 1]] * 3000], "%.12g", ",", header="time_s,x,y,z,w")
    assert len(log(paths[0], "--reference", paths[1]).rows) >= 2990


@pytest.mark.parametrize(
    ("override", "flag"), [("sequence=ypr", "--sequence ypr"), ("degrees=true", "--degrees")]
)
def test_streams_share_the_sequence_and_the_unit_that_the_header_names(tmp_path, override, flag):
    one = [write_bag(tmp_path, "mcap", ["/imu", "/custom"]), "--topic", "/imu"]
    assert log(*one, "--override", f"/imu.{override}").out == log(*one, *flag.split()).out
    assert (
        flag.split()[0] in log(*one, "--topic", "/custom", "--override", f"/imu.{override}").refusal
    )


@pytest.mark.parametrize("mode", ["heading", "level", "both", "pose"])
def test_the_overrides_that_a_zero_prints_for_both_sides_make_it_permanent(tmp_path, mode):
    poses = {"/a": lambda n: rpy(5 + n, 6 + 2 * n, 100), "/b": lambda n: rpy(3, 4, 20 + n)}
    messages = [
        (1 + n, name, bags.imu(1 + n, at(n))) for n in range(9) for name, at in poses.items()
    ]
    pair = [bags.write(tmp_path / "run", messages), "--topic", "/a", "--reference", "/b"]
    zeroed = log(*pair, "--zero", mode)
    kept = log(*pair, *re.search("zeroed.* set (.*)", zeroed.err)[1].split())
    assert kept.angles == pytest.approx(zeroed.angles, abs=1e-6)
    assert np.abs(log(*pair).angles - zeroed.angles).max() > 0.01


def turning(path, spoil=lambda lines: None, rows=6000):
    """Write a table, whose lines ``spoil`` may change."""
    poses = convert(np.outer(np.arange(rows), [0, 0, 0.3]), "rpy", "quaternion", True).tolist()
    lines = [[f"{100 + n / 100:.2f}", *map(str, pose)] for n, pose in enumerate(poses)]
    spoil(lines)
    path.parent.mkdir(exist_ok=True)
    path.write_text("time_s,x,y,z,w\n" + "".join(",".join(cells) + "\n" for cells in lines))
    return path


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("time", ["5000.5", "1e15", "1.5", ""])
@pytest.mark.parametrize("row", [700, 1998])  # The latter is the last of those read at first.
def test_one_bad_time_before_a_bad_row_costs_a_pair_no_other_row(tmp_path, side, time, row):
    def spoil(lines):
        lines[row][0], lines[row + 1][1] = time, "?"

    paths = [turning(tmp_path / "sound.csv"), turning(tmp_path / "spoiled.csv", spoil)]
    angles = log(paths[side], "--reference", paths[1 - side]).angles
    assert (len(angles), np.abs(angles).max() < 1e-9) == (6000 - 2 * side, True)


def test_an_override_tells_two_files_of_one_name_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in tmp_path / "a.csv", tmp_path / "run" / "a.csv":
        turning(path, rows=11)
    flags = "--reference", "a.csv", "--override", "run/a.csv.invert=true", "--degrees"
    assert log("run/a.csv", *flags).angles[-1] == pytest.approx((0, 0, -6))
