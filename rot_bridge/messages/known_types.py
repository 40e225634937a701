"""Vendors' types whose layout is known, since nothing in their definitions tells it."""

from collections.abc import Iterable
from typing import NamedTuple

from rot_bridge.messages.field_path import FieldType

PX4_AXES = "ned_frd"
_W_FIRST_PACKAGES = "px4_msgs/", "unitree_go/", "unitree_hg/"


class KnownType(NamedTuple):
    """Where its orientation is, unless the user says otherwise."""

    field: str
    representation: str = "quaternion"
    """A quaternion is an array with w first."""


_PX4 = KnownType("q")

KNOWN_TYPES = {
    "px4_msgs/msg/VehicleAttitude": _PX4,
    "px4_msgs/msg/VehicleOdometry": _PX4,
    "unitree_go/msg/IMUState": KnownType("quaternion"),
    "unitree_go/msg/LowState": KnownType("imu_state.quaternion"),
    "unitree_go/msg/SportModeState": KnownType("imu_state.quaternion"),
    "unitree_hg/msg/IMUState": KnownType("quaternion"),
    "unitree_hg/msg/LowState": KnownType("imu_state.quaternion"),
    "geometry_msgs/msg/Pose2D": KnownType("0,0,theta", "sxyz"),
}


def is_attitude_topic(topic: str, type_name: str) -> bool:
    """Say whether ``all_topics`` is to take a known type. What goes into PX4 is not its state."""
    known = KNOWN_TYPES.get(type_name)
    return known is not None and known.representation == "quaternion" and "/fmu/in/" not in topic


def has_w_first(types: Iterable[FieldType]) -> bool:
    """Say whether an array that lies within these types is known to start with w."""
    return any(each.name.startswith(_W_FIRST_PACKAGES) for each in types)


def is_px4(type_name: str) -> bool:
    """Say whether a type has PX4's axes, and its timestamps in microseconds."""
    return type_name.startswith("px4_msgs/")
