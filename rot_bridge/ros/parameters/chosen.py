"""Which parameters the user has chosen, even if the node was started from a dump of them all.

For a few, choosing the default means something: ``field_order`` then overrules a known type, and a
QoS override stops latching. But ``ros2 param dump`` writes every default. So in a file that gives
most parameters, these defaults are no choice. One that is a choice is kept in capitals, which mean
the same and outlast a dump.
"""

from collections.abc import Iterable
from typing import Any

from rclpy.node import Node

from rot_bridge.ros import compat, qos
from rot_bridge.ros.parameters.files import names_by_layer
from rot_bridge.settings.node import PARAMETERS


def chosen_values(node: Node) -> dict[str, Any]:
    """Return the values that the node was started with, less those that only a dump gave."""
    given = compat.parameter_overrides(node)
    if not _is_dump(given):
        return given
    layers = names_by_layer(node.get_fully_qualified_name())
    beside = {name for names in layers if not _is_dump(names) for name in names}
    return {n: value for n, value in given.items() if n in beside or not _is_telling(n, value)}


def chosen_defaults(node: Node) -> dict[str, str]:
    """Return the value to declare, for each default that the user has chosen."""
    values = chosen_values(node).items()
    return {
        n: value.upper() for n, value in values if isinstance(value, str) and _is_telling(n, value)
    }


def _is_dump(names: Iterable[str]) -> bool:
    return len(PARAMETERS.keys() & names) > len(PARAMETERS) / 2


def _is_telling(name: str, value: object) -> bool:
    """Say whether this is a default that would mean something if it were chosen."""
    if name == "field_order":
        return bool(value == PARAMETERS[name].default)
    return qos.is_override_name(name) and qos.is_input_default(name, value)
