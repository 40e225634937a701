"""Why nothing arrives on a subscription, as far as the graph can tell."""

from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSCompatibility, qos_check_compatible

from rot_bridge.ros import compat
from rot_bridge.ros.sources.subscription import our_subscriptions
from rot_bridge.settings.advice import Advice, Cure, Named, Severity


def no_publisher(similar_topics: list[str], as_frame: str) -> Advice:
    """Explain a topic that nobody publishes. ``as_frame`` is its name, if a frame may be meant."""
    check = f"check the driver and {compat.discovery_check()}"
    if similar_topics:
        check = f"similar topics: {', '.join(similar_topics)}"
    frame = "if it is a TF frame, set ", Cure({"tf_frames": as_frame}, True), " instead; or else "
    return Advice("no publisher", ("no publisher; ", frame if as_frame else "", check))


def despite_publishers(
    node: Node, subscription: Any, type_name: str, publishers: list[Any]
) -> Advice:
    """Explain a subscription that hears none of the topic's publishers."""
    matching = [each for each in publishers if each.topic_type == type_name]
    if not matching:
        text = f"the publisher sends {publishers[0].topic_type}, not {type_name}: correct "
        return Advice("wrong type", (text, Named("type")), severity=Severity.FAULT)
    ours = subscription.qos_profile
    checks = [qos_check_compatible(each.qos_profile, ours) for each in matching]
    if all(outcome == QoSCompatibility.ERROR for outcome, _ in checks):
        reason = checks[0][1].removeprefix("ERROR: ").rstrip(";")
        override = f"qos_overrides.{subscription.topic_name}.subscription"
        text = f"incompatible QoS ({reason}): remove or change {override}"
        return Advice("incompatible QoS", text, severity=Severity.FAULT)
    name = matching[0].node_name
    if subscription.callback.has_heard and ours.durability == DurabilityPolicy.TRANSIENT_LOCAL:
        return Advice("latched", f"the node {name} latches it, so its last message still holds")
    text = (
        f"the node {name} is a publisher, but no message arrives from it: it may have nothing new "
        "to send"
    )
    # That fault strikes a whole process, and from its start.
    hears_nothing = not any(each.callback.has_heard for each in our_subscriptions(node))
    if hears_nothing and compat.middleware().startswith("rmw_fastrtps"):
        text += "; if others hear it, restart this node (Fast DDS can leave it deaf)"
    return Advice("idle", text)
