"""The processes that the launch files start."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import Action, LaunchContext
from launch.actions import EmitEvent, LogInfo, Shutdown
from launch.events.process import ShutdownProcess
from launch_ros.actions import Node

from rot_bridge.ros.launch.description import Request
from rot_bridge.ros.launch.layers import ARGUMENTS, PRESETS, write_layer
from rot_bridge.settings.node import VIEWER
from rot_bridge.settings.parameter_file import read_sections


def bridge(request: Request, presets: Mapping[str, object] | None = None) -> Action:
    """Start the node. All that the user gives overrides the ``presets``."""
    files = [request["params_file"]] if request["params_file"] else []
    if request.parameters:
        files.append(write_layer(ARGUMENTS, request.parameters))
    return Node(
        package="rot_bridge",
        executable="rot_bridge_node",
        name=request["rot_bridge_name"],
        namespace=request["namespace"],
        # These precede a parent's SetParameter, and so lose.
        ros_arguments=["--params-file", str(write_layer(PRESETS, presets))] if presets else None,
        parameters=files,
        output="screen",
    )


def bridge_and_plot(request: Request, presets: Mapping[str, object] | None = None) -> list[Action]:
    """Start the node, set up for plotting, and a viewer if one can open."""
    file = Path(get_package_share_directory("rot_bridge"), "config", "plot.yaml")
    for_plot = yaml.safe_load(file.read_bytes())["/**"]["ros__parameters"]
    if _sets_lock(request):  # smooth would overrule that with a tolerance and a band of its own.
        del for_plot["continuity"]
    node = bridge(request, {**for_plot, **(presets or {})})
    viewer = request.values.get(VIEWER.name, VIEWER.default)
    if reason := _why_no_window(viewer):
        return [node, LogInfo(msg=f"the bridge runs without a plot, since {reason}")]
    return [node, helper(request, "window", [viewer, request["rot_bridge_name"]])]


def _sets_lock(request: Request) -> bool:
    names = [*request.parameters]
    if request["params_file"]:
        with suppress(ValueError):  # ROS will say what is wrong with it.
            sections = read_sections(request["params_file"])
            names += (name for each in sections for name in each.values)
    return any(name.endswith(("lock_tolerance_deg", "lock_band_deg")) for name in names)


def _why_no_window(viewer: str) -> str:
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        return "there is no display; in a terminal, try: ros2 run rot_bridge rot_bridge echo"
    needed = "rqt_plot" if viewer == "rqt_plot" else "rqt_gui_py"
    if needed not in get_packages_with_prefixes():  # rqt_plot brings rqt and matplotlib along.
        return f"{needed} is not installed: sudo apt install ros-$ROS_DISTRO-rqt-plot"
    return ""


def helper(
    request: Request, module: str, arguments: list[str], ends: Sequence[Action] = ()
) -> Action:
    """Run a module of ``rot_bridge.viewers``.

    If it ends by itself and well, so does the launch; or in a parent's launch, only ``ends``.
    """
    name = module.rpartition(".")[2]

    def on_exit(event: Any, context: LaunchContext) -> Action | None:
        if event.returncode != 0 or context.is_shutdown:
            return None
        if request.alone:
            return Shutdown(reason=f"the {name} has ended")
        return EmitEvent(event=ShutdownProcess(process_matcher=lambda action: action in ends))

    return Node(
        executable=sys.executable,
        arguments=["-m", f"rot_bridge.viewers.{module}", *arguments],
        exec_name=name,
        namespace=request["namespace"],
        output="screen",
        on_exit=on_exit,
    )
