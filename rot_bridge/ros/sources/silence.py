"""Why nothing arrives on a subscription, as far as the graph can tell."""

from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSCompatibility, qos_check_compatible

from rot_bridge.advice import Advice, Cure, Named, Severity
from rot_bridge.ros import compat, qos
from rot_bridge.ros.sources.graph import node_of
from rot_bridge.ros.sources.inbox import NodeClock, our_subscriptions
from rot_bridge.ros.sources.subscription import Subscription

PAUSED = Advice("paused", "/clock has stopped, as when a simulator or a bag is paused")


def no_publisher(similar_topics: list[str], as_frame: str) -> Advice:
    """Explain a topic that nobody publishes. ``as_frame`` is its name, if a frame may be meant."""
    check = f"check the driver and {compat.discovery_check()}"
    if similar_topics:
        check = f"similar topics: {', '.join(similar_topics)}"
    frame = "if it is a TF frame, set ", Cure({"tf_frames": as_frame}, True), " instead; or else "
    return Advice("no publisher", ("no publisher; ", frame if as_frame else "", check))


def despite_publishers(node: Node, clock: NodeClock, subscription: Subscription) -> Advice:
    """Explain a subscription that hears none of the topic's publishers."""
    publishers, type_name = subscription.publishers, subscription.type_name
    matching = [each for each in publishers if each.topic_type == type_name]
    if not matching:
        text = f"the publisher sends {publishers[0].topic_type}, not {type_name}: correct "
        return Advice("wrong type", (text, Named("type")), severity=Severity.FAULT)
    checks = [qos_check_compatible(each.qos_profile, subscription.profile) for each in matching]
    if all(outcome == QoSCompatibility.ERROR for outcome, _ in checks):
        reason = checks[0][1].removeprefix("ERROR: ").rstrip(";")
        override = f"qos_overrides.{subscription.name}.subscription"
        text = f"incompatible QoS ({reason}): remove or change {override}"
        return Advice("incompatible QoS", text, severity=Severity.FAULT)
    if clock.has_stopped:
        return PAUSED

    latching = [each for each in matching if qos.Terms.of(each.qos_profile).is_latched]
    is_latched = qos.Terms.of(subscription.profile).is_latched
    if is_latched and latching and subscription.has_heard:
        text = f"{node_of(latching[0])} latches it, so its last message still holds"
        return Advice("latched", text)
    if latching and not (is_latched or subscription.has_heard):
        return _unread_latch(subscription.name, latching, matching)
    return _idle(node, matching[0])


def _unread_latch(topic: str, latching: list[Any], publishers: list[Any]) -> Advice:
    volatile = [each for each in publishers if each not in latching]
    why = f"{node_of(volatile[0])} does not" if volatile else "an override says volatile"
    override = qos.override_name(topic, "subscription", "durability")
    text = (
        f"{node_of(latching[0])} latches it but {why}, so no message arrives until a new one is "
        "sent: to get the last one, and hear only publishers that latch, set ",
        Cure({override: "transient_local"}, is_qualified=True),
    )
    return Advice("not latched", text, headline="idle")


def _idle(node: Node, publisher: Any) -> Advice:
    text = f"{node_of(publisher)} is a publisher, but no message arrives from it: "
    if node.count_publishers(node.resolve_topic_name("/clock")):
        text += "/clock may have stopped, as when a simulator or a bag is paused"
    else:
        text += "it may have nothing new to send"
    # When Fast DDS goes deaf, it does so for a whole process, and from its start.
    hears_nothing = not any(each.callback.has_heard for each in our_subscriptions(node))
    if hears_nothing and compat.middleware().startswith("rmw_fastrtps"):
        text += "; if others hear it, restart this node (Fast DDS can leave it deaf)"
    return Advice("idle", text)
