import fcntl
import os
import pty
import re
import shlex
import shutil
import signal
import struct
import subprocess
import sys
import termios
import time
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES
from test.support import bags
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
    assert re.search(r"lock: 0.00 degrees \(line ", run.err)
    advised = re.search(r"(--sequence) (\w+).* 90 degrees", run.err).groups()
    assert "lock: 90.00 degrees" in log(source, *advised).err


def test_the_input_is_never_overwritten(source, tmp_path):
    before = source.read_bytes()
    (tmp_path / "soft.png").symlink_to(source)
    os.link(source, tmp_path / "hard.csv")
    for flag, name in [("-o", source.name), ("-o", "hard.csv"), ("--plot", "soft.png")]:
        assert "input" in log(source, flag, tmp_path / name).refusal
    assert source.read_bytes() == before


def test_a_failure_leaves_the_old_file_and_no_other(source, tmp_path):
    old = tmp_path / "out.csv"
    assert log(source, "-o", old).status == 0
    before = old.read_text()
    with source.open("a") as file:
        file.write("x" * 1_100_000)
    assert log(source, "--degrees", "-o", old).status == 1
    assert old.read_text() == before
    assert set(tmp_path.iterdir()) == {source, old}


def test_a_run_that_ends_before_its_zero_gives_no_file(source, tmp_path):
    flags = "--zero", "pose", "-o", tmp_path / "out.csv", "--plot", tmp_path / "out.png"
    assert "--zero-after-s" in log(source, *flags, "--zero-after-s", 100).refusal
    assert set(tmp_path.iterdir()) == {source}
    assert log(source, *flags, "--zero-after-s", 10).status == 0


def test_only_an_empty_file_a_device_or_a_table_of_ours_is_replaced(source, tmp_path):
    bag = Path(shutil.copy(SAMPLES / "ros1.mcap", tmp_path))
    raw = Path(shutil.copy(source, tmp_path / "raw.csv"))
    annotated = tmp_path / "annotated.csv"
    annotated.write_text(log(source).out.replace("\n", ",remark\n"))
    for victim in (bag, raw, annotated):
        before = victim.read_bytes()
        assert "delete" in log(source, "-o", victim).refusal
        assert victim.read_bytes() == before
        victim.unlink()
        assert log(source, "-o", victim).status == 0

    ours = tmp_path / "ours.csv"
    ours.touch()
    for flags in (["--sequence", "313", "--rate-window-s", 1], ["--degrees"], []):
        assert log(source, "-o", ours, *flags).status == 0
        assert ours.read_text() == log(source, *flags).out
    assert log(source, "-o", os.devnull).status == 0


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_only_a_plot_of_ours_is_replaced(source, tmp_path, kind):
    path = tmp_path / f"figure.{kind}"
    pytest.importorskip("matplotlib.figure").Figure().savefig(path)
    foreign = path.read_bytes()
    assert "delete" in log(source, "--plot", path).refusal
    assert path.read_bytes() == foreign
    path.unlink()
    assert [log(source, "--plot", path).status for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("closed", ["stdout", "stderr"])
def test_the_files_are_written_though_nobody_reads_on(source, tmp_path, closed):
    path = tmp_path / ("out.csv" if closed == "stderr" else "out.svg")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "log", source, "-o" if closed == "stderr" else "--plot", path]
    run = subprocess.run(command, cwd=ROOT, timeout=TIME_LIMIT_S, **{closed: writer})
    os.close(writer)
    assert run.returncode == 0
    assert "</svg>" in path.read_text() or path.read_text() == log(source).out


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM])
def test_a_signal_leaves_no_temporary_file(source, tmp_path, number):
    folder = tmp_path / "work"
    folder.mkdir()
    os.mkfifo(plot := tmp_path / "unread.svg")  # The run gets no further than this.
    command = [*COMMAND, "log", "-", "-o", folder / "out.csv", "--plot", plot]
    options = {"cwd": ROOT, "env": {**os.environ, "TMPDIR": str(folder)}}
    options["preexec_fn"] = lambda: signal.signal(number, signal.SIG_DFL)
    with source.open() as piped, subprocess.Popen(command, stdin=piped, **options) as process:
        deadline = time.monotonic() + TIME_LIMIT_S
        while not any(each.stat().st_size for each in folder.glob(".out*")):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(TIME_LIMIT_S) != 0
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize(("flag", "name"), [("-o", "full.csv"), ("--plot", "full.pdf")])
def test_a_full_disk_is_named(source, tmp_path, flag, name):
    (tmp_path / name).symlink_to("/dev/full")
    other = ("--plot", tmp_path / "a.png") if flag == "-o" else ("-o", tmp_path / "a.csv")
    refusal = log(source, flag, tmp_path / name, *other).refusal
    assert name in refusal
    assert "No space left" in refusal
    assert set(tmp_path.iterdir()) == {source, tmp_path / name}


