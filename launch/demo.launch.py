"""A simulated IMU, the bridge and a viewer, kept to this machine."""

from dataclasses import replace

from launch import Action, LaunchDescription
from launch.actions import LogInfo

from rot_bridge.ros.launch.actions import bridge_and_plot, helper
from rot_bridge.ros.launch.description import Request, describe
from rot_bridge.settings.kinds import number
from rot_bridge.settings.node import VIEWER
from rot_bridge.settings.schema import Setting
from rot_bridge.viewers.demo.isolation import describe_isolation, isolate
from rot_bridge.viewers.demo.simulator import TOPIC

DURATION = Setting("duration", 600, number(), "Seconds until the demo ends by itself.")
PRESETS = {"topics": TOPIC, "degrees": True}


def start(request: Request) -> list[Action]:
    """Choose the domain, which our processes inherit and a parent's do not."""
    domain = isolate(keep_if_local=True)
    if request.alone:  # A robot's parameter file must not turn the demo away from its IMU.
        request = replace(request, values=PRESETS | request.values)
    viewers = bridge_and_plot(request, PRESETS)
    duration = request.values.get(DURATION.name, DURATION.default)
    return [
        LogInfo(msg=describe_isolation(domain)),
        helper(request, "demo.simulator", [str(duration)], ends=viewers),
        *viewers,
    ]


def generate_launch_description() -> LaunchDescription:
    """The arguments are those of plot.launch.py, and a duration."""
    return describe(start, VIEWER, DURATION)
