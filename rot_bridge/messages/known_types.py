"""Vendors' types whose layout is known, since nothing in their definitions tells it."""

from typing import NamedTuple

ATTITUDE_TYPE = "rot_bridge_msgs/msg/Attitude"
"""Our own, by which a topic is known to be that of a bridge."""


class Vendor(NamedTuple):
    """What holds for every type of a package. What is empty is left to the settings."""

    order: str = ""
    """That of a quaternion in an array."""
    axes: str = ""
    stamp_unit: str = ""
    """That of a field whose name starts with ``timestamp``."""


PX4 = Vendor("wxyz", "ned_frd", "us")
VENDORS = {
    "px4_msgs": PX4,
    "unitree_go": Vendor("wxyz"),
    "unitree_hg": Vendor("wxyz"),
}


class KnownType(NamedTuple):
    """Where a type has its orientation, unless the user says otherwise."""

    field: str
    representation: str = "quaternion"
    """Any other needs a field or a constant for each of its numbers."""


KNOWN_TYPES = {
    "px4_msgs/msg/VehicleAttitude": KnownType("q"),
    "px4_msgs/msg/VehicleOdometry": KnownType("q"),
    "unitree_go/msg/IMUState": KnownType("quaternion"),
    "unitree_go/msg/LowState": KnownType("imu_state.quaternion"),
    "unitree_go/msg/SportModeState": KnownType("imu_state.quaternion"),
    "unitree_hg/msg/IMUState": KnownType("quaternion"),
    "unitree_hg/msg/LowState": KnownType("imu_state.quaternion"),
    "geometry_msgs/msg/Pose2D": KnownType("0,0,theta", "sxyz"),
}


def vendor_of(type_name: str) -> Vendor:
    return VENDORS.get(type_name.partition("/")[0], Vendor())


def is_attitude_topic(topic: str, type_name: str) -> bool:
    """Say whether ``all_topics`` is to take a known type. What goes into PX4 is not its state."""
    known = KNOWN_TYPES.get(type_name)
    return known is not None and known.representation == "quaternion" and "/fmu/in/" not in topic
