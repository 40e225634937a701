"""What a table's refusal suggests is run as it is written there, and gives the right angles."""

import json
import re

import numpy as np
import pytest

from rot_bridge import convert
from test.logs.tables import A_CELLS, B_CELLS, SAMPLES, TENTHS, A, B, elapsed, suggestions, table
from test.support.command import log

FORM = "--input-representation"
TIMES = [step / 10 for step in range(5)]
W_FIRST = [",".join(np.roll(cells.split(","), 1)) for cells in A_CELLS]
MATRICES = convert(A.expected, "rpy", "matrix", degrees=True).reshape(-1, 3, 3)


def cells(rows):
    return [",".join(f"{value:.6f}" for value in np.ravel(row)) for row in rows]


@pytest.fixture
def follow(read):
    def follow(text, flag, choice=0, flags=()):
        return read(text, *flags, *suggestions(read(text, *flags).refusal, flag)[choice])

    return follow


def test_xsens_writes_its_matrix_column_by_column(read):
    text = (SAMPLES / "xsens_matrix.txt").read_text()
    (flags,) = suggestions(read(text).refusal, FORM)
    expected = np.linspace((25, 1, 40), (25, 1, 49), 10)
    assert read(text, *flags).angles == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("name", ["r{2}{3}", "imu2_m[{0}][{1}]"])
@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1)])
def test_a_matrix_whose_names_give_the_order(read, name, axes):
    names = [name.format(r, c, r + 1, c + 1) for r, c in np.ndindex(3, 3)]
    header = ",".join(["t", *np.reshape(names, (1, 3, 3)).transpose(axes).ravel()])
    text = table(header, TIMES, cells(MATRICES.transpose(axes)))
    (flags,) = suggestions(read(text).refusal, FORM)
    assert read(text, *flags).angles == A


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 4)])
@pytest.mark.parametrize("named", [False, True])
def test_a_matrix_whose_order_is_not_certain(follow, shape, named):
    header = ",".join(["t", *(f"m{i}" for i in range(np.prod(shape)))]) * named
    for choice, rotations in enumerate([MATRICES, MATRICES.transpose(0, 2, 1)]):
        poses = np.tile(np.eye(*shape), (5, 1, 1))
        poses[:, :3, :3] = rotations
        assert follow(table(header, TIMES, cells(poses)), FORM, choice).angles == A


@pytest.mark.parametrize("name", ["bno055_euler.csv", "constant_x_column.csv"])
def test_angles_named_by_their_initials(follow, name):
    run = follow((SAMPLES / name).read_text(), FORM)
    assert run.angles == pytest.approx(np.linspace((2.5, -7.25, -10), (2.5, -7.25, 10), 6))


def test_angles_in_radians_beside_their_rates(read, follow):
    rates = "p_rate,roll_dot,pitch_dot,yaw_dot"
    text = table(
        f"{rates},est_roll_rad,est_pitch_rad,est_heading", B_CELLS, cells(A.expected / 57.29578)
    )
    assert "--input-degrees" in read(text).refusal
    assert follow(text, FORM).angles == A
    assert FORM not in read(table(rates, B_CELLS)).refusal


def test_angles_whose_names_say_degrees(follow):
    text = table("roll (deg),pitch (deg),yaw (deg)", cells(A.expected))
    assert follow(text, "--input-degrees", flags=[FORM, "rpy"]).angles == A


def test_a_column_that_stands_still_is_no_series(read):
    text = (SAMPLES / "constant_x_column.csv").read_text().replace("euler", "e")
    assert "series" not in read(text).refusal
    assert "series" in read(table("t,topic,value", TIMES, ["/imu.x"] * 5, TIMES)).refusal
    assert "series" not in read(table("t,axis,value", TIMES, "xabab", TIMES)).refusal


@pytest.mark.parametrize(("choice", "rows"), [(0, W_FIRST), (1, A_CELLS)])
@pytest.mark.parametrize("header", ["", "q0,q1,q2,q3"])
def test_either_order_of_four_columns(follow, header, choice, rows):
    assert follow(table(header, rows), "--field-order", choice).angles == A


@pytest.mark.parametrize(("choice", "rows"), [(0, A_CELLS), (1, W_FIRST)])
@pytest.mark.parametrize(("header", "position"), [("t,a,b,c,d,e", "7"), ("", "7,8,9")])
def test_either_order_of_columns_with_norm_one(follow, header, position, choice, rows):
    assert follow(table(header, TIMES, [position] * 5, rows), "--columns", choice).angles == A


def test_a_tum_trajectory_is_offered_only_if_it_could_be_one(read, follow):
    run = follow(table("", TIMES, ["7,8,9"] * 5, A_CELLS), "--columns", -1)
    assert (run.angles, elapsed(run)) == (A, TENTHS)
    assert "TUM" not in read(table("", TIMES, ["3,4,5,6,7,8,9"] * 5)).refusal
    assert "TUM" not in read(table("", TIMES, A_CELLS, ["7,8,9"] * 5)).refusal


