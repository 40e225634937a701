"""Why nothing arrives on a subscription, as far as the graph can tell."""

from typing import Any

from rclpy.qos import QoSCompatibility, qos_check_compatible

from rot_bridge.messages.source import Silence


def no_publisher(similar_topics: list[str], as_frame: str) -> Silence:
    """Explain a topic that nobody publishes. ``as_frame`` is its name, if a frame may be meant."""
    cure = "check the driver and ROS_DOMAIN_ID"
    if similar_topics:
        cure = f"similar topics: {', '.join(similar_topics)}"
    frame = f"; if it is a TF frame, set tf_frames:={as_frame} instead" if as_frame else ""
    return Silence(f"no publisher; {cure}{frame}")


def despite_publishers(subscription: Any, type_name: str, publishers: list[Any]) -> Silence:
    """Explain a subscription that hears none of the topic's publishers."""
    matching = [each for each in publishers if each.topic_type == type_name]
    if not matching:
        offered = publishers[0].topic_type
        return Silence(f"the publisher sends {offered}, not {type_name}: correct `type`", True)
    ours = subscription.qos_profile
    checks = [qos_check_compatible(each.qos_profile, ours) for each in matching]
    if all(verdict == QoSCompatibility.ERROR for verdict, _ in checks):
        reason = checks[0][1].removeprefix("ERROR: ").rstrip(";")
        cure = f"remove or change qos_overrides.{subscription.topic_name}.subscription"
        return Silence(f"incompatible QoS ({reason}): {cure}", True)
    return Silence(
        f"the node {matching[0].node_name} is a publisher, but no message arrives from it: it "
        "may have nothing new to send; if others hear it, restart this node (Fast DDS can leave it "
        "deaf)"
    )
