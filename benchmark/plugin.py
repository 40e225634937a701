"""What the Attitude plugin costs. ``python -m benchmark.plugin`` shows its widget off screen."""

import os
import time

from benchmark.report import Figure, Figures
from benchmark.rig import OURS, cpu_s, process_in, running

_INPUTS = "imu0", "imu1", "imu2"
_TOTAL_HZ = 50 * len(_INPUTS)
_SPAN_S = 30


def plugin() -> Figures:
    """A window on three inputs, once its time axis is full."""
    with (
        running("plugin", OURS, inputs=_INPUTS, topics=",".join(_INPUTS)) as rig,
        process_in("plugin", ("benchmark.plugin",)) as window,
    ):
        if not rig.wait(lambda: rig.node.count_subscribers("imu0_attitude")):
            raise TimeoutError("the window did not subscribe")
        rig.run(_SPAN_S * _TOTAL_HZ, _TOTAL_HZ)
        before_s, start = cpu_s(window), time.monotonic()
        rig.run(_SPAN_S * _TOTAL_HZ, _TOTAL_HZ)
        share = (cpu_s(window) - before_s) / (time.monotonic() - start)
        if window.poll() is not None:
            raise ChildProcessError("the window has ended")
    yield Figure("% of a core for the plugin", 100 * share, "three inputs at 50 Hz")


def _show() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from matplotlib.backends.qt_compat import QtCore, QtWidgets

    from rot_bridge.viewers.panel.widget import AttitudeWidget

    QtCore.qInstallMessageHandler(lambda *_: None)  # Qt complains of having no screen.
    application = QtWidgets.QApplication([])
    window = AttitudeWidget()
    window.resize(1200, 700)  # As the launch file's window.
    window.show()
    application.exec()


if __name__ == "__main__":
    _show()
