import os

import pytest
import rclpy
from rclpy.signals import SignalHandlerOptions

from rot_bridge.viewers.demo.isolation import isolate
from test.support.process import READY
from test.support.robot import Robot


@pytest.fixture(scope="session", autouse=True)
def ros():
    isolate()
    os.environ["PYTHONFAULTHANDLER"] = "1"
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.shutdown()


@pytest.fixture
def robot():
    robot = Robot()
    yield robot
    robot.close()


@pytest.fixture
def launch(robot, tmp_path):
    def launch(file, *, ready=READY, display=True, **arguments):
        env = os.environ | {"XDG_CONFIG_HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
        if not display:
            env |= dict.fromkeys(["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"], "")
        target = [file] if os.sep in file else ["rot_bridge", f"{file}.launch.py"]
        words = [f"{name}:={value}" for name, value in arguments.items()]
        command = ["ros2", "launch", *target, *words]
        robot.bridge = robot.run(command, cwd=tmp_path, env=env | {"PYTHONUNBUFFERED": "1"})
        robot.wait_for_log(ready)
        return robot.bridge

    return launch
