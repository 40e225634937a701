"""The ``rot_bridge_node`` executable."""

import sys

from rot_bridge.advice import printable
from rot_bridge.ros.signals import StopRequest
from rot_bridge.settings.node import PARAMETERS

_USAGE = "usage: rot_bridge_node [--ros-args [-p NAME:=VALUE]... [--params-file FILE]]"


def main() -> int:
    """Run the node until SIGINT or SIGTERM. A failure to start is one line and exit status 1."""
    if sys.argv[1:2] in (["-h"], ["--help"]):
        print(_USAGE, *(f"{name}\n    {each.help}" for name, each in PARAMETERS.items()), sep="\n")
        return 0
    with StopRequest() as stop:
        try:
            _run(stop)
        except ModuleNotFoundError as error:
            return _fail(f"{error}: source your ROS installation and the workspace, then retry")
        except Exception as error:  # rclpy's complaints about names and QoS share no base class.
            return _fail(str(error))
    return 0


def _run(stop: StopRequest) -> None:
    # Imported late: it takes a while, in which a signal must already be handled.
    from rclpy.utilities import remove_ros_args

    from rot_bridge.ros.node import RotBridgeNode
    from rot_bridge.ros.runtime import ros_context, spin

    with ros_context():
        if stray := remove_ros_args(sys.argv)[1:]:
            raise ValueError(f"unexpected arguments {' '.join(stray)!r}; {_USAGE}")
        node = RotBridgeNode()
        spin(node, stop, node.pace)


def _fail(reason: str) -> int:
    print(f"rot_bridge_node: {printable(' '.join(reason.split()))}", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
