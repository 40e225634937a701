"""Whose a launch argument is. This needs no launch, so it runs on the wheels too."""

import re

import pytest

from rot_bridge.ros.launch.arguments import read_arguments
from rot_bridge.settings.node import LAUNCH_ARGUMENTS

INHERITS = "rot_bridge inherits from the rest of the launch: "


def read(own=(), **given):
    return read_arguments(LAUNCH_ARGUMENTS.values(), given, set(own))


def test_of_the_parameters_only_use_sim_time_is_taken_from_a_parent():
    texts = {name: each.default_text.strip('"') for name, each in LAUNCH_ARGUMENTS.items()}
    given = {name: text for name, text in texts.items() if text} | {"field": "q", "type": "a/B"}
    values, (*ignored, inherited) = read(**given)
    assert values.keys() == {"use_sim_time"}
    assert len(ignored) == len(given) - len(values)
    assert re.findall(r"(\w+):=", inherited) == list(values)
    values, remarks = read(given, **given)
    assert (values.keys(), remarks) == (given.keys(), [])


@pytest.mark.parametrize("name", ["type", "rot_bridge_name", "namespace", "params_file"])
def test_a_bad_value_is_an_error_only_if_it_was_passed_to_us(name):
    values, (remark,) = read(**{name: "a-b"})
    assert not values
    assert f"ignores the parent's {name}:=a-b" in remark
    with pytest.raises(ValueError, match=f"{name} must be .*got 'a-b'"):
        read([name], **{name: "a-b"})


def test_a_parents_params_file_is_its_own(tmp_path):
    file = tmp_path / "robot.yaml"
    file.write_text("/**: {ros__parameters: {degrees: true}}")
    values, (remark,) = read(params_file=str(file))
    assert (values, "params_file" in remark) == ({}, True)


@pytest.mark.parametrize(
    ("namespace", "pushed", "own", "kept"),
    [
        ("robot1", "/robot1", [], False),
        ("robot1", "/robot1/sensors", [], False),
        ("robot1", "/robot10", [], True),
        ("/robot1", "/robot1/sensors", [], False),
        ("/", "/sensors", [], False),
        ("/robot1", "/robot10", [], True),
        ("/robot1", "/fleet/robot1", [], True),
        ("/robot1", "", [], True),
        ("/robot1", "/robot1/sensors", ["namespace"], True),
        ("/", "/sensors", ["namespace"], True),
        ("robot1", "/fleet/robot1", ["namespace"], False),
        ("left", "/left/arm", ["namespace"], True),
    ],
)
def test_a_namespace_is_not_added_twice(namespace, pushed, own, kept):
    expected = {"namespace": namespace} if kept else {}
    inherited = [f"{INHERITS}namespace:={namespace}"] if kept and not own else []
    assert read(own, namespace=namespace, ros_namespace=pushed) == (expected, inherited)


def test_what_is_inherited_is_named_in_one_line():
    values, remarks = read(["sequence"], sequence="ypr", use_sim_time="1", world="maze")
    assert values == {"sequence": "rzyx", "use_sim_time": True}
    assert remarks == [f"{INHERITS}use_sim_time:=1"]


def test_the_parameters_of_one_topic_are_taken_only_if_passed_to_us():
    expected = {
        "overrides./imu/data.mount_rpy_deg": (4.0, -3.0, 0.0),
        "overrides.odom.source": "7",
        "overrides.odom.degres": "1",  # The node warns of it, with the nearest name.
        "qos_overrides./odom.subscription.depth": 5,
        "qos_overrides./odom.subscription.reliability": "reliable",
    }
    given = {name: str(value) for name, value in expected.items()}
    assert read(given, **given) == (expected, [])
    assert read(**given) == ({}, [])
    with pytest.raises(ValueError, match=r"overrides\.a\.sequence.*'xxy'"):
        read(["overrides.a.sequence"], **{"overrides.a.sequence": "xxy"})
