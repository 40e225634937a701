"""A topic as a source: learning its type from the graph, and decoding its messages."""

from collections.abc import Callable, Hashable
from typing import Any

from rclpy.node import Node

from rot_bridge.advice import Advice, advice_of
from rot_bridge.messages.sample import Arrival, Sample
from rot_bridge.messages.skips import Skip
from rot_bridge.ros import qos
from rot_bridge.ros.log import BridgeLog
from rot_bridge.ros.sources import silence
from rot_bridge.ros.sources.decoder import Decoder
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.inbox import NodeClock
from rot_bridge.ros.sources.subscription import Handler, Subscription
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.stream import Settings


class TopicSource:
    """Delivers a sample for each message, of whichever type the topic's publisher has."""

    def __init__(
        self,
        node: Node,
        graph: Graph,
        clock: NodeClock,
        wanted: Input,
        deliver: Callable[[Arrival], None],
        log: BridgeLog,
    ) -> None:
        self.name: str = node.resolve_topic_name(wanted.source)
        self._node, self._graph, self._clock, self._topic = node, graph, clock, wanted.source
        self._settings, self._deliver, self._log = wanted.settings, deliver, log
        self._subscription: Subscription | None = None
        self._refusal: Advice | None = None  # Why the last attempt to subscribe failed.
        self._silent_publishers: set[bytes] = set()  # They sent nothing while we were subscribed.
        self._just_closed = False

    @property
    def subscriptions(self) -> list[Subscription]:
        return [self._subscription] if self._subscription else []

    @property
    def type_name(self) -> str:
        """The type of its messages, or empty while that is unknown."""
        return self._subscription.type_name if self._subscription else ""

    @property
    def is_latched(self) -> bool:
        """Whether its last message stays true while it is quiet."""
        return any(qos.Terms.of(each.profile).is_latched for each in self.subscriptions)

    @property
    def awaits_publisher(self) -> bool:
        """Whether the next publisher may go unheard until ``update`` is called."""
        if self._subscription:
            return self._subscription.may_miss_next_publisher
        return not (self._refusal or self._just_closed)

    def configure(self, settings: Settings) -> None:
        self._settings = settings

    def update(self) -> None:
        """Subscribe as soon as the type is known, and then follow the publishers."""
        if self._subscription:
            self._subscription.update()
        elif self._just_closed:
            # DDS allows a name one type at a time, and an executor lets go of the old subscription
            # only after the callbacks that are already due.
            self._just_closed = False
        else:
            self._refusal = None
            # A killed publisher lingers in the graph.
            publishers = sorted(self._list_publishers(), key=self._was_silent)
            types = [each.topic_type for each in publishers]
            if decoder := self._decoder([self._settings.type] if self._settings.type else types):
                self._subscribe(decoder)

    def recover(self) -> None:
        """After a second with no message, see if the topic has come back as another type."""
        if self._subscription is None or self._settings.type:
            return
        publishers = self._list_publishers()
        self._silent_publishers = {
            bytes(each.endpoint_gid)
            for each in publishers
            if each.topic_type == self.type_name or self._was_silent(each)
        }
        untried = [each.topic_type for each in publishers if not self._was_silent(each)]
        replaced = publishers and all(each.topic_type != self.type_name for each in publishers)
        if replaced or self._decoder(untried):
            self.close()

    def explain_silence(self) -> Advice:
        if self._subscription is None and self._refusal:
            return self._refusal
        if self._subscription and self._subscription.publishers:
            return silence.despite_publishers(self._node, self._clock, self._subscription)
        if self._subscription is None and self._list_publishers():
            return Advice("subscribing", "subscribing")
        may_be_frame = "/" not in self._topic and self._graph.has_tf()
        similar = self._graph.similar_to(self.name)
        return silence.no_publisher(similar, self._topic if may_be_frame else "")

    def close(self) -> None:
        if self._subscription:
            self._subscription.close()
        self._subscription, self._just_closed = None, True

    def _list_publishers(self) -> list[Any]:
        return list(self._node.get_publishers_info_by_topic(self._topic))

    def _was_silent(self, publisher: Any) -> bool:
        return bytes(publisher.endpoint_gid) in self._silent_publishers

    def _decoder(self, type_names: list[str]) -> Decoder | None:
        for type_name in dict.fromkeys(type_names):
            try:
                return Decoder(type_name, self._settings)
            except ValueError as error:
                self._refusal = advice_of(error)
        return None

    def _subscribe(self, decoder: Decoder) -> None:
        decode, deliver = decoder.decode, self._deliver

        def identify(data: bytes) -> tuple[Hashable, int]:
            sample = decode(data)
            return (sample.frame, sample.stamp_ns or 0) if isinstance(sample, Sample) else (None, 0)

        handler = Handler(
            decoder.message_class,
            lambda data: deliver(decode(data)),
            identify,
            lambda _: deliver(Skip.SUPERSEDED),
        )
        try:
            self._subscription = Subscription(
                self._node, self._clock, self._topic, decoder.type_name, handler
            )
        except ValueError as error:
            self._refusal = advice_of(error)
            return
        self._refusal = None
        self._log.info(Advice("reading", f"reading {decoder.reader.source}"))
        decoder.reader.start(self._log.adviser.say)
