"""The quality of service of inputs and outputs, and the parameters that override it."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, HistoryPolicy, QoSPolicyKind, QoSProfile, ReliabilityPolicy
from rclpy.qos_overriding_options import QoSOverridingOptions

from rot_bridge.ros import compat

DEPTH = 1000
"""Every sample counts towards the turns, so the queues ride out a stall: 0.2 s even at 5 kHz."""

_POLICIES = "reliability", "durability", "history", "depth"


class Terms(NamedTuple):
    """What an endpoint offers or asks for. The default asks for what every publisher gives."""

    is_reliable: bool = False
    is_latched: bool = False

    @classmethod
    def of(cls, profile: QoSProfile) -> "Terms":
        return cls(
            profile.reliability == ReliabilityPolicy.RELIABLE,
            profile.durability == DurabilityPolicy.TRANSIENT_LOCAL,
        )

    def profile(self) -> QoSProfile:
        """Return a new one each time, since rclpy writes the overrides into it."""
        profile = QoSProfile(depth=DEPTH)
        if not self.is_reliable:
            profile.reliability = ReliabilityPolicy.BEST_EFFORT
        if self.is_latched:
            profile.durability = DurabilityPolicy.TRANSIENT_LOCAL
        return profile


def offered_by(publishers: Sequence[Any]) -> Terms:
    """Return the most that all these publishers give.

    One that keeps all its messages stops publishing once a reliable subscriber falls behind, so it
    is not asked for reliability. Fast DDS does not tell which do.
    """
    profiles = [each.qos_profile for each in publishers]
    offers = list(map(Terms.of, profiles)) or [Terms()]
    may_block = any(each.history == HistoryPolicy.KEEP_ALL for each in profiles)
    return Terms(
        all(each.is_reliable for each in offers) and not may_block,
        all(each.is_latched for each in offers),
    )


def override_name(topic: str, role: str, policy: str) -> str:
    """Return the parameter that overrides a policy of our ``publisher`` or ``subscription``."""
    return f"qos_overrides.{topic}.{role}.{policy}"


def override_names(topics: Iterable[str], role: str) -> list[str]:
    return [override_name(topic, role, policy) for topic in topics for policy in _POLICIES]


def is_override_name(name: str) -> bool:
    pattern = rf"qos_overrides\./[\w/]+\.(publisher|subscription)\.({'|'.join(_POLICIES)})"
    return re.fullmatch(pattern, name) is not None


def given_overrides(node: Node, topic: str, role: str) -> QoSOverridingOptions:
    """Offer only the overrides that were given. rclpy declares all that it is offered.

    A parameter dump would then turn what we chose for today's publishers into the user's choice.
    """
    given = compat.parameter_overrides(node)
    policies = [each for each in _POLICIES if override_name(topic, role, each) in given]
    return QoSOverridingOptions([QoSPolicyKind[each.upper()] for each in policies])
