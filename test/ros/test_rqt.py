"""The plugin and the launch files' window in the real rqt, off screen."""

import os
import signal
import sys

import pytest

from test.support.launch import needs_rqt_plot

pytestmark = needs_rqt_plot

PLUGIN = "rot_bridge.viewers.plugin.AttitudePlugin"
RQT = f"""
from rqt_gui.main import Main
sys.exit(Main().main(["rqt", "--force-discover", "--standalone", "{PLUGIN}"]))
"""
WINDOW = """
from rot_bridge.viewers.window import main
sys.exit(main({viewer!r}, "rot_bridge"))
"""
# The process signals itself, because from outside the moment could only be hit by chance.
SIGNAL_ON_CALL = """
import os, sys, time

def watch(frame, event, _):
    code = frame.f_code
    if code.co_name == {function!r} and code.co_filename.endswith({file!r}):
        sys.setprofile(None)
        print("signalling", flush=True)
        os.kill(os.getpid(), {number})
        time.sleep(0.1)  # rclpy's handler does its work in a thread.

sys.setprofile(watch)
"""
# Once the bridge's inputs are in the table: act as the user, print what is to be seen, and quit.
AS_THE_USER = """
import os, sys
from python_qt_binding.QtCore import Qt
from rot_bridge.viewers.panel.widget import AttitudeWidget

def refresh(panel, refresh=AttitudeWidget._refresh):
    refresh(panel)
    rows = [panel.table.rows.get(f"{namespace}/{{name}}_attitude") for name in "ab"]
    if all(rows) and panel.isVisible():
        if {changes}:
            panel.span.setCurrentIndex(0)
            rows[0].setCheckState(0, Qt.CheckState.Unchecked)
            panel.splitter.moveSplitter(480, 1)
        ticks = [row.is_ticked for row in rows]
        print("seen:", panel.span.currentText(), ticks, panel.splitter.sizes()[0], flush=True)
        panel.window().close()

AttitudeWidget._refresh = refresh
"""
# rqt_plot's subscription goes just as rqt's thread is about to wait on it, as it can by chance.
WORST_MOMENT = """
import os, signal, sys, threading
from rqt_plot.rosplot import ROSData

def start(data, *arguments, start=ROSData.__init__):
    start(data, *arguments)
    os.kill(os.getpid(), signal.SIGINT)

def close(data, close=ROSData.close):
    ROSData.close, has_come = close, threading.Event()
    handler = data.sub.event_handlers[0]

    def add_to_wait_set(wait_set, add=handler.add_to_wait_set):
        print("signalling", flush=True)
        close(data)
        has_come.set()
        add(wait_set)

    handler.add_to_wait_set = add_to_wait_set
    data.node.executor.wake()
    has_come.wait(60)

ROSData.__init__, ROSData.close = start, close
"""
# The last exit handler to run is slow, as on a busy machine, so the middleware's threads wake.
SLOW_EXIT = """
import ctypes

libc = ctypes.CDLL(None)
libc.__cxa_atexit(libc.sleep, 2, None)
"""


@pytest.fixture
def run(robot, tmp_path):
    def run(script):
        env = os.environ | {"XDG_CONFIG_HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
        command = [sys.executable, "-c", script, "--ros-args", "-r", f"__ns:={robot.namespace}"]
        return robot.run(command, env=env)

    return run


def signal_on_call(number, file, function):
    return SIGNAL_ON_CALL.format(number=int(number), file=file, function=function)


def assert_ends_cleanly(process):
    assert process.wait() == 0, process.log
    assert "signalling" in process.log
    assert "Traceback" not in process.log


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
def test_a_signal_during_a_poll_ends_rqt_cleanly(run, number):
    assert_ends_cleanly(run(signal_on_call(number, "panel/feed.py", "_look_for_bridges") + RQT))


@pytest.mark.parametrize(
    ("viewer", "file", "function"),
    [
        ("attitude", "rclpy/node.py", "<module>"),
        ("attitude", "qt_gui/main.py", "create_application"),
        ("attitude", "qt_gui/plugin_manager.py", "discover"),
        ("attitude", "panel/widget.py", "_lay_out"),
        ("attitude", "qt_gui/plugin_handler_direct.py", "_restore_settings"),
        ("rqt_plot", "viewers/rqt_plot.py", "_outputs"),
        ("rqt_plot", "rqt_plot/plot_widget.py", "__init__"),
    ],
)
def test_ctrl_c_while_the_window_opens_ends_it_cleanly(robot, run, viewer, file, function):
    robot.start_bridge()
    script = signal_on_call(signal.SIGINT, file, function) + WINDOW.format(viewer=viewer)
    assert_ends_cleanly(run(script))


@pytest.mark.parametrize("script", [RQT, WINDOW.format(viewer="rqt_plot")], ids=["rqt", "window"])
def test_a_slow_exit_is_a_clean_one(robot, run, script):
    robot.start_bridge()
    ctrl_c = signal_on_call(signal.SIGINT, "qt_gui/plugin_handler_direct.py", "_restore_settings")
    assert_ends_cleanly(run(SLOW_EXIT + ctrl_c + script))


def test_rqt_plot_closes_cleanly_at_the_worst_moment_for_rqts_thread(robot, run):
    robot.start_bridge()
    assert_ends_cleanly(run(WORST_MOMENT + WINDOW.format(viewer="rqt_plot")))


def test_the_span_the_ticks_and_the_splitter_outlast_a_restart(robot, run, monkeypatch):
    monkeypatch.setenv(
        "QT_SCALE_FACTOR", "0.5"
    )  # Qt's stand-in screen leaves the splitter no play.
    robot.start_bridge(topics="a,b")
    for changes in (True, False):
        user = AS_THE_USER.format(namespace=robot.namespace, changes=changes)
        window = run(user + WINDOW.format(viewer="attitude"))
        assert window.wait() == 0, window.log
        assert "seen: last 10 s [False, True] 480" in window.log
