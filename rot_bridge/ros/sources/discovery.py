"""``all_topics``: which topics to take as they appear, and what to say of the rest."""

from collections.abc import Collection
from time import monotonic

from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.ros import compat
from rot_bridge.ros.bridge_log import Logger
from rot_bridge.ros.sources.graph import DISCOVERY_S, Graph
from rot_bridge.settings.advice import Advice, Cure, Named

MOST_TOPICS = 100
_TF_TOO = Advice(
    "tf",
    (
        "there is TF too: name a frame to follow, as in ",
        Cure({"tf_frames": "base_link"}, is_qualified=True),
    ),
)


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
        """Say why there may be no topic."""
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
