"""Starting rclpy, spinning a node and taking both down in the right order."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import try_shutdown

from rot_bridge.ros import compat
from rot_bridge.ros.log import Throttle
from rot_bridge.ros.loop import Pace, WaitSetExecutor
from rot_bridge.ros.signals import StopRequest

_SIGNAL_CHECK_S = 0.2
_FAILURE_LOG_INTERVAL_S = 30.0


@contextmanager
def ros_context(arguments: list[str] | None = None) -> Iterator[None]:
    """Run rclpy without its signal handlers. Raises ValueError if it refuses the arguments."""
    try:
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise ValueError(
            f"ROS could not start: {error}. Check the arguments and the parameter file: it must "
            "be UTF-8 YAML indented with spaces, and a list must not mix 1 and 1.0"
        ) from None
    try:
        yield
    finally:
        try_shutdown()  # During rclpy.try_shutdown(), a signal can kill the process.


def spin(node: Node, stop: StopRequest, pace: Pace | None = None) -> None:
    """Spin the node until a stop is requested, then destroy it."""
    logger, failures = node.get_logger(), Throttle()
    executor = None if compat.MISSING_CALLS else WaitSetExecutor(node, pace or Pace())
    if executor is None:
        logger.warning(
            f"this rclpy lacks {', '.join(compat.MISSING_CALLS)}, so the node keeps to rclpy's "
            "public executor and publish, which take more CPU"
        )
    while not stop.requested:
        failures.flush()
        try:
            if executor:
                executor.spin()
            else:
                rclpy.spin_once(node, timeout_sec=_SIGNAL_CHECK_S)
        except Exception as error:  # A malformed request can raise in rclpy's own services.
            if not rclpy.ok():
                raise
            line = f"a callback failed, and the node carries on: {error!r:.500}"
            failures.report("failure", _FAILURE_LOG_INTERVAL_S, partial(logger.error, line))
    if executor:
        executor.shutdown()  # First, so that the middleware calls back into nothing destroyed.
    node.destroy_node()
