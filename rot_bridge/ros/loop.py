"""The node's own loop, which is the same on every distro.

rclpy's ordinary executor builds a new wait set for each message, which costs more than all that we
do with the message. Its events executor is cheap, but queues without bound, so a flood starves its
timers. This loop reuses one wait set, and leaves only the services to the ordinary executor.

Every entity in a wait set costs time at each wake-up, and so does a time limit. So an ``Alarm``
waits for service requests and timers in a thread apart, and no message pays for them.
"""

import sys
import threading
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, NamedTuple

from rclpy.executors import SingleThreadedExecutor
from rclpy.guard_condition import GuardCondition
from rclpy.node import Node
from rclpy.subscription import Subscription
from rclpy.timer import Timer

from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.ros import compat
from rot_bridge.ros.sources.inbox import TURN_S, Inbox, NodeClock, our_subscriptions, take_turn

_FIRE_AGAIN_S = 0.5
_ASK_EVERY_NS = 40_000_000  # rclpy offers no way to wait for a change of the graph.
_LOOK_EVERY = 32
"""Looking in vain for a second message costs as much as taking the first, so it is done seldom."""
_LONGEST_SPIN_NS = 200_000_000  # A signal does not end a wait.
_FOR_EVER = -1
_SWITCH_INTERVAL_S = TURN_S / 10
"""A thread claims the GIL once it has been held for so long without a break. Under a flood, each
wait is a break too short to use, so with Python's own 5 ms the alarm would starve for seconds."""


class Alarm:
    """Once set, fires at the next request, after a delay, or when an awaited topic appears."""

    def __init__(self, node: Node, awaited_topics: Callable[[], Sequence[str]]) -> None:
        self.guard = GuardCondition(None, None, context=node.context)
        self.has_fired = True
        """Until it is set again it leaves the services alone: two threads must not wait on one."""
        self.request_waits = self.found_publisher = False
        self._node, self._awaited_topics, self._is_closed = node, awaited_topics, False
        self._closing = GuardCondition(None, None, context=node.context)
        self._delays_ns: SimpleQueue[int | None] = SimpleQueue()
        self._services = [each.handle for each in node.services]
        self._wait_set = compat.make_wait_set(node, services=len(self._services))
        self._thread = threading.Thread(target=self._run, name="alarm", daemon=True)
        self._thread.start()

    def set(self, delay_ns: int) -> None:
        """Start waiting, unless it is set already."""
        if self.has_fired:
            self.has_fired = False
            self._delays_ns.put(max(delay_ns, 0))

    def close(self) -> None:
        self._is_closed = True
        self._delays_ns.put(None)
        self._closing.trigger()
        self._thread.join()

    def _run(self) -> None:
        while (delay_ns := self._next_delay_ns()) is not None:
            topics = self._awaited_topics()
            step_ns = _ASK_EVERY_NS if topics else delay_ns
            while True:
                self.request_waits = self._wait_for_request(min(delay_ns, step_ns))
                self.found_publisher = any(map(self._node.count_publishers, topics))
                delay_ns -= step_ns
                if self.request_waits or self.found_publisher or self._is_closed or delay_ns <= 0:
                    break
            self.has_fired = True
            self.guard.trigger()

    def _wait_for_request(self, delay_ns: int) -> bool:
        wait_set = self._wait_set
        wait_set.clear_entities()
        wait_set.add_guard_condition(self._closing.handle)
        for handle in self._services:
            wait_set.add_service(handle)
        wait_set.wait(delay_ns)
        return bool(wait_set.get_ready_entities("service"))

    def _next_delay_ns(self) -> int | None:
        """Keep firing until the alarm is set again or closed: rmw_zenoh can lose a trigger."""
        while True:
            try:
                return self._delays_ns.get(timeout=_FIRE_AGAIN_S)
            except Empty:
                self.guard.trigger()


class Pace(NamedTuple):
    """What the loop asks of the node's owner, again and again."""

    batch_s: Callable[[], float] = lambda: 0.0
    """For how long to let messages gather. Waking up costs more than handling one."""
    awaited_topics: Callable[[], Sequence[str]] = lambda: ()
    """Those whose next publisher is to be noticed at once. Another thread asks this."""
    on_publisher: Callable[[], object] = lambda: None


class _ServiceExecutor(SingleThreadedExecutor):  # type: ignore[misc]
    def can_execute(self, entity: Any) -> bool:
        return not isinstance(entity, Subscription | Timer) and bool(super().can_execute(entity))


