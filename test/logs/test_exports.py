"""Tables as spreadsheets, PlotJuggler and Vicon export them."""

import numpy as np
import pytest

from test.logs.tables import A_CELLS, SAMPLES, elapsed, suggestions, table, yaws


@pytest.mark.parametrize("repeats", [1, 1000])
@pytest.mark.parametrize("label_column", [0, 3, 5])
def test_a_row_that_is_labelled_mean_is_left_out_though_it_has_a_time(read, repeats, label_column):
    cells = np.loadtxt(SAMPLES / "mean_row.csv", str, delimiter=",")
    header, *rows, mean = (",".join(row) + "\n" for row in np.roll(cells, label_column, axis=1))
    run = read("".join([header, *rows * repeats, mean]))
    assert run.angles == yaws(*[10, 12, 14, 16] * repeats)
    assert f"line {4 * repeats + 2} " in run.err


def test_a_name_on_every_row_is_no_label_of_a_total(read):
    assert read("who,time_s,qx,qy,qz,qw\nmax,0,0,0,0,1\nmax,1,0,0,1,1\n").angles == yaws(0, 90)


def test_four_names_that_end_in_x_y_z_and_w_need_no_flag(read):
    text = (SAMPLES / "rx_ry_rz_rw.csv").read_text()
    assert read(text).angles == yaws(10, 20, 30, 40)
    assert read("t,OW,OX,OY,OZ\n0,0.7071,0,0,0.7071\n").angles == yaws(90)


def test_such_names_need_a_norm_of_1_and_yield_to_a_plain_quaternion(read):
    assert "no quaternion" in read("t,vx,vy,vz,vw\n0,1,2,3,4\n").refusal
    assert read("rx,ry,rz,rw,qx,qy,qz,qw\n0,0,0,1,0,0,1,1\n").angles == yaws(90)


@pytest.mark.parametrize("flag", ["--sensor", "--columns"])
def test_an_export_of_px4s_topic_offers_q(read, flag):
    text = (SAMPLES / "plotjuggler_px4.csv").read_text()
    _, q = suggestions(read(text).refusal, flag)
    run = read(text, *q)
    assert run.angles == yaws(10, 20, 30, 40)
    in_enu = read(text, *q, "--input-frames", "ned_frd")
    assert in_enu.angles == yaws(80, 70, 60, 50)


def test_an_uncertain_order_names_every_quaternion(read):
    refusal = read((SAMPLES / "plotjuggler_px4.csv").read_text().replace("/fmu/out", "")).refusal
    assert all(each in refusal for each in ("delta_q_reset[3]", "attitude/q[0]", "--field-order"))


def test_vicons_units_are_not_its_names_and_its_rotation_vector_is_offered(read):
    text = (SAMPLES / "vicon_helical.csv").read_text()
    refusal = read(text).refusal
    assert "columns Frame, Sub Frame, RX, RY, RZ, TX" in refusal
    (flags,) = suggestions(refusal, "--input-representation")
    assert flags[1] == "rotation_vector"
    assert read(text, *flags).angles == yaws(10, 20, 30, 40)


def test_rx_ry_and_rz_may_be_euler_angles(read):
    text = "Frame,RX,RY,RZ\n,deg,deg,deg\n1,90,0,90\n"
    refusal = read(text).refusal
    assert "sequence" in refusal
    ((flag, _, *rest),) = suggestions(refusal, "--input-representation")
    assert read(text, flag, "xyz", *rest).angles == pytest.approx(np.array([[90, 0, 90]]))


def test_names_below_a_row_of_other_names_are_no_units(read):
    assert read("A,B,C,D,E\n,qx,qy,qz,qw\n0,0,0,1,1\n").angles == yaws(90)


@pytest.mark.parametrize(
    "name", ["newline_in_first_row.csv", "no_final_newline.csv", "date_serial.csv"]
)
def test_a_spreadsheet_of_angles_loses_no_row_and_keeps_its_times(read, name):
    text = (SAMPLES / name).read_text()
    (flags,) = suggestions(read(text).refusal, "--input-representation")
    run = read(text, *flags)
    assert run.angles == pytest.approx(np.linspace((10.5, -20.25, 30.5), (15.5, -20.25, 65.5), 6))
    assert (float(run.times[0]), elapsed(run)) == (1710511629, [0, 1, 2, 3, 4, 5])
    assert "truncated" not in run.err


@pytest.mark.parametrize(("last", "rows"), [("66", 6), ("6", 5)])
def test_a_last_angle_that_may_be_cut_is_doubted_or_left_out(read, last, rows):
    text = (SAMPLES / "no_final_newline.csv").read_text().replace("65.5", last)
    run = read(text, "--input-representation", "rpy", "--input-degrees")
    assert (len(run.rows), "truncated" in run.err) == (rows, True)


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("spaced_header.txt", (-2.5, 6.5, 174), (-2.5, 6.5, 186)),
        ("three_angles.csv", (1.5, -4, 172), (1.5, -4, 184)),
    ],
)
def test_the_flags_that_are_offered_for_angles_read_them(read, name, first, last):
    text = (SAMPLES / name).read_text()
    (flags,) = suggestions(read(text).refusal, "--input-representation")
    assert read(text, *flags).angles[[0, -1]] == pytest.approx(np.array([first, last]))


def test_a_header_that_names_only_the_first_columns_still_gives_the_time(read):
    text = (SAMPLES / "short_header.csv").read_text()
    run = read(text, *suggestions(read(text).refusal, "--columns")[0])
    assert (run.times[0], run.angles) == ("1700000000.0", yaws(*[73.74] * 4))


def test_a_header_that_lacks_its_first_name_gives_no_time(read):
    text = table("time_s,qx,qy,qz,qw", range(10, 15), range(20, 25), A_CELLS)
    assert read(text, "--columns", 3, 4, 5, 6).times == list("12345")


@pytest.mark.parametrize(
    ("given", "flag"),
    [("", "--input-representation"), ("--input-representation rpy --input-degrees", "--sensor")],
)
def test_angles_of_two_topics_are_both_offered_and_leave_each_other_out(read, given, flag):
    text = (SAMPLES / "two_topics.csv").read_text()
    choices = suggestions(read(text, *given.split()).refusal, flag)
    for flags, angles in zip(choices, [(1, 2, 30), (4, 5, 60)], strict=True):
        run = read(text, *given.split(), *flags)
        assert run.angles == pytest.approx(np.array([angles] * 3))
        assert "3 samples, 0 skipped" in run.err


def test_the_flags_for_an_x_imu_undo_its_inverse(read):
    text = "Packet number,Element 1, Element 2, Element 3, Element 4\n7,0.7071,0,0,-0.7071\n"
    (flags,) = suggestions(read(text).refusal, "--field-order")
    assert read(text, *flags).angles == yaws(90)


@pytest.mark.parametrize(
    ("names", "yaw"),
    [
        ("timestamp,q[0],q[1],q[2],q[3]", 90),
        ("__time," + ",".join(f"/fmu/out/vehicle_attitude/q[{i}]" for i in range(4)), 90),
        ("timestamp,qw,qx,qy,qz", 0),
    ],
)
def test_px4s_tables_tell_their_axes(read, names, yaw):
    text = table(names, [1000, "", 9000], ["1,0,0,0"] * 3)
    assert read(text, "--output-frames", "enu_flu").angles == yaws(yaw, yaw, yaw)
