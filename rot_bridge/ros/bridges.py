"""The node's bridges, kept in step with its settings."""

from collections.abc import Iterator, Mapping
from functools import partial

from rclpy.node import Node

from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.diagnostics.publisher import Diagnosis
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.topic import TopicSource
from rot_bridge.settings.spelling import suggest
from rot_bridge.settings.stream import Settings


class Bridges:
    """One bridge for each input, by the name that the user gave it."""

    def __init__(self, node: Node) -> None:
        self._node, self._graph = node, Graph(node)
        self._by_name: dict[str, Bridge] = {}

    def __iter__(self) -> Iterator[Bridge]:
        return iter(self._by_name.values())

    def update(self, wanted: Mapping[str, Settings]) -> None:
        """Close, configure and add bridges, so that they are the ones wanted."""
        for name in self._by_name.keys() - wanted.keys():
            self._by_name.pop(name).close()
        for name, settings in wanted.items():
            if name in self._by_name:
                self._by_name[name].configure(settings)
            elif all(each.source.name != self._node.resolve_topic_name(name) for each in self):
                open_source = partial(TopicSource, self._node, self._graph, name, settings)
                self._by_name[name] = Bridge(self._node, name, settings, open_source)

    def named(self, name: str) -> list[Bridge]:
        """Return the bridge of this name, or all for an empty one. Raises ValueError if none is."""
        found = [b for own, b in self._by_name.items() if name in ("", own, b.source.name)]
        if not found:
            raise ValueError(f"no input is named {name!r:.80}: {suggest(name, self._by_name)}")
        return found

    def connect(self) -> None:
        """Let each source do what is due."""
        for bridge in self:
            bridge.source.connect()

    def drain(self) -> None:
        """Handle the waiting messages now, from inside a callback that takes long."""
        for bridge in self:
            bridge.source.drain()

    def diagnose(self) -> list[Diagnosis]:
        """Judge each bridge."""
        self._graph.refresh()
        return [bridge.diagnose() for bridge in self]
