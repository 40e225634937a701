"""A DDS domain of one's own, on this machine only, for demos, tests and benchmarks."""

import os
import random
import socket

from rclpy.utilities import get_rmw_implementation_identifier

from rot_bridge.ros import compat

_DOMAINS = range(50, 102)  # Above the usual choices, and with ports below the ephemeral range.

# Each of these can send discovery off the machine, whatever the discovery range says.
_WAYS_OUT = (
    "CYCLONEDDS_URI",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTDDS_ENVIRONMENT_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "NDDS_DISCOVERY_PEERS",
    "RMW_CONNEXT_INITIAL_PEERS",
    "ROS2_EASY_MODE",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
    "ZENOH_CONFIG_OVERRIDE",
    "ZENOH_SESSION_CONFIG_URI",
)
# Fast DDS would otherwise take peers from a profile in the working folder.
_NO_DEFAULT_PROFILE = {"SKIP_DEFAULT_XML_FILE": "1"}

# Zenoh ignores the discovery range, and Connext also takes peers from files.
_CONFINED_MIDDLEWARE = ("rmw_cyclonedds_cpp", "rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp")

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
    os.environ.update(local | _NO_DEFAULT_PROFILE, ROS_DOMAIN_ID=str(domain))
    return domain


def describe_isolation(domain: int, middleware: str = "") -> str:
    """Say how far the demo reaches on this middleware, or else on the one in use."""
    middleware = middleware or get_rmw_implementation_identifier()
    if middleware in _CONFINED_MIDDLEWARE:
        return f"The demo runs on this machine only, with ROS_DOMAIN_ID={domain}"
    return (
        f"The demo runs with ROS_DOMAIN_ID={domain}, but {middleware} may reach other machines. "
        "To keep it on this one, set RMW_IMPLEMENTATION to rmw_fastrtps_cpp or rmw_cyclonedds_cpp"
    )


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