def is_on_own_loop(node: Node) -> bool:
    """Say whether a ``WaitSetExecutor`` spins this node."""
    return isinstance(node.executor, _ServiceExecutor)


class WaitSetExecutor:
    """Runs all of a node's callbacks in this thread. The node's services must not change."""

    def __init__(self, node: Node, pace: Pace) -> None:
        self._node, self._pace = node, pace
        self._is_behind = False  # The last round left messages waiting.
        self._services = _ServiceExecutor(context=node.context)
        self._services.add_node(node)
        self._alarm = Alarm(node, pace.awaited_topics)
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        self._watch(list(node.subscriptions))

    def spin(self) -> None:
        """Serve the subscriptions until something else is due, and then serve that."""
        if (subscriptions := list(self._node.subscriptions)) != self._subscriptions:
            self._watch(subscriptions)
        until_timers_ns = [each.time_until_next_call() for each in self._node.timers]
        self._alarm.set(min([_LONGEST_SPIN_NS, *until_timers_ns]))
        self._serve_subscriptions(self._pace.batch_s())
        if self._alarm.found_publisher:
            self._pace.on_publisher()
        if self._alarm.request_waits:
            self._services.spin_once(timeout_sec=0)
        for timer in list(self._node.timers):
            compat.call_if_due(timer)

    def shutdown(self) -> None:
        self._alarm.close()
        self._services.shutdown()

    def _watch(self, subscriptions: list[Any]) -> None:
        self._subscriptions = subscriptions
        self._handles = [each.handle for each in subscriptions]
        self._ours = our_subscriptions(self._node)
        self._others = [each for each in subscriptions if each not in self._ours]
        self._takers = {
            each.handle.pointer: (compat.taker(each), self._inbox_of(each))
            for each in subscriptions
        }
        self._wait_set = compat.make_wait_set(self._node, subscriptions=len(subscriptions))

    def _inbox_of(self, subscription: Any) -> Inbox:
        callback = subscription.callback
        return callback if isinstance(callback, Inbox) else Inbox(callback, NodeClock(self._node))

    def _pause(self, seconds: float) -> None:
        """Let messages gather until the alarm fires, but serve the topics that cannot wait."""
        wait_set, end_s = self._wait_set, monotonic() + seconds
        while not self._alarm.has_fired and (left_s := end_s - monotonic()) > 0:
            urgent = [each for each in self._ours if not each.callback.can_wait]
            wait_set.clear_entities()
            wait_set.add_guard_condition(self._alarm.guard.handle)
            for each in urgent:
                wait_set.add_subscription(each.handle)
            wait_set.wait(round(left_s * NS_PER_S))
            if ready := wait_set.get_ready_entities("subscription"):
                # /clock is among the others, and must be up to date.
                for pointer in [*(each.handle.pointer for each in self._others), *ready]:
                    if not take_turn(*self._takers[pointer]):
                        return

    def _serve_subscriptions(self, batch_s: float) -> None:
        wait_set, handles, takers = self._wait_set, self._handles, self._takers
        clear, wait = wait_set.clear_entities, wait_set.wait
        add_guard, add_subscription = wait_set.add_guard_condition, wait_set.add_subscription
        alarm, guard = self._alarm, self._alarm.guard.handle
        several = len(handles) > 1  # With one, trying it is cheaper than asking if it is ready.
        until_look, look_every = 0, 0 if batch_s else _LOOK_EVERY
        while True:
            if batch_s and not self._is_behind:
                self._pause(batch_s)
            clear()
            add_guard(guard)
            for handle in handles:
                add_subscription(handle)
            wait(0 if alarm.has_fired else _FOR_EVER)  # The pause may have used up its trigger.

            look_for_more, until_look = until_look == 0, until_look - 1
            if look_for_more:
                until_look, woke_at, self._is_behind = look_every, monotonic(), False
            for pointer in wait_set.get_ready_entities("subscription") if several else takers:
                take, inbox = takers[pointer]
                if taken := take():
                    inbox.receive(taken[0], taken[1])
                    if look_for_more and not take_turn(take, inbox):
                        inbox.backlog_s += monotonic() - woke_at
                        until_look, self._is_behind = 0, True
            if (
                alarm.has_fired
            ):  # Asked last, so that a stream of requests cannot starve the topics.
                return
