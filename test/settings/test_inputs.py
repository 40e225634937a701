"""Which inputs the node makes of its parameters. Over DDS, each case would take seconds."""

import pytest

from rot_bridge.messages.known_types import is_attitude_topic
from rot_bridge.settings.inputs import STREAM_SETTINGS, common_values, plan_inputs, review
from rot_bridge.settings.node import PARAMETERS


def plan(discovered=(), **values):
    defaults = {name: each.default for name, each in PARAMETERS.items()}
    values = {name.replace("__", "."): value for name, value in values.items()}
    return plan_inputs(defaults | values, lambda name: "/" + name.lstrip("/"), discovered)


def test_a_frame_gives_a_valid_topic_name():
    inputs = plan(topics="", tf_frames="/r1/base-link, 3d.cam, tag:7, a//b")
    assert [each.stem for each in inputs] == ["r1/base_link", "_3d_cam", "tag_7", "a/_/b"]


def test_two_inputs_cannot_share_their_outputs_unless_they_are_one():
    assert len(plan(topics="odom,/odom")) == 1
    with pytest.raises(ValueError, match=r"odom_euler.*source"):
        plan(topics="odom", tf_frames="odom")
    frame = plan(topics="odom", tf_frames="tf_odom", overrides__tf_odom__source="/odom")[1]
    assert (frame.stem, frame.source) == ("tf_odom", "odom")


def test_a_reference_has_its_own_overrides_and_is_not_its_own_reference():
    calf, thigh = plan(topics="calf,/thigh", reference_topic="thigh", overrides__thigh__invert=True)
    assert (calf.reference.settings.invert, calf.settings.invert) == (True, False)
    assert (calf.prefix, calf.reference.prefix) == ("overrides.calf.", "overrides.thigh.")
    assert thigh.reference is None


def test_discovered_topics_come_once_and_take_overrides_by_either_name():
    values = {"overrides.a.degrees": True, "overrides./b.degrees": True, "all_topics": True}
    inputs = plan(["/imu/data", "/a", "/b", "/c"], **values)
    assert [each.settings.degrees for each in inputs] == [False, True, True, False]


def test_names_that_resolve_alike_are_one_input():
    values = {"overrides./imu.mount_rpy_deg": [180, 0, 0], "overrides./odom.reference_topic": "imu"}
    for topics in ("/odom", "/odom,/imu"):
        reference = plan(topics=topics, **values)[0].reference
        assert reference.settings.mount_rpy_deg == (180, 0, 0)
        assert reference.prefix == "overrides./imu."


def test_a_common_joint_leaves_the_references_own_stream_alone():
    inputs = plan(
        topics="thigh,calf,other", overrides__calf__reference_topic="/thigh", zero="joint"
    )
    assert [each.settings.zero for each in inputs] == ["none", "joint", "joint"]


def warnings(**values):
    common = {name: value for name, value in values.items() if name in STREAM_SETTINGS}
    return list(map(str, review(common_values(common), plan(**values))))


@pytest.mark.parametrize(
    ("idle", "cure"),
    [
        ({"reference_frame": "map"}, {"tf_frames": "base"}),
        ({"zero_after_s": 2}, {"zero": "both"}),
        ({"max_gap_s": 2}, {"reference_topic": "other"}),
        ({"input_degrees": True}, {"input_representation": "rpy"}),
        ({"reference_topic": "/imu/data"}, {"topics": "other"}),
        ({"lock_band_deg": 9, "continuity": "smooth"}, {"continuity": "continuous"}),
        ({"lock_hold": "world", "continuity": "principal"}, {"continuity": "smooth"}),
        ({"field": "q", "topics": "", "tf_frames": "base"}, {"topics": "px4"}),
        ({"overrides.a.only_frame": "b", "tf_frames": "a"}, {"tf_frames": "", "topics": "a"}),
        ({"overrides.a.degrees": True, "reference_topic": "a"}, {"topics": "a,b"}),
        ({"invert": True, "overrides.a.invert": False, "topics": "a"}, {"topics": "a,b"}),
    ],
)
def test_a_setting_with_no_effect_is_said_to_have_none(idle, cure):
    (warning,) = warnings(**idle)
    assert warning.startswith(f"{next(iter(idle))}:=")
    assert warnings(**idle | cure) == []


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("invert", "true"),
        ("input_frames", "ned_frd"),
        ("mount_rpy_deg", "[180.0,0.0,0.0]"),
        ("declination_deg", "3.0"),
    ],
)
def test_a_correction_that_also_reaches_tf_still_applies_and_is_warned_of(name, value):
    inputs = {"topics": "imu", "tf_frames": "base"}
    topic, frame = plan(**inputs, **{name: value})
    assert getattr(frame.settings, name) == getattr(topic.settings, name)
    (warning,) = warnings(**inputs, **{name: value})
    assert f"overrides.imu.{name}:={value}" in warning
    assert warnings(**inputs, **{f"overrides.imu.{name}": value}) == []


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
