"""What ROS does not tell a node about the parameter files on its command line."""

import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from rclpy.node import Node

from rot_bridge.ros.launch.layers import PRESETS

_USUAL_NAMES = {"rot_bridge", "rot_bridge_node"}
_WILDCARDS = {"**": r"(/\w+)*", "*": r"/\w+"}


def read_presets() -> dict[str, Any]:
    """Return the values, as text, that one of our launch files has set in the user's stead."""
    layers = (dict(_by_node_key(_load(file))).get(PRESETS) for file in _files())
    return next((layer for layer in layers if isinstance(layer, dict)), {})


def warn_of_wrong_keys(node: Node) -> None:
    """Check each file. ROS passes over a key for another node in silence."""
    full_name = node.get_fully_qualified_name()
    names = {node.get_name(), *_USUAL_NAMES}
    for file in _files():
        keys = [key for key, _ in _by_node_key(_load(file)) if key.rpartition("/")[2] in names]
        # If one fits, the rest are for other bridges, as in the file of a whole fleet.
        if keys and not any(_matches(key, full_name) for key in keys):
            node.get_logger().warning(
                f"ignoring the parameters under {', '.join(map(repr, keys))} in {file}: this "
                f"node's key is '{full_name}', or '/**/{node.get_name()}' for any namespace"
            )


def _files() -> list[str]:
    return [value for flag, value in pairwise(sys.argv) if flag == "--params-file"]


def _load(file: str) -> object:
    """ROS has accepted the file, so one that we cannot read again, such as a pipe, is no fault."""
    try:
        if Path(file).is_file():
            return yaml.load(Path(file).read_bytes(), yaml.BaseLoader)
    except (OSError, yaml.YAMLError):
        pass
    return None


def _by_node_key(tree: object, above: tuple[str, ...] = ()) -> Iterator[tuple[str, object]]:
    """A namespace may be part of a key, or a level of its own above it."""
    for key, below in tree.items() if isinstance(tree, dict) else ():
        if key == "ros__parameters":
            yield "/".join(above), below
        else:
            yield from _by_node_key(below, (*above, key))


def _matches(key: str, full_name: str) -> bool:
    parts = (_WILDCARDS.get(part, f"/{re.escape(part)}") for part in key.split("/") if part)
    return bool(re.fullmatch("".join(parts), full_name))
