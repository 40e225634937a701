import io
import os
import re
import zipfile
from decimal import Decimal

import numpy as np
import pytest

from rot_bridge import convert
from test.support.data import rpy

ANGLES = np.array([[10, 20, 170 + 5 * step] for step in range(6)])
CELLS = [[f"{1 + i / 4}", *(f"{c:.12f}" for c in rpy(*a))] for i, a in enumerate(ANGLES)]
TIMES = [row[0] for row in CELLS]
EXPECTED = pytest.approx(ANGLES, abs=1e-8)


def table(header="time,qx,qy,qz,qw", order=(0, 1, 2, 3, 4), rows=CELLS):
    lines = [",".join(row[index] for index in order) for row in rows]
    return "\n".join([header, *lines] if header else lines) + "\n"


def zipped(text):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


CLEAN = table()
W_FIRST = (0, 4, 1, 2, 3)


@pytest.mark.parametrize(
    "header",
    [
        "t,QW,QX,QY,QZ",
        "#timestamp [s], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []",
        "Time,Quat_w,Quat_x,Quat_y,Quat_z",
        "%time,field.orientation.w,field.orientation.x,field.orientation.y,field.orientation.z",
        '"Time (s)","W Element","X Element","Y Element","Z Element"',
        "seconds,quaternionW,quaternionX,quaternionY,quaternionZ",
        "time,quat_real,quat_i,quat_j,quat_k",
        "time,w,x,y,z",
        ",Quaternion,,,\nTime,W,X,Y,Z",
        "time,qw,qx,qy,qz\ns,-,-,-,-",
        "time,W,X,Y,Z\n(s),Element,Element,Element,Element",
    ],
)
def test_columns_are_found_by_name(read, header):
    run = read(table(header, W_FIRST))
    assert (run.angles, run.times) == (EXPECTED, TIMES)


def test_a_header_over_two_rows_tells_rotation_from_position(read):
    header = ",Position,,,Rotation,,,\nTime,X,Y,Z,X,Y,Z,W"
    assert read(table(header, (0, 0, 0, 0, 1, 2, 3, 4))).angles == EXPECTED


