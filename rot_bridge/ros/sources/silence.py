"""Why nothing arrives on an input, as far as the graph can tell."""

import difflib
from functools import lru_cache

from rclpy.qos import QoSCompatibility, qos_check_compatible

from rot_bridge.messages.wire import LAYOUTS
from rot_bridge.ros.sources.topic import Input

Graph = tuple[tuple[str, str], ...]
"""The name and type of each topic that is not our own."""


def explain_silence(source: Input, graph: Graph) -> tuple[str, bool]:
    """Return the likely cause, and whether it is a fault that waiting will not cure."""
    if source.subscription is None and source.problem:
        return source.problem, True
    publishers = source.publishers()
    if not publishers:
        similar = _similar_topics(source.topic, graph)
        hint = f"similar topics: {similar}" if similar else "check the driver and ROS_DOMAIN_ID"
        return f"no publisher; {hint}", False
    if source.subscription is None:
        return "subscribing", False

    matching = [each for each in publishers if each.topic_type == source.type_name]
    if not matching:
        offered = publishers[0].topic_type
        return f"the publisher sends {offered}, not {source.type_name}: correct `type`", True
    ours = source.subscription.qos_profile
    checks = [qos_check_compatible(each.qos_profile, ours) for each in matching]
    if all(verdict == QoSCompatibility.ERROR for verdict, _ in checks):
        reason = checks[0][1].removeprefix("ERROR: ").rstrip(";")
        cure = f"remove or change qos_overrides.{source.topic}.subscription"
        return f"incompatible QoS ({reason}): {cure}", True
    return f"{matching[0].node_name} is a publisher, but no message arrives from it", False


@lru_cache(maxsize=256)  # Comparing names is slow, and the graph seldom changes.
def _similar_topics(topic: str, graph: Graph) -> str:
    names = [name for name, _ in graph]
    alike = difflib.get_close_matches(topic, names, n=3)
    orientations = [name for name, type_name in graph if type_name in LAYOUTS]
    return ", ".join(list(dict.fromkeys(alike + orientations))[:6])
