"""TF as a source: one subscription to each of its two topics, and the frames that are followed."""

from collections.abc import Callable, Hashable
from functools import partial
from time import monotonic

from rclpy.node import Node

from rot_bridge.advice import Advice, Adviser, Severity, advice_of
from rot_bridge.messages.sample import Arrival
from rot_bridge.messages.skips import Skip
from rot_bridge.messages.tf import TF_TYPES, TfReader, read_slots
from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources import silence
from rot_bridge.ros.sources.decoder import import_message
from rot_bridge.ros.sources.graph import Graph
from rot_bridge.ros.sources.inbox import NodeClock
from rot_bridge.ros.sources.subscription import Handler, Subscription
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.stream import Settings
from rot_bridge.tf.path import FramePath
from rot_bridge.tf.tree import TfTree

_REFERENCE_PERIOD_S = 0.1  # A static reference must leave no gap, and keep no sample waiting long.
_STATIC_TERMS = qos.Terms(is_reliable=True, is_latched=True)  # As tf2 asks.


class TfListener:
    """Feeds the one tree that all inputs share, for as long as any needs it."""

    def __init__(self, node: Node, graph: Graph, clock: NodeClock, settle_s: float) -> None:
        self.settle_s = settle_s
        """How long a frame with no reference waits for the tree to show its root."""
        self.tree = TfTree(clock.arrival_ns)
        self.subscriptions: list[Subscription] = []
        self._node, self._graph, self._clock = node, graph, clock
        self._users: dict[object, Callable[[float], None]] = {}
        self._refusal: Advice | None = None

    def join(self, user: object, on_change: Callable[[float], None]) -> None:
        """Call ``on_change`` with the steady time after each message."""
        is_first, self._users[user] = not self._users, on_change
        if is_first:
            try:
                self._subscribe()
            except ValueError as error:
                self._refusal = advice_of(error)

    def leave(self, user: object) -> None:
        """Stop listening, and forget the tree, if this was the last user."""
        self._users.pop(user, None)
        if not self._users and (self.subscriptions or self._refusal):
            while self.subscriptions:
                self.subscriptions.pop().close()
            self.tree, self._refusal = TfTree(self._clock.arrival_ns), None

    def update(self) -> None:
        for each in self.subscriptions:
            each.update()

    def explain_silence(self) -> Advice | None:
        """Return why TF itself does not reach us, if it does not."""
        if self._refusal:
            return self._refusal
        if len(self.tree):
            return silence.PAUSED if self._clock.has_stopped else None
        if self.tree.refused:
            text = f"all of TF was refused: {', '.join(self.tree.refused)}"
            return Advice("refused", text, severity=Severity.FAULT)
        for each in self.subscriptions:
            if each.publishers:
                return silence.despite_publishers(self._node, self._clock, each)
        others = [name for name, kind in self._graph.topics() if kind in TF_TYPES]
        others = [name for name in others if self._node.count_publishers(name)]
        check = f"remap them, as to {others[0]}" if others else f"check {compat.discovery_check()}"
        names = " or ".join(each.name for each in self.subscriptions)
        return Advice("no publisher", f"no publisher on {names}: {check}")

    def values(self) -> list[tuple[str, object]]:
        refused = [(f"tf refused: {reason}", count) for reason, count in self.tree.refused.items()]
        return [("tf_edges", len(self.tree)), *refused]

    def _subscribe(self) -> None:
        kind, add_static = import_message(TF_TYPES[0]), partial(self._add, static=True)
        moving = Handler(kind, self._add, _identify, self._count_superseded)
        static = Handler(kind, add_static, lambda data: (data, 0), add_static)  # All of it holds.
        # By their absolute names, which is what a fleet's /tf:=tf remaps.
        for topic, handler, terms in ("/tf", moving, None), ("/tf_static", static, _STATIC_TERMS):
            self.subscriptions.append(
                Subscription(self._node, self._clock, topic, TF_TYPES[0], handler, terms)
            )

    def _add(self, data: bytes, static: bool = False) -> None:
        now_s = self._clock.steady_s()
        self.tree.add_bytes(data, static, now_s)
        for on_change in self._users.values():
            on_change(now_s)

    def _count_superseded(self, _: bytes) -> None:
        self.tree.refused[Skip.SUPERSEDED.label] += 1


def _identify(data: bytes) -> tuple[Hashable, int]:
    layout = TfReader().layout_of(data)
    transforms = [] if isinstance(layout, Skip) else read_slots(data, layout.slots)
    children = frozenset(child for _, _, child, _ in transforms)
    return children, max((stamp_ns for stamp_ns, *_ in transforms), default=0)


class FrameSource:
    """Delivers the samples of a path through the node's TF tree."""

    type_name, is_latched, awaits_publisher = TF_TYPES[0], False, False

    def __init__(
        self,
        listener: TfListener,
        wanted: Input,
        deliver: Callable[[Arrival], None],
        adviser: Adviser,
        on_root: Callable[[str], None],
    ) -> None:
        self.name = wanted.source
        self.subscriptions = listener.subscriptions
        self._listener, self._deliver = listener, deliver
        listener.join(self, self._poll)
        period_s = _REFERENCE_PERIOD_S if wanted.is_reference else 1.0
        self._path = FramePath(
            listener.tree, self.name, wanted.settings, adviser, on_root, period_s, listener.settle_s
        )

    def configure(self, settings: Settings) -> None:
        self._path.configure(settings)

    def update(self) -> None:
        """A static path gives samples though no message comes."""
        self._poll(monotonic())

    def recover(self) -> None:
        """There is no other way to get TF."""

    def explain_silence(self) -> Advice:
        return self._listener.explain_silence() or self._path.explain_silence(monotonic())

    def close(self) -> None:
        self._path.close()
        self._listener.leave(self)

    def _poll(self, now_s: float) -> None:
        for sample in self._path.poll(now_s):
            self._deliver(sample)
