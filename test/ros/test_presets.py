"""What plot.launch.py and demo.launch.py start from."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from test.support.data import ROOT
from test.support.launch import needs_launch, parameters
from test.support.robot import imu, seconds

PRESETS = ROOT / "config" / "plot.yaml"


def gimbal():
    """A camera tilts straight down, pans and comes up again, on a base that sways by 2 degrees."""
    time = np.arange(1000) / 50
    tilt = np.interp(time, [2, 5, 13, 16], [0, 90, 90, 0])
    pan = np.interp(time, [7, 11], [0, 90])
    sway = np.column_stack([2 * np.sin(1.32 * time), 1.5 * np.sin(0.82 * time + 1)])
    base = Rotation.from_euler("xy", sway, degrees=True)
    poses = base * Rotation.from_euler("yz", np.column_stack([tilt, pan]), degrees=True)
    return [imu(pose, 10 + at) for pose, at in zip(poses.as_quat(), time, strict=True)]


def largest_roll(robot):
    sensor, messages = robot.sensor(), gimbal()
    sensor.stream(messages, 1000)
    robot.wait(lambda: sensor.outputs and seconds(sensor.outputs[-1]) > seconds(messages[-5]))
    return max(abs(each.vector.x) for each in sensor.outputs)


def test_the_presets_keep_the_roll_of_a_gimbal_that_looks_down(robot):
    bridge = robot.start_bridge("--params-file", PRESETS)
    assert largest_roll(robot) < 5
    assert "no effect" not in bridge.log


def test_the_nodes_own_default_follows_that_gimbal_closely_and_so_swings(robot):
    robot.start_bridge()
    assert largest_roll(robot) > 90


@needs_launch
@pytest.mark.parametrize(
    ("file", "arguments", "own", "continuity"),
    [
        ("plot", {}, "{degrees: true}  # lock_tolerance_deg: 2", "smooth"),
        ("plot", {"lock_tolerance_deg": 0}, "{degrees: true}", "continuous"),
        ("plot", {}, "{lock_band_deg: 10}", "continuous"),
        ("plot", {"lock_tolerance_deg": 0}, "{continuity: unwrapped}", "unwrapped"),
        ("demo", {}, "{degrees: true}", "smooth"),
        ("demo", {"lock_tolerance_deg": 2}, "{degrees: true}", "continuous"),
    ],
)
def test_smooth_gives_way_to_the_users_own_tolerance_or_band(
    robot, launch, tmp_path, file, arguments, own, continuity
):
    (tmp_path / "my.yaml").write_text(f"/**:\n  ros__parameters: {own}\n")
    process = launch(
        file, display=False, params_file="my.yaml", namespace=robot.namespace, **arguments
    )
    assert parameters(robot, "continuity") == [continuity]
    assert "no effect" not in process.log