def test_without_the_logs_extra_a_table_gets_the_line_that_installs_it(source):
    script = (
        "import sys; sys.modules['orjson'] = None; from rot_bridge.cli import main; "
        "main('convert rpy quaternion 0 0 0'.split()); "
        f"sys.exit(main(['log', {str(source)!r}]))"
    )
    options = {"cwd": ROOT, "capture_output": True, "text": True, "timeout": TIME_LIMIT_S}
    run = subprocess.run([sys.executable, "-c", script], **options)
    assert (run.returncode, len(run.stdout.split())) == (1, 4)
    assert {"pip", "install", "orjson", "tqdm", "matplotlib"} <= set(shlex.split(run.stderr))


def test_bad_paths_are_refused_before_the_work(source, tmp_path):
    assert "absent.csv" in log(tmp_path / "absent.csv").refusal
    assert re.search("absent.*create", log(source, "-o", tmp_path / "absent" / "out.csv").refusal)
    assert "folder" in log(source, "-o", tmp_path).refusal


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
    for text in (source.name, "roll (deg)", "pitch (deg)", "yaw (deg)", "5°"):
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
    quaternions /= np.linalg.norm(quaternions, axis=1, keepdims=True)
    np.savetxt(path, quaternions, delimiter=",", header="qx,qy,qz,qw")
    run = log(path)
    assert (run.status, "sequence" in run.err, "--sequence" in run.err) == (0, True, False)


def test_the_automatic_sequence_keeps_rpy_unless_it_nears_lock(source, tmp_path):
    run = log(source, "--sequence", "auto", "--degrees", "--max-rate-hz", 1)
    assert sorted(np.ptp(run.angles, axis=0)) == pytest.approx([0, 0, 350], abs=1e-6)
    assert re.search("rpy.* 0.0 degrees", run.err)
    tilted = tmp_path / "tilted.csv"
    np.savetxt(tilted, [rpy(0, 59, yaw) for yaw in range(90)], delimiter=",", header="x,y,z,w")
    assert log(tilted, "--sequence", "AUTO").out == log(tilted).out


def test_the_automatic_sequence_reads_a_pipe(source):
    command = [*COMMAND, "log", "/dev/stdin", "--sequence", "auto"]
    options = {"cwd": ROOT, "text": True, "timeout": TIME_LIMIT_S, "stdout": subprocess.PIPE}
    run = subprocess.run(command, input=source.read_text(), **options)
    assert run.stdout == log(source, "--sequence", "auto").out


@pytest.mark.parametrize("stamp_ns", [0, 7, -7, -1_500_000_000, 1_700_000_000_123_456_789])
def test_a_stamp_keeps_every_digit_and_its_sign(tmp_path, stamp_ns):
    stamp_s = Decimal(stamp_ns).scaleb(-9)
    path = bags.write(tmp_path / "run", [(0, "/imu", bags.imu(stamp_s, rpy()))])
    assert log(path).times == [f"{stamp_s:f}"]
