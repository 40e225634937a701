"""What ROS does not tell a node about the parameter files on its command line."""

import sys
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from rclpy.node import Node

from rot_bridge.ros.launch.layers import PRESETS
from rot_bridge.settings.parameter_file import Section, read_sections

_USUAL_NAMES = {"rot_bridge", "rot_bridge_node"}


def read_presets() -> dict[str, Any]:
    """Return the values, as text, that one of our launch files has set in the user's stead."""
    sections = (each for sections in _files().values() for each in sections)
    return next((each.values for each in sections if each.key == PRESETS), {})


def warn_of_wrong_keys(node: Node) -> None:
    """Check each file. ROS passes over a key for another node in silence."""
    full_name, names = node.get_fully_qualified_name(), {node.get_name(), *_USUAL_NAMES}
    for file, sections in _files().items():
        named = [each for each in sections if each.key.rpartition("/")[2] in names]
        # If one fits, the rest are for other bridges, as in the file of a whole fleet.
        if named and not any(each.is_for(full_name) for each in named):
            keys = ", ".join(repr(each.key) for each in named)
            node.get_logger().warning(
                f"ignoring the parameters under {keys} in {file}: this node's key is "
                f"'{full_name}', or '/**/{node.get_name()}' for any namespace"
            )


def _files() -> dict[str, list[Section]]:
    """ROS has accepted each, so one that we cannot read again, such as a pipe, is no fault."""
    files = {}
    for flag, file in pairwise(sys.argv):
        if flag == "--params-file" and Path(file).is_file():
            with suppress(OSError, ValueError):
                files[file] = read_sections(Path(file))
    return files
