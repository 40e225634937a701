"""The window that plot.launch.py opens: rqt with the Attitude plugin, or with rqt_plot."""

import importlib
import sys
from typing import Any

from rot_bridge.ros.signals import StopRequest

_PLUGIN = "rot_bridge.viewers.plugin.AttitudePlugin"
_LEAST_SIZE, _FIRST_SIZE = (700, 450), (1200, 700)


def main(viewer: str, bridge: str) -> int:
    """Show the outputs of the bridge of this name, until the window is closed."""
    with StopRequest() as stop:
        # Imported late: it takes a while, in which a signal must already be handled.
        from rclpy.node import Node

        from rot_bridge.ros.runtime import ros_context
        from rot_bridge.viewers import rqt_plot

        with ros_context():
            if viewer == "attitude" and _plugin_loads():
                # rqt's list of plugins is cached, and may be older than ours.
                return _run_rqt(stop, _PLUGIN, ["--force-discover"])
            # It must last: with the last node, a context forgets all that it has discovered.
            node = Node(f"{bridge}_plot", start_parameter_services=False)
            arguments = rqt_plot.prepare(node, bridge, stop)
            return _run_rqt(stop, rqt_plot.PLUGIN, arguments, rqt_plot.argument_provider())


def _plugin_loads() -> bool:
    try:
        importlib.import_module(_PLUGIN.rpartition(".")[0])
    except Exception as error:  # A broken matplotlib or Qt can raise anything.
        print(f"the Attitude plugin cannot load ({error}), so rqt_plot opens in its place")
        return False
    return True


def _run_rqt(
    stop: StopRequest, plugin: str, arguments: list[str], argument_provider: Any = None
) -> int:
    from python_qt_binding.QtCore import QTimer
    from rqt_gui.main import Main

    from rot_bridge.viewers.closing import close_cleanly, excuse_closing_race

    class Rqt(Main):  # type: ignore[misc]
        def _add_plugin_providers(self) -> None:
            """This is the first hook after rqt has made its window and taken SIGINT."""
            close_cleanly(stop)
            excuse_closing_race()
            QTimer.singleShot(0, _enlarge)
            super()._add_plugin_providers()

    if stop.requested:
        return 0
    return int(Rqt(filename=plugin).main(["rqt", *arguments], plugin, argument_provider))


def _enlarge() -> None:
    """rqt's first window has no room for a plot, and it saves that size for the next time."""
    from rot_bridge.viewers.closing import main_windows

    for window in main_windows():
        if window.width() < _LEAST_SIZE[0] or window.height() < _LEAST_SIZE[1]:
            room = window.screen().availableSize()
            window.resize(min(_FIRST_SIZE[0], room.width()), min(_FIRST_SIZE[1], room.height()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:3]))
