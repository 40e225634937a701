"""Tables that hold more than one sensor's samples, and refusals whose advice works."""

import re

import numpy as np
import pytest

from test.logs.tables import A_CELLS, B_CELLS, SAMPLES, TENTHS, A, B, elapsed, suggestions, table
from test.support.command import log

BY_TURNS = [cells for pair in zip(A_CELLS, B_CELLS, strict=True) for cells in pair]
TWICE = [step // 2 for step in range(10)]


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "a.csv").write_text(text)
        return tmp_path / "a.csv"

    return save


def each_choice(path, flag, *flags):
    choices = suggestions(log(path, *flags).refusal, flag)
    return [log(path, "--degrees", *flags, *choice).angles for choice in choices]


@pytest.mark.parametrize(
    ("name", "flag"), [("two_sensors_by_id.csv", "--sensor"), ("tf_rostopic.csv", "--child-frame")]
)
def test_ids_are_listed_and_each_can_be_read(name, flag):
    assert each_choice(SAMPLES / name, flag) == [A, B]


@pytest.mark.parametrize(
    ("column", "flag", "times"),
    [
        ("DeviceName", "--sensor", range(10)),
        ("header.frame_id", "--only-frame", range(10)),
        ("id", "--sensor", range(10)),
        ("Körperteil", "--sensor", TWICE),
    ],
)
def test_an_id_column_by_its_name_or_by_its_rows(save, column, flag, times):
    path = save(table(f"t,{column},x,y,z,w", times, ["left arm", "/b"] * 5, BY_TURNS))
    assert each_choice(path, flag) == [A, B]


@pytest.mark.parametrize("column", ["sensor", "id"])
def test_one_sensor_after_the_other(save, column):
    ids = [1] * 5 + [2] * 5
    path = save(table(f"t,{column},x,y,z,w", [*range(5)] * 2, ids, A_CELLS + B_CELLS))
    assert each_choice(path, "--sensor") == [A, B]


def test_a_sensor_that_starts_far_down(save):
    rows = [1] * 9000 + [2] * 5, A_CELLS[:1] * 9000 + B_CELLS
    path = save(table("t,sensor_id,x,y,z,w", range(9005), *rows))
    warning = log(path).err
    assert re.search("sensor_id.*line 9002", warning)
    assert log(path, "--degrees", *suggestions(warning, "--sensor")[1]).angles == B
    assert re.search("'3'.*sensor_id.*1, 2", log(path, "--sensor", 3).refusal)


@pytest.mark.parametrize(
    ("column", "ids"),
    [
        ("id", [0, 1, 0, 1, 0]),
        ("id", range(5)),
        ("frame_id", range(5)),
        ("status", [0, 1, 0, 0, 1]),
    ],
)
def test_a_counter_or_a_status_is_no_id(save, column, ids):
    run = log(save(table(f"t,{column},x,y,z,w", range(5), ids, A_CELLS)), "--degrees")
    assert (run.angles, "warning" in run.err) == (A, False)


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("tf_rostopic.csv", "--only-frame camra", "'camera'"),
        ("two_sensors_by_id.csv", "--sensor 3", "Valid: 1, 2"),
        ("two_sensors_own_times.csv", "--sensor foot", "'foot'"),
        ("slow.csv", "--sensor 1", "--sensor"),
        ("slow.csv", "--child-frame a", "--child-frame"),
        ("slow.csv", "--only-frame a", "--only-frame"),
        ("bag2csv.csv", "--columns x y z w", "10 or 14"),
        ("foxglove_long.csv", "", "'/imu.orientation.x'"),
    ],
)
def test_refusals(name, flags, cause):
    assert cause in log(SAMPLES / name, *flags.split()).refusal


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("two_sensors_by_id.csv", "--sensor 1 --reference 2"),
        ("two_sensors_by_id.csv", "--sensor 1 --reference 2 --columns 3 4 5 6"),
        ("tf_rostopic.csv", "--child-frame base_link --reference camera"),
        ("tf_rostopic.csv", "--only-frame base_link --reference camera"),
    ],
)
def test_another_id_as_the_reference(save, name, flags):
    header = "t_s,a_x,a_y,a_z,a_w,b_x,b_y,b_z,b_w"
    side_by_side = save(table(header, range(5), A_CELLS, B_CELLS))
    expected = log(side_by_side, "--sensor", "a", "--reference", "b").angles
    assert np.abs(expected).max() > 0.3
    assert log(SAMPLES / name, *flags.split()).angles == pytest.approx(expected)


def test_a_rate_times_a_reference_file_that_has_no_time():
    path = SAMPLES / "dot_ticks.csv"
    assert log(path, "--rate-hz", 60, "--reference", path).angles == pytest.approx(np.zeros((5, 3)))


