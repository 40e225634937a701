import re
from types import SimpleNamespace

import pytest

from rot_bridge.messages.field_path import NUMBER, FieldType, spell
from rot_bridge.messages.known_types import is_attitude_topic
from rot_bridge.messages.search import find_rotation
from rot_bridge.messages.stamps import StampField
from rot_bridge.settings.stream import Settings

TYPES = {
    "geo/msg/Quat": dict.fromkeys("wxyz", FieldType(NUMBER)),
    "geo/msg/Pose": {"height": FieldType(NUMBER), "turn": FieldType("geo/msg/Quat")},
    "my/msg/One": {"pose": FieldType("geo/msg/Pose"), "motors": FieldType(NUMBER, 4)},
    "my/msg/Two": {"now": FieldType("geo/msg/Pose"), "goals": FieldType("geo/msg/Pose", 2)},
    "my/msg/Px4": {"q": FieldType(NUMBER, 4), "delta_q_reset": FieldType(NUMBER, 4)},
}


@pytest.mark.parametrize(
    ("name", "field", "path"),
    [("One", "", "pose.turn"), ("Two", "goals[1]", "goals[1].turn"), ("Px4", "q", "q")],
)
def test_a_path_may_stop_where_only_one_quaternion_remains(name, field, path):
    assert spell(find_rotation(f"my/msg/{name}", field, TYPES.__getitem__)) == path


@pytest.mark.parametrize(
    ("name", "field", "message"),
    [
        ("Two", "", "field:=now.turn; or field:='goals[0].turn'"),
        ("Px4", "", "field:=q; or field:=delta_q_reset; for an array also `field_order`"),
        ("One", "pose.height", "'pose.height' is not one quaternion"),
        ("Two", "goals.turn", "goals is an array; write goals[0]"),
        ("Two", "goals[2]", "goals has no element [2]"),
        ("Two", "now[0]", "now has no element [0]"),
    ],
)
def test_an_unclear_path_is_refused_with_the_candidates(name, field, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        find_rotation(f"my/msg/{name}", field, TYPES.__getitem__)


@pytest.mark.parametrize(
    ("topic", "type_name", "is_taken"),
    [
        ("/fmu/out/vehicle_attitude", "px4_msgs/msg/VehicleAttitude", True),
        ("/uav1/fmu/in/vehicle_visual_odometry", "px4_msgs/msg/VehicleOdometry", False),
        ("/lowstate", "unitree_go/msg/LowState", True),
        ("/goal", "geometry_msgs/msg/Pose2D", False),
    ],
)
def test_which_known_types_all_topics_takes(topic, type_name, is_taken):
    assert is_attitude_topic(topic, type_name) == is_taken


@pytest.mark.parametrize(
    ("value", "unit", "stamp_ns"),
    [
        (1_700_000_000.25, "s", 1_700_000_000_250_000_000),
        (1.5, "ms", 1_500_000),
        (1_700_000_000_123_456_789, "ns", 1_700_000_000_123_456_789),
        (float("nan"), "s", 0),
    ],
)
def test_a_time_in_a_number_keeps_its_fraction_and_every_digit(value, unit, stamp_ns):
    settings = Settings(stamp_field="height", stamp_unit=unit)
    field = StampField("geo/msg/Pose", settings, TYPES.__getitem__)
    assert field.read(SimpleNamespace(height=value)) == stamp_ns
