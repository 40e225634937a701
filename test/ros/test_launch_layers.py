"""The files that carry a launch's presets and arguments. They need no launch to be read."""

import pytest

from rot_bridge.ros.launch.layers import ARGUMENTS, PRESETS, write_layer
from test.support.launch import parameters
from test.support.process import READY, node_command

NUMBER = {"max_rate_hz": 20, "sequence": 313, "topics": "odom"}
OTHER = {"max_rate_hz": 5.0, "sequence": "rzyx", "topics": ["a", "b"]}


def start(robot, *files):
    flags = (word for file in files for word in ("--params-file", file))
    robot.bridge = robot.run(node_command("-r", f"__ns:={robot.namespace}", *flags))
    robot.wait_for_log(READY)


@pytest.mark.parametrize(("first", "last"), [(NUMBER, OTHER), (OTHER, NUMBER)])
@pytest.mark.parametrize("key", ["/**", "/**/rot_bridge", "{}/rot_bridge"])
def test_the_later_file_wins_whatever_the_key_and_the_types(robot, key, first, last):
    preset = {"lock_band_deg": first["max_rate_hz"]}
    own = first | {"lock_band_deg": last["max_rate_hz"]}
    layers = (PRESETS, preset), (key.format(robot.namespace), own), (ARGUMENTS, last)
    start(robot, *(write_layer(*layer) for layer in layers))
    assert parameters(robot, *last, "lock_band_deg") == [*last.values(), last["max_rate_hz"]]


def test_values_arrive_as_they_are(robot):
    values = {"only_frame": "1e5", "reference_frame": "näbe", "lock_tolerance_deg": 1e-7}
    start(
        robot, write_layer(ARGUMENTS, values | {"tf_frames": (), "mount_rpy_deg": (1.0, 2.0, 3.0)})
    )
    assert parameters(robot, *values, "tf_frames") == [*values.values(), ""]
    assert list(*parameters(robot, "mount_rpy_deg")) == [1.0, 2.0, 3.0]


def test_a_preset_with_no_effect_draws_a_warning_only_once_the_user_sets_it(robot):
    own = {"sequence": 313, "reference_frame": "map"}
    start(robot, write_layer(PRESETS, {"unflip_after_s": 1.0}), write_layer(ARGUMENTS, own))
    assert "reference_frame:=map has no effect" in robot.bridge.log
    assert "unflip_after_s" not in robot.bridge.log
    assert robot.set(unflip_after_s=2.0).successful
    robot.wait_for_log("unflip_after_s:=2.0 has no effect")