@pytest.mark.parametrize(
    "saved",
    [
        pytest.param(CLEAN.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(CLEAN.encode("utf-16"), id="UTF-16"),
        pytest.param(CLEAN.encode("utf-16-be"), id="UTF-16 unmarked"),
        pytest.param(CLEAN.encode("utf-32"), id="UTF-32"),
        pytest.param(("试验\n" + CLEAN).encode("gbk"), id="Chinese code page"),
        pytest.param(CLEAN.replace("\n", ",静止\n").encode("gbk"), id="Chinese on each row"),
        pytest.param(CLEAN + "\0" * 2_500_000, id="a file whose room was set aside"),
        pytest.param('# a,"b\n' + CLEAN, id="a quote in a comment"),
        pytest.param(("Essai à 20°\n" + CLEAN).encode("cp1252"), id="code page"),
        pytest.param(CLEAN.replace("\n", "\r\n"), id="CRLF"),
        pytest.param(CLEAN.replace("\n", "\r"), id="CR"),
        pytest.param(CLEAN.replace(",", "\t").replace("\n", "\t\n"), id="tabs"),
        pytest.param(CLEAN.replace(",", "  "), id="spaces"),
        pytest.param(CLEAN.replace(",", ";").replace(".", ","), id="decimal commas"),
        pytest.param(
            re.sub(r"[^,\n]+", lambda m: f'"{m[0]}"'.replace(".", ","), CLEAN), id="quoted"
        ),
        pytest.param(CLEAN.replace("-", "\N{MINUS SIGN}"), id="minus sign"),
        pytest.param("Flight 3, 2024\n// gains 1, 2, 3, 4\n\n" + CLEAN + "# end\n", id="titles"),
        pytest.param("offsets,1,2,3,4\n" + CLEAN, id="numbers above the header"),
        pytest.param(CLEAN.replace("\n", "\n\n,,,,\n"), id="empty rows"),
        pytest.param(CLEAN.replace("\n", ',"a\nb"\n'), id="line breaks in cells"),
        pytest.param(CLEAN.rstrip(), id="no last line end"),
        pytest.param(CLEAN + "\0" * 500, id="padded by a power cut"),
    ],
)
def test_a_file_as_people_save_it(read, saved):
    clean, run = read(CLEAN), read(saved)
    assert (run.out, clean.angles) == (clean.out, EXPECTED)
    assert "6 samples, 0 skipped" in run.err


@pytest.mark.parametrize(
    ("content", "cause", "flags"),
    [
        (table("t,q0,q1,q2,q3", W_FIRST), "--field-order wxyz", ["--field-order", "wxyz"]),
        (
            table("t,Element 1, Element 2, Element 3, Element 4"),
            "--field-order",
            ["--columns", *(f"Element {n}" for n in "1234")],
        ),
        (table("", (1, 2, 3, 4)), "--field-order", ["--field-order", "xyzw"]),
        (
            table("", (0, 0, 0, 0, 1, 2, 3, 4)).replace(",", " "),
            "no header.*--columns 5 6 7 8 --time-column 1",
            ["--columns", 5, 6, 7, 8, "--time-column", 1],
        ),
        (table("t,a,b,c,d"), "t, a, b.*--columns", ["--columns", *"abcd"]),
        (
            table("ax,qx,qy,qz,qw,gt_x,gt_y,gt_z,gt_w", (0, 4, 3, 2, 1, 1, 2, 3, 4)),
            "2 quaternions.*--columns gt_x gt_y gt_z gt_w",
            ["--columns", "gt_x", "gt_y", "gt_z", "gt_w"],
        ),
    ],
)
def test_what_is_not_certain_is_refused_with_the_flag_that_settles_it(read, content, cause, flags):
    assert re.search(cause, read(content).refusal)
    assert read(content, *flags).angles == EXPECTED


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("", [], "empty"),
        ("qx,qy,qz,qw\n", [], "no samples"),
        ("Dear diary\n", [], "four numbers"),
        pytest.param(zipped(CLEAN), [], "binary", id="zip"),
        (CLEAN + "1," * 600_000, [], "line 8 .*1 MB"),
        (CLEAN + '"' + CLEAN * 9, ["-o", os.devnull], "line 8 .*quote"),
        (CLEAN, ["--columns", "qx", "qy", "qz", "qq"], "'qq'"),
        (CLEAN, ["--columns", 2, 3, 4, 9], "columns.* 5"),
        (table("t,x,y,z,u,v,w", (0, 0, 0, 0, 1, 2, 3)), [], "no quaternion"),
        (
            table("t,x,y,z,r,q0,q1,q2,q3", (0, 0, 0, 0, *W_FIRST)),
            [],
            "q0, q1, q2, q3.*--field-order",
        ),
        (table(order=(0, 0, 1, 2, 3, 4)), [], "5 .* 6"),
        (table("qx,qy,qz,qw,qx,qy,qz,qw", (1, 2, 3, 4) * 2), [], "--columns 5 6 7 8"),
        (CLEAN + table("time,qw,qx,qy,qz"), ["-o", os.devnull], "line 8 .*order"),
        (CLEAN + '"' + CLEAN, ["-o", os.devnull], "line 8 .*quote"),
        ("FMT, 65, 28, XKQ, QBffff, TimeUS,C,Q1,Q2,Q3,Q4\n", [], "ArduPilot"),
        ("x,y,z,w,orientation_covariance0\n0,0,0,1,-1\n", [], "orientation_covariance.*-1"),
        (CLEAN, ["--topic", "/imu"], "table"),
        (CLEAN, ["--sequence", "xxy"], "got 'xxy'"),
        (table("qx,qy,qz,qw", (1, 2, 3, 4)), ["--max-rate-hz", 5], "--max-rate-hz.*time"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, content, flags, cause):
    assert re.search(cause, read(content, *flags).refusal)


def test_px4_and_kitti(read):
    rows = [[str(38_000_000 + 4000 * i), *row[1:]] for i, row in enumerate(CELLS)]
    px4 = read(table("timestamp,q[0],q[1],q[2],q[3]", W_FIRST, rows))
    assert (px4.angles, px4.times[1]) == (EXPECTED, "38.004000")

    matrices = convert(ANGLES, "rpy", "matrix", degrees=True).reshape(-1, 3, 3)
    poses = np.dstack([matrices, np.full((6, 3), 7)]).reshape(-1, 12)
    kitti = read("".join(" ".join(map(str, pose)) + "\n" for pose in poses))
    assert (kitti.angles, kitti.times) == (EXPECTED, list("123456"))
    assert "KITTI" in kitti.err


@pytest.mark.parametrize(
    ("name", "first", "step", "flags", "seconds"),
    [
        ("time", "1403715524.907143168123", "0.005", [], "1403715524.907143168123"),
        ("time", "1403715524907", "5", [], "1403715524.907"),
        ("time", "1403715524907143", "5000", [], "1403715524.907143"),
        ("time", "1403715524907143169", "5000000", [], "1403715524.907143169"),
        ("time", "1403715524", "5000", [], "1403.715524"),
        ("time_ms", "0", "1", [], "0"),
        ("TimeUS", "20", "1", [], "0.00002"),
        ("Time [\N{MICRO SIGN}s]", "20", "1", [], "0.00002"),
        ("time", "20", "10", [], "0.02"),
        ("time", "20", "10", ["--time-unit", "s"], "20"),
        ("clock", "20", "0.1", ["--time-column", "clock"], "20"),
    ],
)
def test_time_units_lose_no_digit(read, name, first, step, flags, seconds):
    rows = [[str(Decimal(first) + i * Decimal(step)), *row[1:]] for i, row in enumerate(CELLS)]
    run = read(table(f"{name},qx,qy,qz,qw", rows=rows), *flags)
    assert Decimal(run.times[0]) == Decimal(seconds)


@pytest.mark.parametrize(("group", "mark"), [(",", "."), (".", ","), ("\N{NO-BREAK SPACE}", ",")])
def test_a_time_with_grouped_thousands(read, group, mark):
    rows = "".join(
        f"1{group}234{group}56{i}{mark}5;0{mark}6;0{mark}0;0{mark}0;0{mark}8\n" for i in "78"
    )
    assert read("time_ms;x;y;z;w\n" + rows).times == ["1234.5675", "1234.5685"]


def test_a_ros_stamp_over_two_columns(read):
    rows = [[f"17,{5 + i}", *row[1:]] for i, row in enumerate(CELLS)]
    run = read(table("header.stamp.sec,header.stamp.nanosec,x,y,z,w", rows=rows))
    assert run.times[:2] == ["17.000000005", "17.000000006"]
    assert read(table("stamp.nanosec,stamp.sec,x,y,z,w", rows=rows)).times[0] == "5.000000017"
    flags = ["--columns", 3, 4, 5, 6, "--time-column", "1+2"]
    assert read(table("", rows=rows), *flags).out == run.out


def test_unusable_rows_are_skipped_and_counted_with_their_lines(read):
    lines = CLEAN.splitlines()
    lines[3:3] = ["1.3,,,,", "1.3,0,0,0,0", "1.3,nan,0,0,1", "1.3,0,0,x,1", "1.3,0,5,0,0,1"]
    run = read("\n".join(lines) + "\n")
    assert run.angles == EXPECTED
    assert "6 samples, 5 skipped, 0 jumps" in run.err
    assert "skipped 3, unreadable row (line 4, 7, 8)" in run.err
    assert "skipped 1, zero quaternion (line 5)" in run.err


def test_a_row_that_lost_a_cell_is_not_read_shifted(read):
    lines = table("t,qx,qy,qz,qw,a,b", (0, 1, 2, 3, 4, 0, 0)).splitlines()
    lines[3:3] = ["1.3,0.1893,0.2393,0.9515,1.3,1.3", "#N/A,#N/A,#N/A,#N/A,#N/A,#N/A,#N/A"]
    run = read("\n".join(lines) + "\n")
    assert run.angles == EXPECTED
    assert "skipped 2, unreadable row (line 4, 5)" in run.err


@pytest.mark.parametrize("header", ["0,1,2,3,4", "ID,1,1,1,1\n,Turn,Turn,Turn,Turn\nT,A,B,C,D"])
def test_numbers_above_the_data_are_no_sample(read, header):
    assert read(table(header), "--columns", 2, 3, 4, 5).angles == EXPECTED


def test_a_quaternion_that_starts_late(read):
    warming_up = "".join(f"{step};;;;\n" for step in range(-2100, 0))
    body = CLEAN.partition("\n")[2].replace(",", ";").replace(".", ",")
    run = read("time;qx;qy;qz;qw\n" + warming_up + body)
    assert (run.angles, run.times) == (EXPECTED, TIMES)


def test_a_row_without_a_time_keeps_its_angles(read):
    run = read(CLEAN.replace("\n1.5,", "\n,"))
    assert (run.angles, run.times[2]) == (EXPECTED, "")
    assert re.search("(warning|note): .*time", run.err)


def test_a_file_cut_anywhere_in_its_last_line_warns_and_misleads_little(read):
    for lost in range(2, len(CLEAN.splitlines()[-1])):
        run = read(CLEAN[:-lost])
        assert "truncated" in run.err
        assert run.angles[:5] == pytest.approx(ANGLES[:5], abs=1e-8)
        assert run.angles == pytest.approx(ANGLES[: len(run.angles)], abs=1)


@pytest.mark.parametrize("mount", [["-10,0,0"], ["[-10, 0, 0]"], ["-1e1", "0", "-0"]])
def test_the_flags_mirror_the_parameters(read, mount):
    run = read(CLEAN, "--sequence", "321", "--mount-rpy-deg", *mount, "--max-rate-hz", 2)
    assert run.out.startswith("time_s,rzyx_yaw_z_deg,rzyx_pitch_y_deg,rzyx_roll_x_deg\n")
    assert run.angles == pytest.approx(np.array([[170, 20, 20], [180, 20, 20], [190, 20, 20]]))


def test_the_messages_own_stamp_beats_the_recorders_time(read):
    rows = [[str(10**9 * (100 + i)), str(10**9 * (7 + i)), *c[1:]] for i, c in enumerate(CELLS)]
    run = read(table("%time,field.header.stamp,qx,qy,qz,qw", range(6), rows))
    assert run.times[:2] == ["7.000000000", "8.000000000"]


def test_quotes_within_a_cell_are_part_of_it(read):
    spoiled = [[*CELLS[0][:4], f'{CELLS[0][4]}"2"'], *CELLS[1:]]
    assert read(table(rows=spoiled)).times == TIMES[1:]
    both = [[*cells, name] for cells in CELLS for name in ('imu "A"', 'imu "B"')]
    text = table("time,qx,qy,qz,qw,sensor", range(6), both)
    assert read(text, "--sensor", 'imu "A"').angles == EXPECTED
