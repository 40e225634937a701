import re
import shlex
import subprocess
import sys

import numpy as np
import pytest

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
    assert "rzyx" in result.err


def test_convert_prints_a_line_for_each_rotation():
    result = run("convert", "axis_angle", "rpy", "--degrees", "--continuous", "0 0 1 170 0 0 1 190")
    assert result.out == "0 0 170\n0 0 190\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rpy mrp 1 2", "3 values"),
        ("rpy mrp 10,5 20,5 30,5", "decimal commas"),
        ("rpy mrp [[0,0,0,1],[0,0,1,0],[0,1,0,0]]", "of 4"),
        ("rpy mrp 1 2 x", "got 'x'"),
        ("rpy mrp 1 2 -inf", "finite"),
        ("ur rpy p[1,2,3]", "got 'p[1,2,3]'"),
        ("kuka rpy p[1,2,3,0,0,1]", " ur "),
        ("rvec rpy p[1,2,3,0,0,1] --degrees", " ur "),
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
    assert re.fullmatch(r"1 .*rotation_vector.*radians.*sxyz.*degrees\n", result.err)


def test_convert_counts_the_rotations_where_no_side_has_a_unit():
    said = run("convert", "quat", "abb", "0 0 0 1 0 0 1 0").err
    assert re.match("2 .*x, y, z, w.*w, x, y, z", said)
    assert not re.search("radians|degrees", said)


@pytest.mark.parametrize(
    ("source", "values", "angle"),
    [("rpy", "15 -70 40", "70"), ("rvec", "4 4 4", "6.928"), ("axis_angle", "0 0 100 -7", "7")],
)
def test_convert_remarks_on_more_than_a_whole_turn_in_radians(source, values, angle):
    _, remark = run("convert", source, "quat", values).err.splitlines()
    assert remark.startswith(f"{angle} radians")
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
    assert result.err.startswith("2 rotations")
    assert len(result.err.splitlines()) == 2, "a remark that they may be a pose"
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


def test_the_version_is_that_of_the_manifest():
    result = run("--version")
    version = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())[1]
    assert (result.status, result.out) == (0, f"rot_bridge {version}\n")


def advice_without(library, file, setup="pass"):
    """Return the cause and the command that ``log`` gives, in a Python that lacks the library."""
    script = (
        f"import runpy, shutil, sys; sys.modules[{library!r}] = None; {setup}; "
        "runpy.run_module('rot_bridge.cli', run_name='__main__')"
    )
    command = [sys.executable, "-c", script, "log", file]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    return result.stderr.split(". Run: ")


@pytest.mark.parametrize(
    ("prefix", "first"), [("/usr", "sudo apt install python3-pip"), ("/venv", "-m ensurepip")]
)
def test_without_pip_the_advice_gets_it_first(tmp_path, prefix, first):
    (file := tmp_path / "a.csv").write_text("x,y,z,w\n0,0,0,1\n")
    setup = "sys.modules['pip'] = None; shutil.which = bool"
    setup += f"; sys.base_prefix, sys.prefix = '/usr', {prefix!r}"
    assert advice_without("orjson", file, setup)[1].partition(" && ")[0].endswith(first)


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
    cause, command = advice_without(library, file)
    assert library in cause
    pip = ["PIP_BREAK_SYSTEM_PACKAGES=1", sys.executable, "-m", "pip", "install"]
    assert shlex.split(command) == [*pip, *arguments, f"numpy=={np.__version__}"]
    assert f'"{arguments[-1]}"' in (ROOT / "setup.py").read_text(), "the logs extra asks otherwise"


@pytest.mark.parametrize("arguments", ["log.csv --columns A B C", "--columns A B C log.csv"])
def test_log_blames_an_unknown_representation_and_not_the_count_of_columns(arguments):
    refusal = run("log", "--input-representation", "rotvek", *arguments.split()).refusal
    assert "got 'rotvek'" in refusal
