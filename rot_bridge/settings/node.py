"""The settings of the node as a whole."""

import re
from dataclasses import dataclass

from rot_bridge.settings.kinds import BOOLEAN, Kind, choice, split_list
from rot_bridge.settings.schema import Group, Scope, Setting, setting
from rot_bridge.settings.stream import Settings

_TOPIC_NAME = re.compile(r"(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def _topic_names(value: object) -> tuple[str, ...] | None:
    items = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str) for item in items):
        return None
    names = tuple(name for item in items for name in split_list(str(item)))
    return names if names and all(map(_TOPIC_NAME.fullmatch, names)) else None


@dataclass(frozen=True)
class NodeSettings(Group):
    """What cannot differ between topics."""

    title = "The node"

    topics: tuple[str, ...] = setting(
        ("imu/data",),
        Kind("valid topic names, as a list or separated by commas", _topic_names),
        "The input topics.",
    )
    executor: str = setting(
        "auto",
        choice("auto", "events", "single_threaded"),
        "The rclpy executor; auto is events where rclpy has it.",
    )


PARAMETERS = NodeSettings.definitions() | Settings.definitions(Scope.NODE)
"""The node's parameters."""

USE_SIM_TIME = Setting("use_sim_time", False, BOOLEAN, "Take the time from /clock.", live=True)

LAUNCH_ARGUMENTS = {
    **{each.name: each.help for each in (*PARAMETERS.values(), USE_SIM_TIME)},
    "namespace": "The node's namespace, in which relative topics are resolved.",
    "params_file": "A parameter file. An argument that is given overrides it; no other does.",
}
"""The description of each argument that all the launch files take."""
