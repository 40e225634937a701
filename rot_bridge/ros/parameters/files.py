"""Parameter files that are meant for this node, but whose key ROS does not match with it."""

import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import yaml
from rclpy.node import Node

_USUAL_NAMES = {"rot_bridge", "rot_bridge_node"}
_WILDCARDS = {"**": r"(/\w+)*", "*": r"/\w+"}


def warn_of_wrong_keys(node: Node) -> None:
    """Check each file on the command line. ROS passes over a key for another node in silence."""
    full_name = node.get_fully_qualified_name()
    names = {node.get_name(), *_USUAL_NAMES}
    for file in (value for flag, value in pairwise(sys.argv) if flag == "--params-file"):
        keys = [key for key in _node_keys(_load(file)) if key.rpartition("/")[2] in names]
        # If one fits, the rest are for other bridges, as in the file of a whole fleet.
        if keys and not any(_matches(key, full_name) for key in keys):
            node.get_logger().warning(
                f"ignoring the parameters under {', '.join(map(repr, keys))} in {file}: this "
                f"node's key is '{full_name}', or '/**/{node.get_name()}' for any namespace"
            )


def _load(file: str) -> object:
    """ROS has accepted the file, so one that we cannot read again, such as a pipe, is no fault."""
    try:
        if Path(file).is_file():
            return yaml.load(Path(file).read_bytes(), yaml.BaseLoader)
    except (OSError, yaml.YAMLError):
        pass
    return None


def _node_keys(tree: object, above: tuple[str, ...] = ()) -> Iterator[str]:
    """A namespace may be part of a key, or a level of its own above it."""
    for key, below in tree.items() if isinstance(tree, dict) else ():
        if key == "ros__parameters":
            yield "/".join(above)
        else:
            yield from _node_keys(below, (*above, key))


def _matches(key: str, full_name: str) -> bool:
    parts = (_WILDCARDS.get(part, f"/{re.escape(part)}") for part in key.split("/") if part)
    return bool(re.fullmatch("".join(parts), full_name))
