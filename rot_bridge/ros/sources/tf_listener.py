"""The node's one subscription to each TF topic, which exists only while someone needs it."""

from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any

from rclpy.node import Node

from rot_bridge.attitude.relative.tree import TfTree
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources import silence
from rot_bridge.ros.sources.clock import NodeClock
from rot_bridge.ros.sources.decoder import import_message
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.subscription import Inbox, subscribe_raw
from rot_bridge.settings.advice import Advice, Severity, advice_of

OnChange = Callable[[float], None]
"""Is called with the steady time after each message."""


class TfListener:
    """Feeds one tree, which all streams share."""

    def __init__(self, node: Node, graph: Graph, clock: NodeClock, settle_s: float) -> None:
        self.settle_s = settle_s
        """How long a frame with no reference waits for the tree to show its root."""
        self._node, self._graph, self._clock = node, graph, clock
        self._users: dict[object, OnChange | None] = {}
        self._subscriptions: list[Any] = []
        self._refusal: Advice | None = None
        self.tree = TfTree(clock.arrival_ns)

    @property
    def backlog_s(self) -> float:
        """For how long messages have come faster than they could be handled."""
        return sum(float(each.callback.backlog_s) for each in self._subscriptions)

    def join(self, user: object, on_change: OnChange | None = None) -> None:
        """Start listening, if this is the first user."""
        listening, self._users[user] = bool(self._users), on_change
        if listening:
            return
        try:
            kind = import_message(TF_TYPES[0])
            # By their absolute names, which is what a fleet's /tf:=tf remaps.
            for topic, on_bytes, profile in (
                ("/tf", self._on_bytes, None),
                ("/tf_static", partial(self._on_bytes, static=True), qos.static_tf_profile()),
            ):
                inbox = Inbox(on_bytes, self._clock)
                self._subscriptions.append(subscribe_raw(self._node, kind, topic, inbox, profile))
        except ValueError as error:
            self._refusal = advice_of(error)

    def leave(self, user: object) -> None:
        """Stop listening, and forget the tree, if this was the last user."""
        self._users.pop(user, None)
        if not self._users and (self._subscriptions or self._refusal):
            while self._subscriptions:
                self._node.destroy_subscription(self._subscriptions.pop())
            self.tree, self._refusal = TfTree(self._clock.arrival_ns), None

    def explain_silence(self) -> Advice | None:
        """Return why TF itself does not reach us, if it does not."""
        if self._refusal:
            return self._refusal
        if len(self.tree):
            return None
        if self.tree.refused:
            text = f"all of TF was refused: {', '.join(self.tree.refused)}"
            return Advice("refused", text, severity=Severity.FAULT)
        for subscription, topic in zip(self._subscriptions, ("/tf", "/tf_static"), strict=True):
            if publishers := self._node.get_publishers_info_by_topic(topic):
                return silence.despite_publishers(self._node, subscription, TF_TYPES[0], publishers)
        others = [name for name, kind in self._graph.topics() if kind in TF_TYPES]
        others = [name for name in others if self._node.count_publishers(name)]
        check = f"remap them, as to {others[0]}" if others else f"check {compat.discovery_check()}"
        names = " or ".join(each.topic_name for each in self._subscriptions)
        return Advice("no publisher", f"no publisher on {names}: {check}")

    def values(self) -> list[tuple[str, object]]:
        """Return its counts, for the diagnostics."""
        refused = [(f"tf refused: {reason}", count) for reason, count in self.tree.refused.items()]
        return [("tf_edges", len(self.tree)), *refused]

    def _on_bytes(self, data: bytes, static: bool = False) -> None:
        now_s = monotonic()
        self.tree.add_bytes(data, static, now_s)
        for on_change in self._users.values():
            if on_change is not None:
                on_change(now_s)
