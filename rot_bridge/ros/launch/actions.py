"""What the launch files share: an argument for each parameter, and the actions that use them."""

import difflib
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ament_index_python.packages import (
    PackageNotFoundError,
    get_package_prefix,
    get_package_share_directory,
)
from launch import Action, LaunchContext
from launch.actions import DeclareLaunchArgument, LogInfo, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from rot_bridge.settings.node import LAUNCH_ARGUMENTS, PARAMETERS, USE_SIM_TIME

_SETTINGS = {**PARAMETERS, USE_SIM_TIME.name: USE_SIM_TIME}


def declare_arguments(defaults: Mapping[str, str] | None = None) -> list[Action]:
    """Declare every argument. Empty stands for unset, which leaves the parameter file in force."""
    return [
        DeclareLaunchArgument(name, default_value=(defaults or {}).get(name, ""), description=text)
        for name, text in LAUNCH_ARGUMENTS.items()
    ]


def bridge_actions(context: LaunchContext, preset: str | None = None) -> list[Action]:
    """Start the node. ``preset`` is a file in config/, which all that the user gives overrides."""
    given = context.launch_configurations
    parameters: list[Any] = []
    if preset:
        parameters.append(Path(get_package_share_directory("rot_bridge"), "config", preset))
    if given["params_file"]:
        file = Path(given["params_file"]).expanduser()
        if not file.is_file():  # launch_ros would only warn, and start without it.
            raise ValueError(f"params_file must be an existing file; got {str(file)!r}")
        parameters.append(file)
    values = {
        name: setting.parse(given[name]) for name, setting in _SETTINGS.items() if given[name]
    }
    if values:
        parameters.append({name: _typed(value) for name, value in values.items()})

    node = Node(
        package="rot_bridge",
        executable="rot_bridge_node",
        name="rot_bridge",
        namespace=given["namespace"],
        parameters=parameters,
        output="screen",
    )
    return [*_misspellings(given), node]


def plot_actions(context: LaunchContext) -> list[Action]:
    """Start rqt_plot on the bridge's outputs, if it is installed. Closing it ends the launch."""
    try:
        get_package_prefix("rqt_plot")
    except PackageNotFoundError:
        cure = "sudo apt install ros-$ROS_DISTRO-rqt-plot"
        return [LogInfo(msg=f"rqt_plot is not installed, so the bridge runs without it: {cure}")]
    return [helper_process("launch.plot", context.launch_configurations["namespace"])]


def helper_process(module: str, namespace: str, *arguments: str) -> Action:
    """Run a module of ``rot_bridge.ros``. If it ends by itself and well, so does the launch."""

    name = module.rpartition(".")[2]

    def on_exit(event: Any, context: LaunchContext) -> Action | None:
        done = event.returncode == 0 and not context.is_shutdown
        return Shutdown(reason=f"the {name} has ended") if done else None

    return Node(
        executable=sys.executable,
        arguments=["-m", f"rot_bridge.ros.{module}", *arguments],
        exec_name=name,
        namespace=namespace,
        output="screen",
        on_exit=on_exit,
    )


def _typed(value: Any) -> Any:
    """Keep launch_ros from reading a string as YAML once more."""
    if isinstance(value, str) or value == ():
        return ParameterValue(value or "", value_type=str)
    if isinstance(value, tuple) and isinstance(value[0], str):
        return ParameterValue(list(value), value_type=list[str])
    return list(value) if isinstance(value, tuple) else value


def _misspellings(given: Mapping[str, str]) -> list[Action]:
    """launch accepts any name in silence. Only near misses count: the rest may be a parent's."""
    return [
        LogInfo(msg=f"rot_bridge has no argument {name!r}: did you mean {near!r}?")
        for name in given.keys() - LAUNCH_ARGUMENTS.keys()
        for near in difflib.get_close_matches(name, LAUNCH_ARGUMENTS, n=1, cutoff=0.8)
    ]
