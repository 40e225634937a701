import re
import subprocess
import sys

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
        ("rpy nope 1 2 3", "got 'nope'"),
    ],
)
def test_convert_refuses_in_one_line(arguments, cause):
    (line,) = run("convert", *arguments.split()).refusal.splitlines()
    assert cause in line


def test_the_version_is_that_of_the_manifest(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    version = re.search("<version>(.*)</version>", (ROOT / "package.xml").read_text())[1]
    assert capsys.readouterr().out == f"rot_bridge {version}\n"


@pytest.mark.parametrize("library", ["rosbags", "lz4"])
def test_a_missing_library_names_the_extra(library, tmp_path):
    pytest.importorskip(library)
    (tmp_path / "run.mcap").touch()
    script = (
        f"import sys; sys.modules[{library!r}] = None; from rot_bridge.cli import main; "
        f"sys.exit(main(['log', {str(tmp_path / 'run.mcap')!r}]))"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    assert f"this needs {library}: install the logs extra" in result.stderr
