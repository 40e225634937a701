"""The topics of other nodes, as far as discovery has found them."""

import re
from collections.abc import Callable
from difflib import SequenceMatcher
from functools import lru_cache
from posixpath import commonpath, dirname, relpath
from typing import Any

from rclpy.node import Node

from rot_bridge.messages.known_types import KNOWN_TYPES, is_attitude_topic
from rot_bridge.messages.search import holds_quaternion
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.messages.wire import LAYOUTS
from rot_bridge.ros.names import is_output
from rot_bridge.ros.sources.decoder import describe, import_message

DISCOVERY_S = 4.0
"""By when two endpoints have found each other. Fast DDS announces itself every 3 s."""

_MOST_SUGGESTIONS, _ALIKE = 6, 0.6


def node_of(endpoint: Any) -> str:
    """Name an endpoint's node. The middleware learns that late, and for bare DDS never."""
    if re.fullmatch("_[A-Z_]+_", endpoint.node_name):
        return "a node"
    return f"the node {endpoint.node_namespace.rstrip('/')}/{endpoint.node_name}"


class Graph:
    """Asks the middleware at most once between refreshes, since that is slow on a large robot."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._topics: tuple[tuple[str, str], ...] | None = None

    def refresh(self) -> None:
        """Forget the last answer."""
        self._topics = None

    def topics(self) -> tuple[tuple[str, str], ...]:
        """Return the name and type of each topic, less those that we publish."""
        if self._topics is None:
            own = {publisher.topic_name for publisher in self._node.publishers}
            listing = self._node.get_topic_names_and_types()
            self._topics = tuple(
                (name, self._type_sent(name, types)) for name, types in listing if name not in own
            )
        return self._topics

    def attitude_topics(self) -> list[str]:
        """Return each published topic that needs no settings, less the outputs of any bridge."""
        return self._published(_is_readable)

    def other_quaternion_topics(self) -> list[str]:
        """Return the published topics that hold a quaternion, and are not among those."""
        return self._published(lambda *topic: not _is_readable(*topic) and _holds_one(topic[1]))

    def has_tf(self) -> bool:
        return any(type_name in TF_TYPES for _, type_name in self.topics())

    def similar_to(self, topic: str) -> list[str]:
        """Return the topics that the user may have meant."""
        ours = tuple(subscription.topic_name for subscription in self._node.subscriptions)
        names = dict(self.topics())
        others = (name for name in names if name not in ours and not is_output(name, names))
        return _similar(topic, tuple(others))

    def _type_sent(self, topic: str, types: list[str]) -> str:
        """The listing has the types of the subscribers too."""
        publishers = self._node.get_publishers_info_by_topic(topic) if len(types) > 1 else ()
        sent = [str(each.topic_type) for each in publishers] or types
        return max(sent, key=lambda type_name: _is_readable(topic, type_name))

    def _published(self, is_wanted: Callable[[str, str], bool]) -> list[str]:
        types = dict(self.topics())
        return [
            name
            for name, type_name in types.items()
            if is_wanted(name, type_name)
            and not is_output(name, types)
            and self._node.count_publishers(name)
        ]


def _is_readable(topic: str, type_name: str) -> bool:
    return type_name in LAYOUTS or (
        is_attitude_topic(topic, type_name) and _is_installed(type_name)
    )


@lru_cache(maxsize=1024)
def _is_installed(type_name: str) -> bool:
    try:
        return bool(import_message(type_name))
    except ValueError:
        return False


@lru_cache(maxsize=1024)
def _holds_one(type_name: str) -> bool:
    try:
        return type_name in KNOWN_TYPES or holds_quaternion(type_name, describe)
    except ValueError:
        return False


@lru_cache(maxsize=256)  # Comparing names is slow, and the graph seldom changes.
def _similar(topic: str, topics: tuple[str, ...]) -> list[str]:
    likeness = {other: _likeness(topic, other) for other in topics}
    alike = [other for other in topics if likeness[other] >= _ALIKE]
    return sorted(alike, key=lambda other: -likeness[other])[:_MOST_SUGGESTIONS]


def _likeness(topic: str, other: str) -> float:
    """A namespace that they share does not make two names alike. One within the other does."""
    namespace = commonpath([dirname(topic), dirname(other)])
    name, other_name = relpath(topic, namespace), relpath(other, namespace)
    ratio = SequenceMatcher(None, name, other_name).ratio()
    shares_a_part = name.rpartition("/")[2] in other_name or other_name in name.split("/")
    return max(ratio, _ALIKE) if shares_a_part else ratio
