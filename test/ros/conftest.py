import pytest
import rclpy
from rclpy.signals import SignalHandlerOptions

from rot_bridge.ros import compat
from rot_bridge.ros.demo.isolation import isolate
from test.support.robot import Robot


@pytest.fixture(scope="session", autouse=True)
def ros():
    isolate()
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.shutdown()


@pytest.fixture
def robot():
    robot = Robot()
    yield robot
    robot.close()


@pytest.fixture(params=["auto", "events", "single_threaded"])
def executor(request):
    if request.param == "events" and compat._EventsExecutor is None:
        pytest.skip("this rclpy has no events executor")
    return request.param
