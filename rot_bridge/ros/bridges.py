"""A bridge for each input, kept in step with the settings and the graph."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from rclpy.node import Node

from rot_bridge.attitude.relative.path import SETTLE_S
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.bridge_log import Logger
from rot_bridge.ros.diagnostics.health import Diagnosis, Level
from rot_bridge.ros.diagnostics.publisher import Values
from rot_bridge.ros.sources.discovery import Discovery
from rot_bridge.ros.sources.opener import Sources
from rot_bridge.settings.advice import Advice, advice_of
from rot_bridge.settings.inputs import Input, is_base, seen_from, topics_read
from rot_bridge.settings.spelling import suggest

_B = TypeVar("_B", bound=Bridge)

_NONE_LISTED = Advice("no input", "no input is listed")


class InputSpec(Protocol):
    """What the user asks for: the node's parameters, or a command's flags."""

    @property
    def all_topics(self) -> bool:
        """Whether inputs are to be discovered."""

    def inputs(self, discovered: Iterable[str] = ()) -> list[Input]:
        """Return the inputs."""

    def review(self) -> list[Advice]:
        """Return a warning for each setting that is valid, but probably a mistake."""


class Bridges(Generic[_B]):
    """One bridge for each input. Raises at first if one cannot be made.

    ``open_bridge`` is also told which topics are read, since no output may take one over.
    """

    def __init__(
        self,
        node: Node,
        spec: InputSpec,
        open_bridge: Callable[[Sources, Input, Logger, Collection[str]], _B],
        logger: Logger,
        settle_s: float = SETTLE_S,
    ) -> None:
        self.awaited_topics: list[str] = []
        self._node, self.spec, self.sources = node, spec, Sources(node, settle_s)
        self._open_bridge, self._logger = open_bridge, logger
        self._discovery = Discovery(self.sources.graph, logger)
        inputs = spec.inputs()
        topics = topics_read(inputs, node.resolve_topic_name)
        self._by_output = {
            node.resolve_topic_name(each.stem): self._open(each, topics) for each in inputs
        }
        self._review: list[Advice] = []
        self._warn_of_settings()

    def __iter__(self) -> Iterator[_B]:
        return iter(self._by_output.values())

    def configure(self) -> None:
        """Add, configure and close bridges, so that they are the ones that are now wanted."""
        if not self.spec.all_topics:
            self._discovery.topics = []
        inputs = self.spec.inputs(self._discovery.topics)
        wanted = {self._node.resolve_topic_name(each.stem): each for each in inputs}
        topics = topics_read(inputs, self._node.resolve_topic_name)
        for output, each in wanted.items():
            if output in self._by_output:
                self._by_output[output].configure(each)
                continue
            try:
                self._by_output[output] = bridge = self._open(each, topics)
            except Exception as error:  # rclpy's complaints about names and QoS share no base.
                self._logger.warning(advice_of(error).after(f"cannot bridge {each.name}: "))
            else:
                self._logger.info(bridge.describe())
                bridge.update()
        # Last, so that the TF tree outlives a swap of one frame for another.
        for output in self._by_output.keys() - wanted.keys():
            self._by_output.pop(output).close()
        self._warn_of_settings()

    def zero(self, name: str, mode: str) -> list[tuple[bool, Advice]]:
        """Zero the input of this name, or all for an empty one, and return how each has fared."""
        inputs, outcomes = [bridge.input for bridge in self], []
        for bridge in self._named(name):
            if mode == "joint" and not name and is_base(bridge.input, inputs):
                continue
            worked, answer = bridge.zero(mode)
            if worked and mode == "joint" and (others := seen_from(bridge.input, inputs)):
                more = f" (that turns the reference of {others[0].name}, so zero it again then)"
                answer = replace(answer, text=(answer.text, more))
            outcomes.append((worked, answer))
        return outcomes

    def update(self) -> None:
        """Do what is due. Call it a few times a second, and when ``has_new_publisher``."""
        self.sources.clock.tick()
        self.sources.tf.update()
        for bridge in self:
            bridge.update()
        self.awaited_topics = [topic for bridge in self for topic in bridge.awaited_topics]

    def has_new_publisher(self) -> bool:
        """Say whether an awaited topic has one. Any thread may ask."""
        return any(map(self._node.count_publishers, self.awaited_topics))

    def discover(self) -> None:
        """Look at the graph afresh, and bridge the topics that are new if asked to."""
        self.sources.graph.refresh()
        if self.spec.all_topics:
            read = topics_read((each.input for each in self), self._node.resolve_topic_name)
            if self._discovery.look(read):
                self.configure()

    def diagnose(self, logs_them: bool = True) -> list[tuple[str, Diagnosis, Values]]:
        """Look for new topics, and return the name, the diagnosis and the values of each bridge."""
        self.discover()
        self.sources.clock.watch()
        if self._by_output:
            return [(each.name, each.diagnose(logs_them), each.values()) for each in self]
        why = self._discovery.explain_nothing() if self.spec.all_topics else _NONE_LISTED
        return [("inputs", Diagnosis(Level.WARN, why.after("waiting: ")), [])]

    def _open(self, wanted: Input, topics: Collection[str]) -> _B:
        return self._open_bridge(self.sources, wanted, self._logger, topics)

    def _named(self, name: str) -> list[_B]:
        """Return the bridge of this name, or all for an empty one. Raises ValueError if none is."""
        if not self._by_output:
            raise ValueError("there is no input: list one in topics or tf_frames")
        found = [
            each for each in self if name in ("", each.name, each.input.name, *each.input.keys)
        ]
        if not found:
            choices = suggest(name, (each.input.name for each in self))
            raise ValueError(f"no input is named {name!r:.80}: {choices}")
        return found

    def _warn_of_settings(self) -> None:
        said, self._review = self._review, self.spec.review()
        for advice in self._review:
            if advice not in said:
                self._logger.warning(advice)
