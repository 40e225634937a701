"""The topics of other nodes, as far as discovery has found them."""

import difflib
from functools import lru_cache

from rclpy.node import Node

from rot_bridge.messages.wire import LAYOUTS

_MOST_SUGGESTIONS = 6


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
            self._topics = tuple((name, types[0]) for name, types in listing if name not in own)
        return self._topics

    def attitude_topics(self) -> list[str]:
        """Return each published topic of the standard types, less the outputs of any bridge."""
        types = dict(self.topics())
        return [
            name
            for name, type_name in types.items()
            if type_name in LAYOUTS
            and not (
                name.endswith("_quaternion") and name.removesuffix("quaternion") + "euler" in types
            )
            and self._node.count_publishers(name)
        ]

    def similar_to(self, topic: str) -> list[str]:
        """Return the topics that the user may have meant: by their names, then by their types."""
        ours = tuple(subscription.topic_name for subscription in self._node.subscriptions)
        return _similar(topic, tuple(each for each in self.topics() if each[0] not in ours))


@lru_cache(maxsize=256)  # Comparing names is slow, and the graph seldom changes.
def _similar(topic: str, topics: tuple[tuple[str, str], ...]) -> list[str]:
    alike = difflib.get_close_matches(topic, [name for name, _ in topics], n=3)
    orientations = [name for name, type_name in topics if type_name in LAYOUTS]
    return list(dict.fromkeys(alike + orientations))[:_MOST_SUGGESTIONS]
