"""The window that plot.launch.py opens: rqt with the Attitude plugin, or with rqt_plot."""

import importlib
import signal
import sys
from typing import Any

from rclpy.node import Node

from rot_bridge.ros.loop.runtime import ros_context
from rot_bridge.ros.view import rqt_plot

_PLUGIN = "rot_bridge.ros.view.plugin.AttitudePlugin"
_LEAST_SIZE, _FIRST_SIZE = (700, 450), (1200, 700)


def main(viewer: str, bridge: str) -> None:
    """Show the outputs of the bridge of this name, until the window is closed."""
    signal.signal(signal.SIGINT, lambda *_: sys.exit())  # Until rqt installs its own handler.
    with ros_context():
        if viewer == "attitude" and _plugin_loads():
            # rqt's list of plugins is cached, and may be older than ours.
            _run_rqt(_PLUGIN, ["--force-discover"])
        else:
            # It must last: with the last node, a context forgets all that it has discovered.
            node = Node(f"{bridge}_plot", start_parameter_services=False)
            _run_rqt(rqt_plot.PLUGIN, rqt_plot.prepare(node, bridge), rqt_plot.argument_provider())


def _plugin_loads() -> bool:
    try:
        importlib.import_module(_PLUGIN.rpartition(".")[0])
    except Exception as error:  # A broken matplotlib or Qt can raise anything.
        print(f"the Attitude plugin cannot load ({error}), so rqt_plot opens in its place")
        return False
    return True


def _run_rqt(plugin: str, arguments: list[str], argument_provider: Any = None) -> None:
    from python_qt_binding.QtCore import QTimer
    from rqt_gui.main import Main

    class Roomy(Main):  # type: ignore[misc]
        def create_application(self, argv: list[str]) -> Any:
            application = super().create_application(argv)
            QTimer.singleShot(0, lambda: _enlarge(application))
            return application

    try:
        status = Roomy(filename=plugin).main(["rqt", *arguments], plugin, argument_provider)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # launch sends a second one.
    sys.exit(status)


def _enlarge(application: Any) -> None:
    """rqt's first window has no room for a plot, and it saves that size for the next time."""
    for window in application.topLevelWidgets():
        is_small = window.width() < _LEAST_SIZE[0] or window.height() < _LEAST_SIZE[1]
        if window.inherits("QMainWindow") and is_small:
            room = window.screen().availableSize()
            window.resize(min(_FIRST_SIZE[0], room.width()), min(_FIRST_SIZE[1], room.height()))


if __name__ == "__main__":
    main(*sys.argv[1:3])
