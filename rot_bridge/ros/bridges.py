"""A bridge for each input, kept in step with the settings and with the topics that appear."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from time import monotonic
from typing import Generic, Protocol, TypeVar

from rclpy.node import Node

from rot_bridge.advice import Advice, Adviser, Cure, Named, advice_of, suggest
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.ros import compat
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.diagnostics import Values
from rot_bridge.ros.log import Logger
from rot_bridge.ros.sources.graph import DISCOVERY_S, Graph
from rot_bridge.ros.sources.opener import Sources
from rot_bridge.settings.inputs import Input, is_base, seen_from, topics_read
from rot_bridge.stream.health import Diagnosis, Level
from rot_bridge.tf.path import SETTLE_S

MOST_TOPICS = 100
_TF_TOO = Advice(
    "tf",
    (
        "there is TF too: name a frame to follow, as in ",
        Cure({"tf_frames": "base_link"}, is_qualified=True),
    ),
)
_B = TypeVar("_B", bound=Bridge)

_NONE_LISTED = Advice("no input", "no input is listed")


class Discovery:
    """Keeps a topic once it has been found, so that a driver can restart."""

    def __init__(self, graph: Graph, logger: Logger) -> None:
        self.topics: list[str] = []
        self._graph = graph
        self._news, self._adviser = Adviser(logger.info), Adviser(logger.warning)
        self._left_out: set[str] = set()
        self._started_at_s = monotonic()

    def look(self, already_read: Collection[str]) -> bool:
        """Take the topics that are new, and say whether there were any."""
        published = self._graph.attitude_topics()
        found = [each for each in published if each not in self.topics]
        if len(found) + len(self.topics) > MOST_TOPICS:  # Those that have gone make room.
            self.topics = [each for each in self.topics if each in published]
        room = MOST_TOPICS - len(self.topics)
        if len(found) > room:
            text = (
                f"all_topics stops at {MOST_TOPICS}, and leaves out {', '.join(found[room:]):.300}",
                (": list in ", Named("topics"), " those that you need"),
            )
            self._adviser.say(Advice("too many", text))
        self.topics += found[:room]
        self._name_the_rest(already_read)
        if not (self.topics or already_read) and monotonic() - self._started_at_s > DISCOVERY_S:
            self._adviser.say(self.explain_nothing())
        return bool(found[:room])

    def explain_nothing(self) -> Advice:
        if self._left_out:
            text = "no topic has been found that can be read without settings"
            return Advice("nothing readable", text)
        check = f"check the drivers and {compat.discovery_check()}"
        text = f"no topic with an orientation has been found: {check}"
        return Advice("nothing found", text)

    def _name_the_rest(self, already_read: Collection[str]) -> None:
        others = self._graph.other_quaternion_topics()
        new = [each for each in others if each not in self._left_out and each not in already_read]
        if not new or len(self._left_out) >= MOST_TOPICS:
            return
        self._left_out.update(new)
        types = dict(self._graph.topics())
        if any(types[each] in TF_TYPES for each in new):
            self._news.say(_TF_TOO)
        if rest := [f"{each} ({types[each]})" for each in new if types[each] not in TF_TYPES]:
            text = (
                f"left out, though they hold a quaternion: {', '.join(rest):.600}. ",
                ("Name one in ", Named("topics"), " to read it, or to see what it needs"),
            )
            self._news.say(Advice("left out", text, rest[0]))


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
        """Do what is due. Call it a few times a second, and when an awaited topic appears."""
        self.sources.clock.tick()
        self.sources.tf.update()
        for bridge in self:
            bridge.update()
        self.awaited_topics = [topic for bridge in self for topic in bridge.awaited_topics]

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
