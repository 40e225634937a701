"""The node on an rclpy that has renamed one of the private calls that we use."""

import re
import sys

import pytest
from rot_bridge_msgs.srv import Convert

from rot_bridge.ros import compat
from test.support.data import ROOT, rpy
from test.support.robot import imu

# The real rclpy goes on using the call, as it would under a new name. Only our code loses it.
NODE_WITHOUT = """
import sys
from rclpy.impl.implementation_singleton import rclpy_implementation
from rot_bridge.ros.main import main

kind, name = sys.argv.pop(1).split(".")
owner = getattr(rclpy_implementation, kind)
real = vars(owner)[name]

class Hidden:
    def __get__(self, instance, kind):
        if sys._getframe(1).f_globals["__name__"].startswith("rot_bridge."):
            raise AttributeError(name)
        return real.__get__(instance, kind)

setattr(owner, name, Hidden())
sys.exit(main())
"""


@pytest.mark.parametrize(
    "call",
    ["Publisher.publish_raw", "Subscription.take_message", "Timer.call_timer", "WaitSet.wait"],
)
def test_streams_timers_and_services_work_without_it(robot, call):
    arguments = "--ros-args", "-r", f"__ns:={robot.namespace}", "-p", "degrees:=true"
    robot.bridge = robot.run([sys.executable, "-c", NODE_WITHOUT, call, *arguments])
    robot.wait_for_log(call)
    assert robot.sensor().angles(imu(rpy(10, 20, 30))) == pytest.approx((10, 20, 30))
    robot.status("", received=1)
    series = {"source": "rpy", "target": "ypr", "values": [0.0] * 30_000, "continuous": True}
    assert robot.call(Convert, "convert", **series).success  # It pauses to serve the streams.


def test_every_private_call_in_the_source_is_checked_and_this_rclpy_has_them():
    source = "".join(path.read_text() for path in ROOT.glob("rot_bridge/ros/**/*.py"))
    used = set(re.findall(r"(?:\.handle|\bwait_set)\.(\w+)", source))
    assert used == set(" ".join(compat._PRIVATE_CALLS.values()).split())
    assert compat.MISSING_CALLS == []
