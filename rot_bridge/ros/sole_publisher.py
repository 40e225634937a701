"""One output topic, on which we are silent while another node is heard.

The graph cannot decide who speaks: a killed node stays in it for many seconds, and two nodes may
share a name. So while it lists a second publisher, we listen to our own topic.

- A node that has only just started, and finds a second publisher, starts out silent.
- A node that speaks gives way to a driver at once. It puts up with another rot_bridge for a
  while, which is longer the longer it has had the topic. So the later of two gives way first.
- A silent node takes over once the other has left the graph, or has let our samples pass for a
  second or two. That time differs from process to process, so of two silent nodes one is first.
"""

import random
from collections import Counter
from collections.abc import Callable
from math import inf, log2
from time import monotonic
from typing import Any

from rclpy.node import Node

from rot_bridge.messages.known_types import ATTITUDE_TYPE
from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources.graph import DISCOVERY_S, node_of
from rot_bridge.ros.sources.inbox import Inbox, NodeClock

_TAKE_OVER_S = random.SystemRandom().uniform(1.0, 2.0)
_LONGEST_PAUSE_S = 10.0  # A longer one was an outage, not the period of a slow publisher.
_MOST_UNHEARD = 2 * qos.DEPTH


class Output:
    """Exists from start-up, because rqt_plot drops a topic that it cannot see."""

    def __init__(self, node: Node, name: str, message_class: Any) -> None:
        self.topic: str = node.resolve_topic_name(name)
        self._node, self._name = node, name
        self._publisher = node.create_publisher(
            message_class,
            name,
            qos.Terms(is_reliable=True).profile(),  # That suits every subscriber.
            event_callbacks=compat.no_publisher_events(),
            qos_overriding_options=qos.given_overrides(node, self.topic, "publisher"),
        )
        self._publish, self._count_subscribers = compat.unguarded_methods(self._publisher)
        self.publish: Callable[[bytes], None] = self._publish
        self.is_silent = False
        self.rival = ""
        """Who else publishes the topic, if anyone does."""
        self._since_s = monotonic()  # When it became ours.
        self._listener: Any = None
        self._unheard: Counter[bytes] = Counter()  # Our messages, which have yet to come back.
        self._has_driver = False
        self._forget_rival()

    def has_subscribers(self) -> bool:
        """Say whether anyone but ourselves subscribes."""
        return self._count_subscribers() > (self._listener is not None)

    @property
    def has_given_way(self) -> bool:
        """Whether it is silent for a node that it has heard."""
        return self.is_silent and self._met_s < inf

    @property
    def is_contested(self) -> bool:
        """Whether it needs messages to settle who speaks, even if its input is quiet."""
        return monotonic() < self._contest_ends_s or (self.is_silent and not self.has_given_way)

    def look_for_rivals(self, has_had_samples: bool) -> None:
        if self._node.count_publishers(self.topic) < 2:  # Far cheaper than asking who they are.
            if self._listener:
                self._stop_listening()
            return
        if not self._listener:
            self._start_listening()
            self.is_silent = not has_had_samples and monotonic() < self._since_s + DISCOVERY_S
        publishers = self._node.get_publishers_info_by_topic(self._name)
        ours = self._node.get_name(), self._node.get_namespace()
        others = [each for each in publishers if (each.node_name, each.node_namespace) != ours]
        self.rival = node_of(others[0]) if others else "another node of this name"
        self._has_driver = any(map(self._is_driver, others))
        if len({each.topic_type for each in publishers}) > 1:  # Another type cannot be heard.
            self._has_driver = True
            self._hear_rival()

    def close(self) -> None:
        if self._listener:
            self._stop_listening()
        self._node.destroy_publisher(self._publisher)

    def _start_listening(self) -> None:
        self._listener = self._node.create_subscription(
            self._publisher.msg_type,
            self._name,
            Inbox(self._hear, NodeClock(self._node)),
            qos.Terms().profile(),
            event_callbacks=compat.no_subscription_events(),
            raw=True,
        )
        self.publish = self._publish_unless_silent
        self._contest_ends_s = monotonic() + DISCOVERY_S

    def _stop_listening(self) -> None:
        self._node.destroy_subscription(self._listener)
        self._listener, self.publish, self.rival = None, self._publish, ""
        self._unheard.clear()
        self._forget_rival()
        self._take_over()

    def _forget_rival(self) -> None:
        self._contest_ends_s = -inf
        self._met_s = inf  # Since when we have both been speaking.
        self._unanswered, self._unanswered_since_s, self._pause_s = 0, inf, 0.0

    def _take_over(self) -> None:
        if self.is_silent:
            self.is_silent, self._since_s = False, monotonic()

    def _publish_unless_silent(self, data: bytes) -> None:
        now_s = monotonic()
        self._unanswered += 1
        if self._unanswered == 2:  # The rival may have been quicker with the first.
            self._unanswered_since_s = now_s
        if now_s - self._unanswered_since_s > max(_TAKE_OVER_S, 3 * self._pause_s):
            self._met_s = inf
            self._take_over()
        if not self.is_silent:
            self._unheard[_content(data)] += 1
            if len(self._unheard) > _MOST_UNHEARD:
                del self._unheard[next(iter(self._unheard))]
            self._publish(data)

    def _hear(self, data: bytes) -> None:
        """rclpy cannot leave out a node's own messages, so they are known by their bytes."""
        content = _content(data)
        if self._unheard[content] > 1:
            self._unheard[content] -= 1
        elif not self._unheard.pop(content, 0) and self._listener:
            self._hear_rival()

    def _hear_rival(self) -> None:
        now_s = monotonic()
        pause_s = min(now_s - self._unanswered_since_s, _LONGEST_PAUSE_S)
        self._pause_s = max(self._pause_s, pause_s)
        self._unanswered, self._unanswered_since_s = 0, inf
        self._met_s = min(self._met_s, now_s)
        # None for a newcomer, and about 5 s for a node that has had the topic for a minute.
        patience_s = log2(1 + max(self._met_s - self._since_s, 0)) - 0.5
        self.is_silent |= self._has_driver or now_s - self._met_s >= patience_s
        self._contest_ends_s = -inf if self.is_silent else now_s + DISCOVERY_S

    def _is_driver(self, publisher: Any) -> bool:
        """Say whether its node is known, and is no rot_bridge."""
        try:
            topics = self._node.get_publisher_names_and_types_by_node(
                publisher.node_name, publisher.node_namespace
            )
        except RuntimeError:
            return False
        return not any(ATTITUDE_TYPE in types for _, types in topics)


def _content(data: bytes) -> bytes:
    """Return a message less its encapsulation and padding, which a middleware may rewrite."""
    return data[4:].rstrip(b"\0")
