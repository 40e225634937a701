"""The panel's node: it finds the bridges, reads them and calls their services.

It has no thread. The window's timer calls ``poll``, which never waits, and does all the talking.
"""

import os
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import count
from time import monotonic
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.context import Context
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude

from rot_bridge.messages.known_types import ATTITUDE_TYPE
from rot_bridge.ros import compat, qos
from rot_bridge.viewers.panel.channel import SILENT_S, Channel

_MOST_CHANNELS = 100
_LOOK_S = 0.5
_TURN_S = 0.03  # How long one poll may keep the window.
_MESSAGES_A_POLL = 50  # If only the executor can take them.
_ANSWER_S = 3.0

_numbers = count()

OnAnswer = Callable[[bool, str], None]
"""Takes whether a call has worked, and what there is to say."""


@dataclass
class _Call:
    kind: Any
    service: str
    request: Any
    on_answer: OnAnswer
    deadline_s: float
    client: Any = None
    future: Any = None


class Feed:
    """Has a context of its own, so that it depends neither on rqt's nor on rqt's executor."""

    def __init__(self) -> None:
        self.channels: dict[str, Channel] = {}
        """By their topics."""
        self.now_s = 0.0
        """How far the time axis has come."""
        self._context = Context()
        self._context.init([], initialize_logging=False)
        self._node = Node(
            f"rot_bridge_panel_{os.getpid()}_{next(_numbers)}",
            context=self._context,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)
        self._subscribe(DiagnosticArray, "/diagnostics", self._on_diagnostics)
        self._subscriptions: dict[str, Any] = {}
        self._last_message = 0.0, 0.0  # Where the time axis was then, and when that was.
        self._calls: list[_Call] = []
        self._look_at_s = 0.0

    def poll(self, watched: Collection[Channel]) -> None:
        """Take in what has come. The ``watched`` channels stay, even if their node has gone."""
        if monotonic() >= self._look_at_s:
            self._look_at_s = monotonic() + _LOOK_S
            self._look_for_bridges(watched)
        end_s = monotonic() + _TURN_S
        self._take_messages(end_s)
        left_to_executor = _MESSAGES_A_POLL if compat.MISSING_CALLS else 0
        for _ in range(len(self._calls) + left_to_executor):
            self._executor.spin_once(timeout_sec=0)
        if self._calls:  # An answer is passed on after the messages that were sent before it.
            self._take_messages(end_s)
        self._calls = [call for call in self._calls if not self._is_over(call)]
        self._run_on()

    def call(self, kind: Any, service: str, on_answer: OnAnswer, **fields: str) -> None:
        """Have ``poll`` send a request, and pass on its answer or that there was none."""
        deadline_s = monotonic() + _ANSWER_S
        self._calls.append(_Call(kind, service, kind.Request(**fields), on_answer, deadline_s))

    def close(self) -> None:
        if self._context.ok():
            self._executor.shutdown()
            self._node.destroy_node()
            self._context.shutdown()

    def _take_messages(self, end_s: float) -> None:
        takers = [(compat.taker(each), each.callback) for each in self._node.subscriptions]
        while takers and monotonic() < end_s:  # In turns, so that a fast topic starves no other.
            takers = [each for each in takers if _deliver_one(*each)]

    def _run_on(self) -> None:
        """The stamps move the time axis, and a paused simulation stops it. A dead node must not."""
        axis_s, at_s = self._last_message
        waited_s = monotonic() - at_s
        if waited_s > SILENT_S and any(c.latest and c.is_silent for c in self.channels.values()):
            self.now_s = axis_s + waited_s

    def _look_for_bridges(self, watched: Collection[Channel]) -> None:
        listed = {
            topic: publishers[-1]
            for topic, types in self._node.get_topic_names_and_types()
            if ATTITUDE_TYPE in types
            and (publishers := self._node.get_publishers_info_by_topic(topic))
        }
        for topic in self.channels.keys() - listed.keys():
            if self.channels[topic] not in watched:
                self._node.destroy_subscription(self._subscriptions.pop(topic))
                del self.channels[topic]
        for topic, publisher in listed.items():
            if topic not in self.channels and len(self.channels) < _MOST_CHANNELS:
                self._open(topic)
            if (channel := self.channels.get(topic)) and not channel.axes:  # No diagnostics say.
                channel.node = f"{publisher.node_namespace.rstrip('/')}/{publisher.node_name}"

    def _open(self, topic: str) -> None:
        def on_attitude(message: Attitude) -> None:
            channel.add(message, self.now_s)
            self.now_s = max(self.now_s, channel.trace.time_s)
            self._last_message = self.now_s, monotonic()

        channel = self.channels[topic] = Channel(topic)
        self._subscriptions[topic] = self._subscribe(Attitude, topic, on_attitude)

    def _subscribe(self, kind: Any, topic: str, callback: Callable[[Any], None]) -> Any:
        events = compat.no_subscription_events()
        return self._node.create_subscription(
            kind, topic, callback, qos.Terms().profile(), event_callbacks=events
        )

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            values = {each.key: each.value for each in status.values}
            if channel := self.channels.get(values.get("attitude_topic", "")):
                channel.take_status(status, values)

    def _is_over(self, call: _Call) -> bool:
        if call.client is None:
            call.client = self._node.create_client(call.kind, call.service)
        if call.future is None and call.client.service_is_ready():
            call.future = call.client.call_async(call.request)
        if call.future is not None and call.future.done():
            call.on_answer(call.future.result().success, call.future.result().message)
        elif monotonic() > call.deadline_s:
            call.on_answer(False, f"{call.service} gave no answer in {_ANSWER_S:g} s")
        else:
            return False
        self._node.destroy_client(call.client)
        return True


def _deliver_one(take: Callable[[], Any], callback: Callable[[Any], None]) -> bool:
    if taken := take():
        callback(taken[0])
    return bool(taken)
