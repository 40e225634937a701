"""rqt_plot on every output of the named bridge in this namespace, once they can be seen.

rqt_plot looks for its topics once, as it starts, and drops in silence those that its own DDS
participant has not yet discovered; starting it later only makes that rarer. But it adopts an
rclpy context that is already running. So we wait for the topics here, and then run it in this
same process.
"""

import importlib
import sys
import time
from typing import Any

import rclpy
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node, NodeNameNonExistentError
from rclpy.parameter import parameter_value_to_python

from rot_bridge.ros.signals import StopRequest
from rot_bridge.settings.node import PARAMETERS

PLUGIN = "rqt_plot.plot.Plot"

_WAIT_S = 30.0
_SETTLE_S = 5.0
"""Fast DDS announces a participant every 3 s, and the bridge looks for new topics every second."""
_POLL_S = 0.05
_SAVED = "perspective/@rqt_plot__Plot/pluginmanager/plugin__rqt_plot__Plot__0/plugin"


def prepare(node: Node, bridge: str, stop: StopRequest) -> list[str]:
    """Wait for the bridge's outputs, and return the arguments that make rqt_plot draw them."""
    outputs = _settled_outputs(node, bridge, 0.0, stop)
    if _may_find_more(node, bridge, stop):
        node.get_logger().info(f"waiting until no output has appeared for {_SETTLE_S:g} s")
        outputs = _settled_outputs(node, bridge, _SETTLE_S, stop)
    arguments = ["-e", *(f"{topic}/vector/x:y:z" for topic in outputs)]
    node.get_logger().info(f"rqt_plot {' '.join(arguments)}")
    _reset_saved_axes()
    return arguments


def argument_provider() -> Any:
    """Return what tells rqt of rqt_plot's own arguments."""
    return importlib.import_module("rqt_plot.plot").Plot.add_arguments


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


def _settled_outputs(node: Node, bridge: str, settle_s: float, stop: StopRequest) -> list[str]:
    """Wait until there are outputs, and no more have appeared for so long."""
    outputs: list[str] = []
    start = changed_at = time.monotonic()
    while not outputs or time.monotonic() - changed_at < settle_s:
        if time.monotonic() - start > _WAIT_S:
            return outputs or sys.exit(f"{bridge} gave no output in {_WAIT_S:g} s: see its log")
        if (now_there := sorted(_outputs(node, bridge))) != outputs:
            outputs, changed_at = now_there, time.monotonic()
        _spin_once(node, stop)
    return outputs


def _may_find_more(node: Node, bridge: str, stop: StopRequest) -> bool:
    """With all_topics the outputs appear one by one. A bridge that does not answer may have it."""
    client = node.create_client(GetParameters, f"{bridge}/get_parameters")
    answer, deadline = None, time.monotonic() + 2 * _SETTLE_S
    while answer is None or not answer.done():
        if time.monotonic() > deadline:
            return True
        if answer is None and client.service_is_ready():
            answer = client.call_async(GetParameters.Request(names=["all_topics"]))
        _spin_once(node, stop)
    (value,) = map(parameter_value_to_python, answer.result().values)
    return bool(PARAMETERS["all_topics"].parse(value))


def _spin_once(node: Node, stop: StopRequest) -> None:
    """Wait a moment, or end the process if that has been asked for."""
    if stop.requested:
        sys.exit()
    rclpy.spin_once(node, timeout_sec=_POLL_S)


def _reset_saved_axes() -> None:
    """rqt_plot's range of angles only ever grows, so one saved in degrees flattens radians.

    And it shows one second until it has saved a width. One that it has saved is left alone.
    """
    qt = importlib.import_module("python_qt_binding.QtCore").QSettings
    saved = qt(qt.Format.IniFormat, qt.Scope.UserScope, "ros.org", "rqt_gui")
    saved.remove(f"{_SAVED}/y_limits")
    if not saved.contains(f"{_SAVED}/x_limits"):
        saved.setValue(f"{_SAVED}/x_limits", ["0", "10"])
    saved.sync()
