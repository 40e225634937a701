"""Subscribing to a topic as its publishers offer it, so that each message is given or counted.

An input, a reference and TF all go through here:

- The subscription is reliable if all publishers are, and latched if all are.
- When that changes, a second reader takes over. Both run until every publisher has had time to
  find the new one, and a message that both bring is given once.
- A latched reader first gets what the publishers have kept. Only the newest of that still holds.
- What never reached us is counted as lost.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from itertools import islice
from time import monotonic, time_ns
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import QoSPolicyKind

from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources.graph import DISCOVERY_S
from rot_bridge.ros.sources.inbox import Inbox, NodeClock

_BURST_S = 0.1
_LIST_EVERY_S = 1.0  # Counting the publishers is far cheaper than listing them.
_MOST_PUBLISHERS = 1000


class Handler(NamedTuple):
    """What a source does with the bytes of its messages."""

    message_class: Any
    deliver: Callable[[bytes], None]
    identify: Callable[[bytes], tuple[Hashable, int]]
    """Returns what a message is about, such as its frame, and its stamp."""
    supersede: Callable[[bytes], None]
    """Takes a kept message that is not the newest."""


class Subscription:
    """Raises ValueError, with the cure, if it cannot be made. Call ``update`` regularly.

    ``fixed`` terms hold whatever the publishers offer.
    """

    def __init__(
        self,
        node: Node,
        clock: NodeClock,
        topic: str,
        type_name: str,
        handler: Handler,
        fixed: qos.Terms | None = None,
    ) -> None:
        self.name: str = node.resolve_topic_name(topic)
        self.type_name = type_name
        self.publishers: list[Any] = []
        """Those of any type, as last listed."""
        self.losses = Losses()
        self._node, self._clock, self._topic = node, clock, topic
        self._handler, self._fixed = handler, fixed
        self._overrides = qos.given_overrides(node, self.name, "subscription")
        self._readers: list[_Reader] = []
        self._listed_at_s = self._handover_ends_s = 0.0
        self._given: Counter[int] | None = None  # By the hash of their bytes, during a handover.
        self._kept: dict[Hashable, tuple[tuple[int, int], bytes]] = {}
        self._last: tuple[bytes, Mapping[str, Any] | None] | None = None
        self._list_publishers()
        self._open_reader()

    @property
    def profile(self) -> Any:
        """The QoS that is asked for, overrides included."""
        return self._readers[-1].subscription.qos_profile

    @property
    def has_heard(self) -> bool:
        return self._last is not None

    @property
    def backlog_s(self) -> float:
        """For how long messages have come faster than they could be handled."""
        return self._readers[-1].inbox.backlog_s

    @property
    def may_miss_next_publisher(self) -> bool:
        """Whether there is no publisher, and the next one may offer less than is asked for."""
        return not (self.publishers or self._fixed) and any(self._readers[-1].terms)

    def update(self) -> None:
        """Follow the publishers, and do what is due."""
        now_s, readers, before = monotonic(), self._readers, self.publishers
        is_listing_due = now_s > self._listed_at_s + _LIST_EVERY_S
        if is_listing_due or self._node.count_publishers(self.name) != len(before):
            self._list_publishers()
        senders = {bytes(each.endpoint_gid) for each in (*before, *self.publishers)}
        *_, lost_by_newest = (each.lost.take() for each in readers)  # Taking clears each count.
        self.losses.add_up(lost_by_newest, len(senders) <= 1)

        if self._kept and now_s > readers[-1].burst_ends_s:
            self._deliver_kept()
        if self._own_publishers() and self._wanted_terms() != readers[-1].terms:
            self._open_reader()
        elif self._given is not None and now_s > self._handover_ends_s:
            self._end_handover()

    def close(self) -> None:
        while self._readers:
            self._readers.pop().close()

    def _list_publishers(self) -> None:
        self.publishers = self._node.get_publishers_info_by_topic(self._topic)
        self._listed_at_s = monotonic()

    def _own_publishers(self) -> list[Any]:
        return [each for each in self.publishers if each.topic_type == self.type_name]

    def _wanted_terms(self) -> qos.Terms:
        terms = self._fixed or qos.offered_by(self._own_publishers())
        if self._readers:  # An override has already decided, so nothing changes on its account.
            present, overridden = self._readers[-1].terms, self._overrides.policy_kinds
            if QoSPolicyKind.RELIABILITY in overridden:
                terms = terms._replace(is_reliable=present.is_reliable)
            if QoSPolicyKind.DURABILITY in overridden:
                terms = terms._replace(is_latched=present.is_latched)
        return terms

    def _open_reader(self) -> None:
        def subscribe(inbox: Inbox) -> Any:
            return self._node.create_subscription(
                self._handler.message_class,
                self._topic,
                inbox,
                self._wanted_terms().profile(),
                event_callbacks=compat.no_subscription_events(),
                qos_overriding_options=self._overrides,
                raw=True,
            )

        try:
            reader = _Reader(self._node, self._clock, subscribe, self._receive)
        except Exception as error:  # rclpy has no common base for a bad override and an rmw error.
            cure = f"check qos_overrides.{self.name}"
            raise ValueError(f"cannot subscribe ({error}): {cure}") from None
        if self._last:
            reader.heard_until_ns = self._last[1]["source_timestamp"] if self._last[1] else 0
        self._readers.append(reader)
        self._handover_ends_s = monotonic() + DISCOVERY_S
        self._given = self._given or Counter()

    def _end_handover(self) -> None:
        """A last copy may still be on its way to the new reader, so this takes two calls."""
        readers = self._readers
        for each in readers:
            each.empty()
        if len(readers) == 1:
            self._given = None
            readers[0].brought.clear()
        while len(readers) > 1:
            readers.pop(0).close()

    def _receive(self, reader: "_Reader", data: bytes) -> None:
        if reader.is_closed:  # An executor may deliver once more.
            return
        if self._given is None or self._admit_in_handover(reader, data, self._given):
            self._last = data, self._clock.info
            self.losses.note(self._clock.info)
            self._handler.deliver(data)

    def _admit_in_handover(self, reader: "_Reader", data: bytes, given: Counter[int]) -> bool:
        """Say whether to give a message now. Drop old news and copies, and hold what was kept."""
        for older in self._readers[: self._readers.index(reader)]:  # Or the order would change.
            older.empty()
        sent_ns, is_in_burst = self._clock.sent_ns(), reader.is_in_first_burst()
        may_be_kept = reader.terms.is_latched and bool(sent_ns or is_in_burst)
        if may_be_kept and sent_ns <= reader.heard_until_ns:
            return False
        key = hash(data)
        reader.brought[key] += 1
        if reader.brought[key] <= given[key]:
            return False
        given[key] += 1

        # The sender's clock may be behind ours, so the time of sending alone does not decide.
        if may_be_kept and sent_ns < reader.opened_ns:
            subject, stamp_ns = self._handler.identify(data)
            if is_in_burst:
                self._keep(subject, (stamp_ns, sent_ns), data)
                return False
            self._deliver_kept()
            if self._is_outdated(subject, stamp_ns):  # From a publisher that was found later.
                self._handler.supersede(data)
                return False
        self._deliver_kept()
        return True

    def _keep(self, subject: Hashable, age: tuple[int, int], data: bytes) -> None:
        self.losses.note(self._clock.info)
        older, newer = self._kept.get(subject), (age, data)
        if older and older[0] > age:
            older, newer = newer, older
        self._kept[subject] = newer
        if older:
            self._handler.supersede(older[1])

    def _is_outdated(self, subject: Hashable, stamp_ns: int) -> bool:
        last_subject, last_ns = self._handler.identify(self._last[0]) if self._last else (None, 0)
        return subject == last_subject and stamp_ns < last_ns

    def _deliver_kept(self) -> None:
        kept, self._kept = self._kept, {}
        for (_, sent_ns), data in sorted(kept.values()):
            self._last = data, {"source_timestamp": sent_ns}
            self._handler.deliver(data)


class _Reader:
    """One subscription of rclpy's, whose QoS cannot change."""

    def __init__(
        self,
        node: Node,
        clock: NodeClock,
        subscribe: Callable[[Inbox], Any],
        receive: "Callable[[_Reader, bytes], None]",
    ) -> None:
        self.opened_ns, self.burst_ends_s = time_ns(), monotonic() + DISCOVERY_S
        self.heard_until_ns = -1
        """When the last message that came before this reader was sent."""
        self.brought: Counter[int] = Counter()
        self.is_closed = False
        self.inbox = Inbox(partial(receive, self), clock)
        self._node, self._clock, self.subscription = node, clock, subscribe(self.inbox)
        self.terms = qos.Terms.of(self.subscription.qos_profile)
        self.lost = compat.LostEvent(self.subscription)

    def is_in_first_burst(self) -> bool:
        """Say so of a message that has just come."""
        now_s = monotonic()
        self.burst_ends_s = min(self.burst_ends_s, now_s + _BURST_S)
        return now_s < self.burst_ends_s

    def empty(self) -> None:
        """Handle what is in its queue, perhaps in the middle of another's message."""
        take, info = compat.taker(self.subscription), self._clock.info
        for taken in islice(iter(take, None), qos.DEPTH):
            self.inbox.receive(*taken)
        self._clock.info = info

    def close(self) -> None:
        self.is_closed = True
        self.lost.close()
        self._node.destroy_subscription(self.subscription)


class Losses:
    """Counts the messages that were sent to us, and that we never saw.

    The middleware's own count leaves out what overflows our queue. So the gaps in each publisher's
    sequence numbers are counted instead, wherever the publishers can be told apart.
    """

    def __init__(self) -> None:
        self.count: int | None = None
        """None if the middleware cannot say."""
        self._numbers: dict[bytes | None, int] = {}
        self._gaps = 0

    def note(self, info: Mapping[str, Any] | None) -> None:
        if info and (number := info.get("publication_sequence_number")):
            publisher = gid["data"] if (gid := info.get("publisher_gid")) else None
            self._gaps += max(number - self._numbers.get(publisher, number) - 1, 0)
            self._numbers[publisher] = number

    def add_up(self, by_middleware: int | None, has_one_publisher: bool) -> None:
        """Add what was lost since the last call."""
        are_told_apart = has_one_publisher or None not in self._numbers
        lost = self._gaps if self._numbers and are_told_apart else by_middleware
        if lost is not None:
            self.count = (self.count or 0) + lost
        if not are_told_apart or len(self._numbers) > _MOST_PUBLISHERS:
            self._numbers.clear()
        self._gaps = 0
