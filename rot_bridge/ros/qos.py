"""The quality of service of inputs and outputs."""

from rclpy.qos import QoSPolicyKind, QoSProfile, ReliabilityPolicy
from rclpy.qos_overriding_options import QoSOverridingOptions

DEPTH = 1000
"""Every sample counts towards the turns, so the queues ride out a stall: 0.2 s even at 5 kHz."""

OVERRIDABLE = QoSOverridingOptions(
    [
        QoSPolicyKind.RELIABILITY,
        QoSPolicyKind.DURABILITY,
        QoSPolicyKind.HISTORY,
        QoSPolicyKind.DEPTH,
    ]
)


def override_names(topic: str, endpoint: str) -> list[str]:
    """Return the parameters by which a ``publisher`` or ``subscription`` can be overridden."""
    policies = OVERRIDABLE.policy_kinds
    return [f"qos_overrides.{topic}.{endpoint}.{policy.name.lower()}" for policy in policies]


# Overrides change the profile that they are given, so each endpoint needs a new one.


def input_profile() -> QoSProfile:
    """Best effort, which matches every publisher."""
    return QoSProfile(depth=DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)


def output_profile() -> QoSProfile:
    """Reliable, which matches every subscriber."""
    return QoSProfile(depth=DEPTH, reliability=ReliabilityPolicy.RELIABLE)
