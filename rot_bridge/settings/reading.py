"""How a message is read."""

from dataclasses import dataclass

from rot_bridge.rotation.representations import parse_representation
from rot_bridge.settings.kinds import BOOLEAN, Kind, choice, text
from rot_bridge.settings.schema import Group, Scope, setting

_PATH_STEP = r"[A-Za-z]\w*(\[\d{1,9}\])?"


def _representation_name(value: object) -> str:
    return parse_representation(value).name


@dataclass(frozen=True)
class ReadingSettings(Group):
    """Where the orientation is, and what its numbers mean."""

    title = "Reading a message"

    input_representation: str = setting(
        "quaternion",
        Kind("a representation or an Euler sequence, as convert does", _representation_name),
        "What the input's numbers are. Other than a quaternion, they are a Vector3 or an array.",
    )
    input_degrees: bool = setting(
        False, BOOLEAN, "The input's angles are in degrees.", live=True, restarts=True
    )
    covariance_frame: str = setting(
        "world",
        choice("world", "body", "euler"),
        "Whose axes the input's orientation covariance is about; euler is its roll, pitch, yaw.",
        scope=Scope.NODE,
    )
    type: str = setting(
        "",
        text(r"\w+/(msg/)?\w+", "a message type such as sensor_msgs/msg/Imu"),
        "The input's type; discovered if empty.",
        scope=Scope.NODE,
    )
    field: str = setting(
        "",
        text(rf"{_PATH_STEP}(\.{_PATH_STEP})*", "a path such as poses[1].orientation"),
        "Where the quaternion, or an array of four, is in the message; found by type if empty.",
        scope=Scope.NODE_AND_LOG,
    )
    field_order: str = setting(
        "xyzw",
        choice("xyzw", "wxyz"),
        "The order of four values that have no names.",
        scope=Scope.NODE_AND_LOG,
    )
