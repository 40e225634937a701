"""How a message is read."""

from dataclasses import dataclass

from rot_bridge.rotation.notation import parse_notation
from rot_bridge.settings.field_syntax import split_parts
from rot_bridge.settings.kinds import BOOLEAN, Kind, choice, text
from rot_bridge.settings.schema import Group, Scope, setting

NS_PER_UNIT = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_LONGEST_FIELD = 1000


def _representation_name(value: object) -> str:
    """A second place for the unit could contradict ``input_degrees``, which can change live."""
    notation = parse_notation(value)
    name = notation.representation.name
    if notation.has_own_unit:
        switch = "on" if notation.degrees else "off"
        raise ValueError(
            f"here input_degrees gives the unit: write {name}, with input_degrees {switch}"
        )
    return name


def _fields(value: object) -> str | None:
    """YAML makes a list of [roll, pitch, yaw]. Numbers alone would read nothing."""
    text = ",".join(map(str, value)) if isinstance(value, list) else value
    if isinstance(text, str) and len(text) > _LONGEST_FIELD:
        raise ValueError(f"it may have at most {_LONGEST_FIELD} characters")
    if not isinstance(text, str) or (parts := split_parts(text)) is None:
        return None
    return text if not parts or any(isinstance(each, str) for each in parts) else None


def _one_field(value: object) -> str | None:
    text = _fields(value)
    return text if text is not None and len(split_parts(text) or ()) <= 1 else None


@dataclass(frozen=True)
class ReadingSettings(Group):
    """Where the orientation is, and what its numbers mean."""

    title = "Reading a message"

    input_representation: str = setting(
        "quaternion",
        Kind(
            "a name of rot_bridge convert that has no unit, such as quaternion, rpy or matrix",
            _representation_name,
        ),
        "What the input's numbers are. For a sensor that gives roll, pitch and yaw, use rpy.",
    )
    input_degrees: bool = setting(
        False, BOOLEAN, "The input's angles are in degrees.", live=True, restarts=True
    )
    covariance_frame: str = setting(
        "world",
        choice("world", "body", "euler"),
        "Which axes the input's orientation covariance refers to. world: the world's. body: the "
        "sensor's. euler: those of its roll, pitch and yaw.",
        scope=Scope.NODE,
    )
    type: str = setting(
        "",
        text(r"\w+/(msg/)?\w+", "a message type such as sensor_msgs/msg/Imu"),
        "The input's message type. If empty, it is taken from the publisher.",
        scope=Scope.NODE,
    )
    field: str = setting(
        "",
        Kind(
            "a path such as poses[1].orientation, poses[-1] or poses[name=rover]; or a path or a "
            "number for each value, such as 0,pitch,heading",
            _fields,
        ),
        "Which field of the message holds the orientation. If empty, it is found from the type.",
        scope=Scope.NODE_AND_LOG,
    )
    field_order: str = setting(
        "auto",
        choice("auto", "xyzw", "wxyz"),
        "The order of a quaternion that is just four numbers, as in an array. xyzw: w is last. "
        "wxyz: w is first. auto: refuse it. PX4's and Unitree's arrays always have w first.",
        scope=Scope.NODE_AND_LOG,
    )
    stamp_field: str = setting(
        "",
        Kind("a path such as timestamp", _one_field),
        "Which field holds the time, if no header does. It may be a Time or a number.",
        scope=Scope.NODE_AND_LOG,
    )
    stamp_unit: str = setting(
        "s",
        choice(*NS_PER_UNIT),
        "The unit of a number in stamp_field. PX4's timestamps are always in us.",
        scope=Scope.NODE_AND_LOG,
    )
