"""rqt_plot on every output of the named bridge in this namespace, once they can be seen.

rqt_plot looks for its topics once, as it starts, and drops in silence those that its own DDS
participant has not yet discovered; starting it later only makes that rarer. But it adopts an
rclpy context that is already running. So we wait for the topics here, and then run it in this
same process.
"""

import importlib
import os
import signal
import sys
import time

from rclpy.node import Node, NodeNameNonExistentError

from rot_bridge.ros.runtime import ros_context

_WAIT_S = 30.0
_SETTLE_S = 2.5  # The bridge looks for new topics once a second.
_POLL_S = 0.05
_TIME_AXIS_KEY = (
    "perspective/@rqt_plot__Plot/pluginmanager/plugin__rqt_plot__Plot__0/plugin/x_limits"
)


def _outputs(node: Node, bridge: str) -> list[str]:
    """Return the bridge's Euler topics, or none as long as some may be undiscovered."""
    try:
        topics = node.get_publisher_names_and_types_by_node(bridge, node.get_namespace())
    except NodeNameNonExistentError:
        return []
    # The diagnostics publisher is created after the outputs, and so announced after them.
    if not any("diagnostic_msgs/msg/DiagnosticArray" in types for _, types in topics):
        return []
    return [name for name, types in topics if "geometry_msgs/msg/Vector3Stamped" in types]


def _settled_outputs(node: Node, bridge: str) -> list[str]:
    """With all_topics the outputs appear one by one, so wait until no more do."""
    outputs: list[str] = []
    start = changed_at = time.monotonic()
    while not outputs or time.monotonic() - changed_at < _SETTLE_S:
        if time.monotonic() - start > _WAIT_S:
            return outputs or sys.exit(f"{bridge} gave no output in {_WAIT_S:g} s: see its log")
        if (now_there := sorted(_outputs(node, bridge))) != outputs:
            outputs, changed_at = now_there, time.monotonic()
        time.sleep(_POLL_S)
    return outputs


def _widen_first_time_axis() -> None:
    """rqt_plot shows one second until it has saved a width. One that it has saved is left alone."""
    qt = importlib.import_module("python_qt_binding.QtCore").QSettings
    saved = qt(qt.Format.IniFormat, qt.Scope.UserScope, "ros.org", "rqt_gui")
    if not saved.contains(_TIME_AXIS_KEY):
        saved.setValue(_TIME_AXIS_KEY, ["0", "10"])
        saved.sync()


def main(bridge: str) -> None:
    """Wait, then become rqt_plot."""
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        sys.exit("there is no display, so the bridge runs without rqt_plot; use bridge.launch.py")
    signal.signal(signal.SIGINT, lambda *_: sys.exit())  # Until rqt installs its own handler.
    with ros_context():
        node = Node(f"{bridge}_plot", start_parameter_services=False)
        outputs = _settled_outputs(node, bridge)
        sys.argv = ["rqt_plot", "-e", *(f"{topic}/vector/x:y:z" for topic in outputs)]
        node.get_logger().info(" ".join(sys.argv))
        _widen_first_time_axis()
        try:
            importlib.import_module("rqt_plot.main").main()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # launch sends a second one.


if __name__ == "__main__":
    main(sys.argv[1])
