import fcntl
import os
import pty
import struct
import subprocess
import termios
from decimal import Decimal

import numpy as np
import pytest

from rot_bridge.logs.conversion import seconds_text
from test.support.command import COMMAND, log
from test.support.data import ROOT, rpy
from test.support.process import TIME_LIMIT_S


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "loop $1 to $2_^.csv"
    rows = (",".join(map(str, (step / 100, *rpy(pitch=step / 10)))) for step in range(3600))
    path.write_text("time,qx,qy,qz,qw\n" + "\n".join(rows) + "\n")
    return path


def test_a_file_holds_what_standard_output_would(source, tmp_path):
    run = log(source, "-o", tmp_path / "out.csv")
    assert run.out == ""
    assert (tmp_path / "out.csv").read_text() == log(source).out
    assert "closest approach to lock: 0.00 degrees (line " in run.err
    assert "would stay 90 degrees away from lock" in run.err


def test_the_input_is_never_overwritten(source, tmp_path):
    before = source.read_bytes()
    (tmp_path / "soft.png").symlink_to(source)
    os.link(source, tmp_path / "hard.csv")
    for flag, name in [("-o", source.name), ("-o", "hard.csv"), ("--plot", "soft.png")]:
        assert "is the input" in log(source, flag, tmp_path / name).refusal
    assert source.read_bytes() == before


def test_a_failure_leaves_the_old_file_and_no_other(source, tmp_path):
    with source.open("a") as file:
        file.write("x" * 1_100_000)
    old = tmp_path / "out.csv"
    old.write_text("precious")
    assert "over 1 MB" in log(source, "-o", old).refusal
    assert old.read_text() == "precious"
    assert set(tmp_path.iterdir()) == {source, old}


def test_bad_paths_are_refused_before_the_work(source, tmp_path):
    assert "does not exist" in log(tmp_path / "absent.csv").refusal
    assert "create it first" in log(source, "-o", tmp_path / "absent" / "out.csv").refusal
    assert "is a folder" in log(source, "-o", tmp_path).refusal


def test_a_closed_pipe_is_no_traceback(source):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "log", source], cwd=ROOT, text=True, **pipes) as process:
        assert process.stdout.readline().startswith("time_s,")
        process.stdout.close()
        assert process.wait(TIME_LIMIT_S) == 0
        assert "Error" not in process.stderr.read()


def test_the_progress_bar_shows_on_a_terminal_only(source):
    pytest.importorskip("tqdm")
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = [*COMMAND, "log", source, "-o", os.devnull]
    subprocess.run(command, cwd=ROOT, stderr=terminal, check=True, timeout=TIME_LIMIT_S)
    shown = os.read(screen, 100_000)
    os.close(terminal)
    os.close(screen)
    assert b"%|" in shown
    assert "%|" not in log(source).err


def test_the_plot_names_its_axes_shades_the_lock_and_keeps_names_plain(source, tmp_path):
    matplotlib = pytest.importorskip("matplotlib")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert log(source, "--degrees", "--plot", tmp_path / "plot.svg").status == 0
    drawing = (tmp_path / "plot.svg").read_text()
    for text in (source.name, "roll (deg)", "pitch (deg)", "yaw (deg)", "5° of gimbal lock"):
        assert text in drawing
    assert drawing.count("fill: #f6c85f") == 2 * 3 + 1, "two poles in three panels, and the legend"
    assert ".png" in log(source, "--plot", tmp_path / "plot.txt").refusal


def test_each_panel_draws_the_angle_that_it_names(tmp_path, figures):
    path = tmp_path / "still.csv"
    path.write_text("qx,qy,qz,qw\n" + f"{','.join(map(str, rpy(10, 20, 30)))}\n" * 3)
    for sequence in ("rpy", "ypr"):
        log(path, "--degrees", "--sequence", sequence, "--plot", tmp_path / "plot.png")
        drawn = {p.get_ylabel().split()[0]: p.lines[0].get_ydata()[0] for p in figures[-1].axes}
        assert drawn == pytest.approx({"roll": 10, "pitch": 20, "yaw": 30})


def test_the_advice_admits_when_no_sequence_would_do(tmp_path):
    path = tmp_path / "tumble.csv"
    quaternions = np.random.default_rng(0).normal(size=(3000, 4))
    np.savetxt(path, quaternions, delimiter=",", header="qx,qy,qz,qw")
    assert "no other sequence stays well away" in log(path).err


def test_the_automatic_sequence_keeps_rpy_unless_it_nears_lock(source, tmp_path):
    run = log(source, "--sequence", "auto", "--degrees", "--max-rate-hz", 1)
    assert sorted(np.ptp(run.angles, axis=0)) == pytest.approx([0, 0, 350], abs=1e-6)
    assert "rpy comes within 0.0 degrees" in run.err
    tilted = tmp_path / "tilted.csv"
    np.savetxt(tilted, [rpy(0, 59, yaw) for yaw in range(90)], delimiter=",", header="x,y,z,w")
    assert log(tilted, "--sequence", "AUTO").out == log(tilted).out


def test_the_automatic_sequence_reads_a_pipe(source):
    command = [*COMMAND, "log", "/dev/stdin", "--sequence", "auto"]
    options = {"cwd": ROOT, "text": True, "timeout": TIME_LIMIT_S, "stdout": subprocess.PIPE}
    run = subprocess.run(command, input=source.read_text(), **options)
    assert run.stdout == log(source, "--sequence", "auto").out


@pytest.mark.parametrize("stamp_ns", [0, 7, -7, -1_500_000_000, 1_700_000_000_123_456_789])
def test_a_stamp_keeps_every_digit_and_its_sign(stamp_ns):
    assert seconds_text(stamp_ns) == f"{Decimal(stamp_ns).scaleb(-9):f}"