def test_no_columns_are_offered_if_their_neighbours_fit_as_well(read):
    level = ["0,0,0.6,0.8,0", "0,0,0.8,0.6,0"]
    assert not re.search(r"--columns \d", read(table("t,a,b,c,d,e", [2, 3], level)).refusal)


@pytest.mark.parametrize(("kind", "rows"), [("Quaternions", A_CELLS), ("QuatScalarFirst", W_FIRST)])
def test_either_order_of_an_stk_file(follow, kind, rows):
    run = follow(
        table(f"stk.v.11.0\nAttitudeTime{kind}", TIMES, rows).replace(",", " "), "--columns"
    )
    assert (run.angles, elapsed(run)) == (A, TENTHS)


def test_a_sensor_that_names_the_columns_while_an_id_picks_the_rows(read):
    rows = [row for pair in zip(A_CELLS, B_CELLS, strict=True) for row in pair]
    text = table("t,sensor_id,arm_x,arm_y,arm_z,arm_w", range(10), [1, 2] * 5, rows)
    choices = suggestions(read(text, "--sensor", "arm").refusal, "--columns")
    assert [read(text, *flags).angles for flags in choices] == [A, B]


@pytest.mark.parametrize(
    ("header", "delimiter"), [("x,y,z,w", ","), ("x,y,z,w", " "), ("time,stamp,x,y,z,w", " ")]
)
def test_a_header_that_does_not_fit_the_rows(read, header, delimiter):
    text = table(header, TIMES, A_CELLS).replace(",", delimiter)
    assert "--columns" in read(text).refusal
    assert read(text, "--columns", 2, 3, 4, 5).angles == A


@pytest.mark.parametrize("kept", ["", "At time|Translation|Quaternion"])
@pytest.mark.parametrize("label", ["Quaternion", "Quaternion (xyzw)"])
def test_what_tf2_echo_prints_is_named(read, kept, label):
    lines = (SAMPLES / "tf2_echo.txt").read_text().replace("Quaternion", label).splitlines(True)
    refusal = read("".join(line for line in lines if re.search(kept, line))).refusal
    assert re.search("tf2_echo.*rot_bridge echo --tf-frame FRAME.*bag", refusal)
    assert "--columns" not in refusal


def test_a_bag_in_place_of_tf2_echo(tmp_path):
    bags = pytest.importorskip("test.logs.test_bags")
    refusal = log(SAMPLES / "tf2_echo.txt").refusal.replace("FRAME", "base_link")
    run = log(bags.write_bag(tmp_path, "mcap", ["/tf"]), *suggestions(refusal, "--tf-frame")[-1])
    assert np.degrees(run.angles[:, 2]) == pytest.approx(bags.YAWS)


@pytest.mark.parametrize("header", ["t,sensor_id,qx,qy,qz,qw", "q0,q1,q2,q3", "roll,pitch,yaw"])
@pytest.mark.parametrize("flags", ["", "--sensor 1", "--columns qx qy qz qw"])
def test_a_header_with_no_rows(read, header, flags):
    assert "no row" in read(header + "\n", *flags.split()).refusal


@pytest.mark.parametrize("repeats", [1, 500])
def test_an_empty_id_column(read, repeats):
    text = table("sensor_id,qx,qy,qz,qw", [""] * 5 * repeats, A_CELLS * repeats)
    assert re.search("sensor_id.*empty", read(text, "--sensor", 1).refusal)
    assert read(text).angles[:5] == A


def test_a_nul_costs_at_most_its_row(read):
    text = table("t,note,x,y,z,w", TIMES, ["ok", "o\0k", "ok", "ok", "ok"], A_CELLS)
    assert read(text).angles == A
    run = read(text.replace("ok,-", "ok,\0", 1))
    assert run.angles == pytest.approx(A.expected[1:], abs=1e-3)
    assert "skipped 1, unreadable row (line 2)" in run.err
    assert "binary" in read("name" + "\0" * 96 + text).refusal


def test_more_fields_than_are_read(read):
    def lines(*order):
        quaternions = [dict(zip("xyzw", row.split(","), strict=True)) for row in A_CELLS]
        records = [{"q": q, "ranges": [0.5] * 2001} for q in quaternions]
        return "".join(json.dumps({key: one[key] for key in order}) + "\n" for one in records)

    cause = "2,000 fields"
    assert cause in read(lines("ranges", "q")).refusal
    first, alone = read(lines("q", "ranges")), read(lines("q"))
    assert (first.angles, cause in first.err) == (A, True)
    assert (alone.angles, cause in alone.err) == (A, False)


@pytest.mark.parametrize("delimiter", [",", ", ", ";", "\t", " "])
def test_three_columns_of_angles_and_no_others(follow, delimiter):
    text = table("yaw,pitch,roll", cells(A.expected[:, ::-1]))
    assert follow(text.replace(",", delimiter), FORM).angles == A
