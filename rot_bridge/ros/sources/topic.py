"""One input topic: learning its type from the graph, and subscribing to its raw bytes."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources.decoder import Decoder
from rot_bridge.settings.stream import Settings


class Input:
    """Hands each message to ``on_message``. ``decoder`` fits whichever type its publisher has."""

    decoder: Decoder

    def __init__(
        self, node: Node, name: str, settings: Settings, on_message: Callable[[bytes], None]
    ) -> None:
        self.topic: str = node.resolve_topic_name(name)
        self.problem = ""
        """Why the last attempt to subscribe failed."""
        self.subscription: Any = None
        self.type_name = ""
        self._node, self._name, self._settings, self._on_message = node, name, settings, on_message
        self._silent_publishers: set[bytes] = set()
        """Publishers that sent nothing while we were subscribed."""
        self._just_dropped = False

    def publishers(self) -> list[Any]:
        """Return the graph's ``TopicEndpointInfo`` for each publisher of the topic."""
        return list(self._node.get_publishers_info_by_topic(self._name))

    def connect(self) -> None:
        """Subscribe, if we have not yet and the type can now be known."""
        if self.subscription is not None or self._just_dropped:
            self._just_dropped = False
            return
        if self._settings.type:
            self._subscribe(self._decoder([self._settings.type]))
            return
        publishers = self.publishers()
        if not publishers:
            self.problem = ""
        publishers.sort(key=self._was_silent)  # A killed publisher lingers in the graph.
        self._subscribe(self._decoder([each.topic_type for each in publishers]))

    def follow_type_change(self) -> None:
        """Drop a silent subscription if the topic has come back as another type."""
        if self.subscription is None or self._settings.type:
            return
        publishers = self.publishers()
        self._silent_publishers = {
            bytes(each.endpoint_gid)
            for each in publishers
            if each.topic_type == self.type_name or self._was_silent(each)
        }
        untried = [each.topic_type for each in publishers if not self._was_silent(each)]
        replaced = publishers and all(each.topic_type != self.type_name for each in publishers)
        if replaced or self._decoder(untried):
            # DDS allows a name one type at a time, and the executor lets go of the old
            # subscription only after the callbacks that are already due. So connect() waits a turn.
            self._node.destroy_subscription(self.subscription)
            self.subscription, self.type_name, self._just_dropped = None, "", True

    def drain(self) -> None:
        """Handle the waiting messages now, from inside a callback that takes long."""
        for _ in range(qos.DEPTH if self.subscription is not None else 0):
            data = compat.take_raw(self.subscription)
            if data is None:
                break
            self._on_message(data)

    def _was_silent(self, publisher: Any) -> bool:
        return bytes(publisher.endpoint_gid) in self._silent_publishers

    def _decoder(self, type_names: list[str]) -> Decoder | None:
        for type_name in dict.fromkeys(type_names):
            try:
                return Decoder(type_name, self._settings)
            except ValueError as error:
                self.problem = str(error)
        return None

    def _subscribe(self, decoder: Decoder | None) -> None:
        if decoder is None:
            return
        try:
            self.subscription = self._node.create_subscription(
                decoder.message_class,
                self._name,
                self._on_message,
                qos.input_profile(),
                event_callbacks=compat.no_subscription_events(),
                qos_overriding_options=qos.OVERRIDABLE,
                raw=True,
            )
        except Exception as error:  # rclpy has no common base for a bad override and an rmw error.
            self.problem = f"cannot subscribe ({error}): check qos_overrides.{self.topic}"
            return
        self.decoder, self.type_name, self.problem = decoder, decoder.type_name, ""
        self._node.get_logger().info(f"{self.topic}: reading {decoder.reader.source}")
