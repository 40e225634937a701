import pytest

from rot_bridge.settings.inputs import plan_inputs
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
    with pytest.raises(ValueError, match=r"would both publish odom_euler.*source"):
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