@pytest.mark.parametrize("names", [("hand_q{}", "left_hand_q{}"), ("q{}_1", "q{}_2")])
@pytest.mark.parametrize("flag", ["--sensor", "--columns"])
def test_sensors_side_by_side(save, names, flag):
    header = ",".join(name.format(axis) for name in names for axis in "xyzw")
    assert each_choice(save(table(header, A_CELLS, B_CELLS)), flag) == [A, B]


def test_too_many_quaternions_side_by_side(save):
    header = ",".join(f"q{axis}{index}" for index in range(25_000) for axis in "xyzw")
    path = save(table(header, [cells + ",0,0,0,1" * 24_999 for cells in A_CELLS]))
    assert re.search("25,000.*1,000", log(path).refusal)
    assert log(path, "--degrees", "--columns", 1, 2, 3, 4).angles == A


def test_another_topics_rows_are_no_fault():
    assert "5 samples, 0 skipped" in log(SAMPLES / "plotjuggler_two_topics.csv").err


@pytest.mark.parametrize("label", ["Total", "Mean:", ""])
def test_totals_are_no_sample(save, label):
    run = log(save((SAMPLES / "total.csv").read_text().replace("Total", label)), "--degrees")
    assert (run.angles, "line 7 " in run.err) == (A, True)


def test_totals_without_a_time_column(save):
    path = save((SAMPLES / "total.csv").read_text().replace("time", "n"))
    assert log(path, "--degrees").angles == A


def test_a_time_that_freezes_is_warned_of(save):
    run = log(save(table("t,x,y,z,w", [0, 1, 1, 1, 1], A_CELLS)))
    assert any("3 of 5" in each for each in run.warnings)


def test_a_flattened_message_with_repeated_names():
    run = log(SAMPLES / "bag2csv.csv", "--degrees")
    assert (run.angles, float(run.times[0]), elapsed(run)) == (A, 12, TENTHS)


def test_angles_are_recognised():
    assert "roll, pitch, yaw" in log(SAMPLES / "euler.csv").refusal
    assert each_choice(SAMPLES / "euler.csv", "--input-representation") == [A]


def test_an_stk_file():
    (flags,) = suggestions(log(SAMPLES / "stk.a").refusal, "--columns")
    run = log(SAMPLES / "stk.a", "--degrees", *flags)
    assert (run.angles, elapsed(run)[-1]) == (A, 240)


def test_four_columns_of_norm_one_are_pointed_out(save):
    path = save(table("t,a,b,c,d,e", range(5), A_CELLS, range(5)))
    assert each_choice(path, "--columns")[0] == A


def test_a_sensor_that_starts_after_midnight_is_on_the_same_day_as_the_others(save):
    times = ["23:59:59.9", *(f"00:00:00.{tenth}" for tenth in range(9))]
    path = save(table("time,sensor_id,qx,qy,qz,qw", times, [1, 2] * 5, BY_TURNS))
    run = log(path, "--sensor", 1, "--sensor", 2)
    assert [row[1] for row in run.rows] == ["1", "2"] * 5
    assert run.times[:3] == ["86399.9", "86400.0", "86400.1"]


def test_sensors_whose_units_are_assumed_differently_draw_a_warning(save):
    times = [time for step in range(5) for time in (step, 5 * step)]
    path = save(table("time,sensor_id,qx,qy,qz,qw", times, [1, 2] * 5, BY_TURNS))
    both = [path, "--sensor", 1, "--sensor", 2]
    assert any("--time-unit" in each for each in log(*both).warnings)
    assert "warning" not in log(*both, "--time-unit", "s").err


@pytest.mark.parametrize(
    ("column", "flag"), [("sensor_id", "--sensor"), ("header.frame_id", "--only-frame")]
)
@pytest.mark.parametrize(
    ("times", "ids"), [(range(2500, 2510), "ba" * 5), (range(5), "b" * 5)], ids=["by turns", "anew"]
)
def test_a_second_sensor_far_down_is_refused(save, tmp_path, column, flag, times, ids):
    late = iter(B_CELLS)
    cells = A_CELLS[:1] * 2500 + [next(late) if name == "b" else A_CELLS[0] for name in ids]
    path = save(table(f"t_s,{column},x,y,z,w", [*range(2500), *times], "a" * 2500 + ids, cells))
    refusal = log(path, "-o", tmp_path / "out.csv").refusal
    assert not (tmp_path / "out.csv").exists()
    assert log(path, "--degrees", *suggestions(refusal, flag)[1]).angles == B


@pytest.mark.parametrize("before", [2, 2500])
def test_a_frame_that_changes_once_is_read(save, before):
    frames, cells = ["a"] * before + ["b"] * 5, A_CELLS[:1] * before + A_CELLS
    run = log(save(table("t_s,frame_id,x,y,z,w", range(before + 5), frames, cells)), "--degrees")
    assert (run.angles[-5:], "warning" in run.err) == (A, False)


def test_ids_that_pandas_made_floats_of(save):
    path = save(table("t,sensor_id,x,y,z,w", TWICE, [1.0, 2.0] * 5, BY_TURNS))
    assert log(path, "--degrees", "--sensor", 2).angles == B
