"""Ending rqt on SIGINT or SIGTERM as if its window had been closed by hand.

Left alone, rqt closes the window inside its SIGINT handler, so in the middle of any code, even that
which opens the window. And on both signals rclpy shuts down every context under those who use it.
"""

import ctypes
import signal
import sys
from contextlib import suppress
from types import TracebackType

from python_qt_binding.QtCore import QTimer
from python_qt_binding.QtWidgets import QApplication, QMainWindow
from rclpy.exceptions import InvalidHandle

from rot_bridge.ros import compat
from rot_bridge.ros.signals import StopRequest

_CHECK_MS = 200
_TIMER = "rot_bridge_stop"


def main_windows() -> list[QMainWindow]:
    """Return rqt's windows, less its dialogs and floating docks."""
    return [each for each in QApplication.topLevelWidgets() if each.inherits("QMainWindow")]


def close_cleanly(stop: StopRequest | None = None) -> None:
    """Our window calls it as rqt starts, and the plugin as it loads into anyone's rqt."""
    if QApplication.instance().findChild(QTimer, _TIMER) is None:
        _close_window_on(stop or StopRequest())
        _keep_middleware_loaded()


def _close_window_on(stop: StopRequest) -> None:
    """Take both signals from rqt and rclpy, and answer them from Qt's event loop."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop.request)

    def check() -> None:
        if stop.requested:
            for window in main_windows():
                if window.isVisible():
                    window.close()

    timer = QTimer(QApplication.instance())
    timer.setObjectName(_TIMER)
    timer.timeout.connect(check)
    timer.start(_CHECK_MS)


def _keep_middleware_loaded() -> None:
    """rqt never frees its node, so on Lyrical the middleware's threads still run at exit.

    ROS unloads their code then, and one that wakes crashes. A second handle prevents the unloading.
    """
    with suppress(OSError):  # The name is Linux's.
        ctypes.CDLL(f"lib{compat.middleware()}.so")


def excuse_closing_race() -> None:
    """rqt_plot destroys its subscriptions under rqt's thread, and PyQt aborts if that fails."""

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if not isinstance(error, InvalidHandle):
            sys.__excepthook__(kind, error, trace)

    def on_closing(*_: object) -> None:
        sys.excepthook = report

    for window in main_windows():
        window.save_settings_before_close_signal.connect(on_closing)
