"""A DDS domain of one's own, on this machine only, for demos, tests and benchmarks."""

import os
import random
import socket

from rot_bridge.ros import compat

_DOMAINS = range(50, 102)  # Above the usual choices, and with ports below the ephemeral range.

# Each of these can send discovery off the machine, whatever the discovery range says.
_WAYS_OUT = (
    "CYCLONEDDS_URI",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ROS2_EASY_MODE",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
    "ZENOH_CONFIG_OVERRIDE",
    "ZENOH_SESSION_CONFIG_URI",
)

_reservations: list[socket.socket] = []


def isolate(keep_if_local: bool = False) -> int:
    """Move this process and its future children to an unused local domain, and return its id.

    Call it before ``rclpy.init``. The domain stays reserved until the process ends. With
    ``keep_if_local``, a domain that the user has chosen and confined to this machine stays.
    """
    local, current = compat.localhost_only(), os.environ.get("ROS_DOMAIN_ID", "")
    keep = keep_if_local and current.isdecimal() and local.items() <= os.environ.items()
    domain = int(current) if keep else _unused_domain(current)
    for name in _WAYS_OUT:
        os.environ.pop(name, None)
    os.environ.update(local, ROS_DOMAIN_ID=str(domain))
    return domain


def _unused_domain(current: str) -> int:
    others = [domain for domain in _DOMAINS if str(domain) != current]
    random.SystemRandom().shuffle(others)
    for domain in others:
        if _reserve(domain):
            return domain
    raise OSError(f"DDS domains {_DOMAINS[0]} to {_DOMAINS[-1]} are all in use; free one")


def _reserve(domain: int) -> bool:
    """Check that the domain's first participants' ports are free, and hold a spare port of it."""
    base = 7400 + 250 * domain  # The RTPS port mapping, which leaves base + 2 unused.
    reservation = socket.socket(type=socket.SOCK_DGRAM)
    try:
        reservation.bind(("127.0.0.1", base + 2))
        for port in (base, *range(base + 10, base + 30)):
            with socket.socket(type=socket.SOCK_DGRAM) as probe:
                probe.bind(("127.0.0.1", port))
    except OSError:
        reservation.close()
        return False
    _reservations.append(reservation)
    return True
