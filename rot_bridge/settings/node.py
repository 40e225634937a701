"""The settings of the node as a whole. Those of each stream are in ``attitude.settings``."""

import re
from dataclasses import dataclass

from rot_bridge.settings.schema import Checked, Kind, choice, setting, split_list
from rot_bridge.settings.stream import Settings

_TOPIC_NAME = re.compile(r"(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def _topic_names(value: object) -> tuple[str, ...] | None:
    items = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str) for item in items):
        return None
    names = tuple(name for item in items for name in split_list(str(item)))
    return names if names and all(map(_TOPIC_NAME.fullmatch, names)) else None


@dataclass(frozen=True)
class NodeSettings(Checked):
    """What cannot differ between topics."""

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


PARAMETERS = NodeSettings.definitions() | Settings.definitions()
"""The node's parameters, which are also the launch files' arguments."""
