import re
import shlex
import subprocess
import sys

import numpy as np
import pytest

from rot_bridge.cli import main
from test.support.command import run
from test.support.data import ROOT


@pytest.mark.parametrize(
    "pasted",
    [
        ["-1e-1", "0", "-2.5E+0"],
        ["-.1,0,-2.5"],
        ["[-0.1,", "0,", "-2.5]"],
        ["(-0.1; 0; \N{MINUS SIGN}2.5)"],
        ["array([np.float64(-0.1),\n 0. , -2.5])"],
        ["-0.1", "--degrees", "0", "-2.5"],
    ],
)
def test_convert_takes_numbers_as_people_paste_them(pasted):
    result = run("convert", "rpy", "ypr", *pasted)
    assert [float(word) for word in result.out.split()] == pytest.approx([-2.5, 0, -0.1], abs=1e-12)
    assert "rzyx (yaw about rotating z" in result.err


def test_convert_prints_a_line_for_each_rotation():
    result = run("convert", "axis_angle", "rpy", "--degrees", "--continuous", "0 0 1 170 0 0 1 190")
    assert result.out == "0 0 170\n0 0 190\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rpy mrp 1 2", "expected 3 values"),
        ("rpy mrp 10,5 20,5 30,5", "decimal commas"),
        ("rpy mrp [[0,0,0,1],[0,0,1,0],[0,1,0,0]]", "got rows of 4"),
        ("rpy mrp 1 2 x", "got 'x'"),
        ("rpy mrp 1 2 -inf", "finite"),
        ("ur rpy p[1,2,3]", "got 'p[1,2,3]'"),
        ("kuka rpy p[1,2,3,0,0,1]", "write ur as the source"),
        ("rvec rpy p[1,2,3,0,0,1] --degrees", "write ur as the source"),
        ("rpy nope 1 2 3", "got 'nope'"),
    ],
)
def test_convert_refuses_in_one_line(arguments, cause):
    (line,) = run("convert", *arguments.split()).refusal.splitlines()
    assert cause in line


def numbers(result):
    return [float(word) for word in result.out.split()]


def test_convert_gives_degrees_of_a_rotation_vector_in_radians_and_names_both_units():
    result = run("convert", "rvec", "rpy_deg", 0, 0, 1.5708)
    assert numbers(result) == pytest.approx([0, 0, 90], abs=1e-3)
    assert re.fullmatch(
        r"1 rotation from rotation_vector .* in radians to sxyz .* in degrees\n", result.err
    )


def test_convert_counts_the_rotations_where_no_side_has_a_unit():
    assert run("convert", "quat", "abb", "0 0 0 1 0 0 1 0").err == (
        "2 rotations from quaternion (x, y, z, w) to quaternion_wxyz (w, x, y, z)\n"
    )


@pytest.mark.parametrize(
    ("source", "values", "angle"),
    [("rpy", "15 -70 40", "70"), ("rvec", "4 4 4", "6.928"), ("axis_angle", "0 0 100 -7", "7")],
)
def test_convert_remarks_on_more_than_a_whole_turn_in_radians(source, values, angle):
    _, remark = run("convert", source, "quat", values).err.splitlines()
    assert remark.startswith(f"{angle} radians is more than a whole turn")
    cured = run("convert", remark.split()[-1], "quat", values)
    assert cured.out == run("convert", source, "quat", values, "--degrees").out
    assert len(cured.err.splitlines()) == 1


@pytest.mark.parametrize(
    "arguments", ["rpy quat 6 -6 6", "gibbs rpy 100 0 0", "rpy mrp 1 2 3 4 5 6"]
)
def test_convert_makes_no_remark_on_ordinary_numbers(arguments):
    result = run("convert", *arguments.split())
    assert (result.status, len(result.err.splitlines())) == (0, 1)


def test_convert_says_that_six_numbers_were_two_rotations_and_refuses_an_arms():
    result = run("convert", "rotation_vector", "quat", "0.4 -0.1 0.3 0 0 1.5")
    assert len(result.out.splitlines()) == 2
    assert result.err.startswith("2 rotations from")
    assert "give only the last three" in result.err
    assert "0 0 1.5" in run("convert", "kuka", "quat", "0.4 -0.1 0.3 0 0 1.5").refusal


@pytest.mark.parametrize(
    ("source", "pasted", "count"),
    [
        ("matrix", "[[0 -1 0 5] [1 0 0 6] [0 0 1 7] [0 0 0 1]]", 1),
        ("matrix", "[[0 -1 0 5] [1 0 0 6] [0 0 1 7]] " * 3, 3),
        ("matrix", "0 -1 0 5  1 0 0 6  0 0 1 7  0 0 0 1", 1),
        ("rvec_deg", "array([[0.], [0.], [90.]])", 1),
        ("rvec_deg", "[[[0] [0] [90]] [[0] [0] [90]]]", 2),
        ("rvec_deg", "[[[0 0 90]] [[0 0 90]]]", 2),
        ("ur", "p[0.4,-0.1,0.3,0,0,1.5707963]", 1),
    ],
)
def test_convert_takes_poses_and_opencvs_shapes(source, pasted, count):
    assert numbers(run("convert", source, "rpy_deg", pasted)) == pytest.approx([0, 0, 90] * count)


EXAMPLES = re.findall(
    r"^\$ rot_bridge (convert .*)\n([^`$]*)", (ROOT / "docs" / "conventions.md").read_text(), re.M
)


@pytest.mark.parametrize(("line", "shown"), EXAMPLES, ids=[line for line, _ in EXAMPLES])
def test_the_answers_in_the_docs(line, shown):
    result = run(*shlex.split(line))
    *said, values = shown.splitlines()
    assert numbers(result) == pytest.approx(list(map(float, values.split())), abs=1e-12)
    assert said in ([], result.err.splitlines())


def test_the_version_is_that_of_the_manifest(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    version = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())[1]
    assert capsys.readouterr().out == f"rot_bridge {version}\n"


@pytest.mark.parametrize(
    ("library", "start", "arguments"),
    [
        ("rosbags", b"\x89MCAP0\r\n", ["rosbags>=0.11.9,<0.12"]),
        ("lz4", b"\x89MCAP0\r\n", ["rosbags>=0.11.9,<0.12"]),
        ("pyulog", b"ULog\x01\x12\x35", ["--no-deps", "pyulog"]),
    ],
    ids=["rosbags", "lz4", "pyulog"],
)
def test_a_missing_library_comes_with_a_command_that_keeps_numpy(
    library, start, arguments, tmp_path
):
    pytest.importorskip(library)
    file = tmp_path / ("run.ulg" if library == "pyulog" else "run.mcap")
    file.write_bytes(start + bytes(20))
    script = (
        f"import sys; sys.modules[{library!r}] = None; from rot_bridge.cli import main; "
        f"sys.exit(main(['log', {str(file)!r}]))"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    cause, _, command = result.stderr.partition(". Run: ")
    assert cause == f"rot_bridge: this needs {library}"
    pip = ["PIP_BREAK_SYSTEM_PACKAGES=1", sys.executable, "-m", "pip", "install"]
    assert shlex.split(command) == [*pip, *arguments, f"numpy=={np.__version__}"]
    assert f'"{arguments[-1]}"' in (ROOT / "setup.py").read_text(), "the logs extra asks otherwise"


@pytest.mark.parametrize("arguments", ["log.csv --columns A B C", "--columns A B C log.csv"])
def test_log_blames_an_unknown_representation_and_not_the_count_of_columns(arguments):
    refusal = run("log", "--input-representation", "rotvek", *arguments.split()).refusal
    assert "got 'rotvek'" in refusal
