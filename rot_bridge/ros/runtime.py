"""Starting rclpy, spinning a node and taking both down in the right order."""

from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from rot_bridge.ros import compat
from rot_bridge.ros.signals import StopRequest
from rot_bridge.ros.throttled_log import ThrottledLog

_SIGNAL_CHECK_S = 0.2
_SPIN_S = 10.0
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
        rclpy.try_shutdown()


def spin(node: Node, executor_choice: str, stop: StopRequest) -> None:
    """Spin the node until a stop is requested, then destroy it."""
    executor, name = compat.make_executor(executor_choice)
    executor.add_node(node)
    node.get_logger().info(f"running on the {name} executor")
    failures = ThrottledLog(lambda line: node.get_logger().error(line), _FAILURE_LOG_INTERVAL_S)
    interrupt = Future()

    def on_tick() -> None:
        failures.flush()
        if stop.requested and not interrupt.done():
            interrupt.set_result(None)

    steady = Clock(clock_type=ClockType.STEADY_TIME)
    node.create_timer(_SIGNAL_CHECK_S, on_tick, clock=steady)
    while not stop.requested:
        interrupt = Future()  # A new one, since each wait leaves a callback on it.
        try:
            # spin_once() would return to Python after every message, at a tenth of the node's
            # cost. With no timeout, the events executor of some builds delivers nothing.
            executor.spin_until_future_complete(interrupt, timeout_sec=_SPIN_S)
        except Exception as error:  # A malformed request can raise in rclpy's own services.
            if not rclpy.ok():
                raise
            failures.report(f"a callback failed, and the node carries on: {error!r}")
    executor.shutdown()  # First, so that the middleware calls back into nothing destroyed.
    node.destroy_node()
