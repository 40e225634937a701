"""A topic as a source: learning its type from the graph, and subscribing to its raw bytes."""

from contextlib import suppress
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile

from rot_bridge.messages.field_path import full_type_name
from rot_bridge.messages.search import UnclearError
from rot_bridge.ros import qos
from rot_bridge.ros.bridge_log import BridgeLog
from rot_bridge.ros.parameters.chosen import chosen_values
from rot_bridge.ros.sources import silence
from rot_bridge.ros.sources.clock import NodeClock
from rot_bridge.ros.sources.decoder import Decoder
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.kept import Kept
from rot_bridge.ros.sources.live import Deliver
from rot_bridge.ros.sources.peek import Peek
from rot_bridge.ros.sources.subscription import Inbox, subscribe_raw
from rot_bridge.settings.advice import Advice, advice_of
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
        deliver: Deliver,
        log: BridgeLog,
    ) -> None:
        self.name: str = node.resolve_topic_name(wanted.source)
        self.type_name = ""
        self._node, self._graph, self._topic = node, graph, wanted.source
        self._settings, self._deliver, self._log = wanted.settings, deliver, log
        self._clock = clock
        self._peek: Peek | None = None
        self._subscription: Any = None
        self._refusal: Advice | None = None  # Why the last attempt to subscribe failed.
        self._silent_publishers: set[bytes] = set()  # They sent nothing while we were subscribed.
        self._just_dropped, self._last_data = False, b""
        self._kept: Kept | None = None
        self._last_seen: list[Any] = []  # The publishers, as of the last look at the graph.
        self._heard_among: list[Any] = []  # The same, when the last message came.
        own_qos = qos.override_names([self.name], "subscription")
        self._may_latch = chosen_values(node).keys().isdisjoint(own_qos)
        self._latched: QoSProfile | None = None  # The subscription's, if it takes old messages.

    @property
    def backlog_s(self) -> float:
        """For how long messages have come faster than they could be handled."""
        return float(self._subscription.callback.backlog_s) if self._subscription else 0.0

    @property
    def is_latched(self) -> bool:
        """Whether its publishers keep their last messages."""
        return self._latched is not None

    def configure(self, settings: Settings) -> None:
        """Adopt settings that changed while running."""
        self._settings = settings

    def connect(self) -> None:
        """Subscribe, if we have not yet and the type can now be known."""
        if self._kept and self._kept.has_all_come():
            self._deliver_kept(self._kept)
        if self._latched and (publishers := self._publishers()):
            self._drop_unless_suited(publishers)  # A volatile publisher would never be heard.
        elif self._subscription and self._node.count_publishers(self.name) != len(self._last_seen):
            self._publishers()  # To know among whom the next message is heard.
        if self._subscription is not None or self._just_dropped:
            self._just_dropped = False
            return
        publishers = self._publishers()
        publishers.sort(key=self._was_silent)  # A killed publisher lingers in the graph.
        type_names = (
            [self._settings.type] if self._settings.type else [p.topic_type for p in publishers]
        )
        self._refusal = None
        decoder = self._decoder(type_names)
        if self._peek and (decoder or self._peek.type_name not in map(full_type_name, type_names)):
            self._drop()
        elif decoder:
            self._subscribe(decoder)
        elif self._peek and self._peek.advice:
            self._peek.close()

    def recover(self) -> None:
        """Drop a silent subscription if the topic has come back as another type, or is latched."""
        publishers = self._publishers() if self._subscription else []
        if publishers and not self._may_be_outdated(publishers):
            self._drop_unless_suited(publishers)
        if self._subscription is None or self._settings.type:
            return
        self._silent_publishers = {
            bytes(each.endpoint_gid)
            for each in publishers
            if each.topic_type == self.type_name or self._was_silent(each)
        }
        untried = [each.topic_type for each in publishers if not self._was_silent(each)]
        replaced = publishers and all(each.topic_type != self.type_name for each in publishers)
        if replaced or self._decoder(untried):
            self._drop()

    def explain_silence(self) -> Advice:
        """Return the likely reason that nothing comes."""
        if self._subscription is None and self._refusal:
            return (self._peek and self._peek.advice) or self._refusal
        publishers = self._publishers()
        if not publishers:
            may_be_frame = "/" not in self._topic and self._graph.has_tf()
            return silence.no_publisher(
                self._graph.similar_to(self.name), self._topic if may_be_frame else ""
            )
        if self._subscription is None:
            return Advice("subscribing", "subscribing")
        return silence.despite_publishers(
            self._node, self._subscription, self.type_name, publishers
        )

    def close(self) -> None:
        """End the subscription."""
        if self._subscription is not None:
            self._node.destroy_subscription(self._subscription)
        if self._peek is not None:
            self._peek.close()
        self._subscription, self.type_name, self._peek = None, "", None
        self._latched = self._kept = None

    def _drop(self) -> None:
        # DDS allows a name one type at a time, and the executor lets go of the old subscription
        # only after the callbacks that are already due. So connect() waits a turn.
        if self._kept:
            self._deliver_kept(self._kept)
        self.close()
        self._just_dropped = True

    def _deliver_kept(self, kept: Kept) -> None:
        self._kept = None
        for data, sample in kept.newest():
            if data != self._last_data:  # An earlier subscription may have brought it.
                self._deliver(sample)
        self._last_data = kept.last_data or self._last_data

    def _drop_unless_suited(self, publishers: list[Any]) -> None:
        if self._may_latch and qos.latched_profile(publishers) != self._latched:
            self._drop()

    def _may_be_outdated(self, publishers: list[Any]) -> bool:
        """Say whether a volatile publisher may have spoken after all that these have kept."""
        before = [each.endpoint_gid for each in self._heard_among]
        are_old = all(each.endpoint_gid in before for each in publishers)
        return are_old and not qos.latched_profile(self._heard_among)

    def _publishers(self) -> list[Any]:
        self._last_seen = list(self._node.get_publishers_info_by_topic(self._topic))
        return self._last_seen

    def _was_silent(self, publisher: Any) -> bool:
        return bytes(publisher.endpoint_gid) in self._silent_publishers

    def _decoder(self, type_names: list[str]) -> Decoder | None:
        for type_name in dict.fromkeys(type_names):
            try:
                return Decoder(type_name, self._settings)
            except ValueError as error:
                self._refusal = advice_of(error)
                if isinstance(error, UnclearError) and not (self._peek or self._subscription):
                    self._start_peek(full_type_name(type_name), error)
        return None

    def _start_peek(self, type_name: str, refusal: UnclearError) -> None:
        profile = qos.latched_profile(self._publishers()) or qos.input_profile()
        with suppress(ValueError):  # The advice then goes by the type alone.
            self._peek = Peek(self._node, self._topic, type_name, refusal, profile)

    def _subscribe(self, decoder: Decoder) -> None:
        decode, deliver = decoder.decode, self._deliver

        def on_bytes(data: bytes) -> None:
            if self._kept:
                self._kept.add(data, decode(data))
            elif self._subscription is not None:  # An executor may deliver after close().
                self._last_data, self._heard_among = data, self._last_seen
                deliver(decode(data))

        latched = qos.latched_profile(self._publishers()) if self._may_latch else None
        try:
            self._subscription = subscribe_raw(
                self._node,
                decoder.message_class,
                self._topic,
                Inbox(on_bytes, self._clock),
                latched,
            )
        except ValueError as error:
            self._refusal = advice_of(error)
            return
        self.type_name, self._refusal, self._latched = decoder.type_name, None, latched
        self._kept = Kept() if latched else None
        self._log.info(Advice("reading", f"reading {decoder.reader.source}"))
        decoder.reader.start(self._log.adviser.say)
