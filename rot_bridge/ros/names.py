"""The names of inputs, and of the outputs that are named after them."""

from collections.abc import Callable, Mapping

from rclpy.node import Node

from rot_bridge.messages.known_types import ATTITUDE_TYPE

EULER, ATTITUDE, QUATERNION = _OUTPUTS = "_euler", "_attitude", "_quaternion"


def resolver(node: Node) -> Callable[[str], str]:
    """Return what gives an input's full name, and raises ValueError if ROS would refuse it."""

    def resolve(name: str) -> str:
        try:
            node.resolve_topic_name(name + max(_OUTPUTS, key=len))
            return str(node.resolve_topic_name(name))
        except Exception as error:  # rclpy's complaints about names share no base class.
            raise ValueError(
                f"ROS cannot name the outputs of {name!r:.80} ({error!s:.100}): list a short label "
                "in its place, and set overrides.<label>.source to the name"
            ) from None

    return resolve


def is_output(topic: str, types: Mapping[str, str]) -> bool:
    """Say whether a topic is that of any bridge. A driver may have the other two of the set."""
    stem, mark, suffix = topic.rpartition("_")
    return mark + suffix in _OUTPUTS and types.get(stem + ATTITUDE) == ATTITUDE_TYPE
