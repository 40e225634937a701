"""The node: parameters, one bridge for each input, services and diagnostics, wired together."""

from functools import partial
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from rot_bridge.advice import Advice, Adviser
from rot_bridge.ros.bridges import Bridges
from rot_bridge.ros.diagnostics import DiagnosticsPublisher
from rot_bridge.ros.log import NodeLogger
from rot_bridge.ros.loop import Pace, is_on_own_loop
from rot_bridge.ros.outputs import PublishingBridge
from rot_bridge.ros.parameters import Parameters
from rot_bridge.ros.services import ConversionServices, StreamServices
from rot_bridge.ros.sources.inbox import serve_topics
from rot_bridge.rotation.via_transforms3d import load_transforms3d
from rot_bridge.settings.node import PARAMETERS

_UPDATE_PERIOD_S = 0.2
_DIAGNOSTICS_PERIOD_S = 1.0
_HOW_TO_LOOK = "For a plot, run rqt and choose Plugins, Visualization, Attitude"
_NO_BATCHING = Advice("batch", "batch_ms has no effect on rclpy's executors")


class RotBridgeNode(Node):  # type: ignore[misc]
    """Takes the keyword arguments of rclpy's ``Node``. Raises ValueError on a bad parameter."""

    def __init__(self, node_name: str = "rot_bridge", **options: Any) -> None:
        load_transforms3d()  # A broken copy must stop us now, not in the middle of a run.
        # An override can be added while running. Parameters refuses every other unknown name.
        options["allow_undeclared_parameters"] = True
        options["automatically_declare_parameters_from_overrides"] = False
        super().__init__(node_name, **options)
        try:
            self._start()
        except Exception:
            self.destroy_node()
            raise

    def _start(self) -> None:
        parameters, logger = Parameters(self), NodeLogger(self.get_logger())
        self._bridges = bridges = Bridges(self, parameters, PublishingBridge, logger)
        self.pace = Pace(self._batch_s, lambda: bridges.awaited_topics, bridges.update)
        parameters.guard()
        bridges.update()
        # One bad topic must not stop the others. But a wrong `type` for all is a bad value.
        mistyped = [each.stream.settings.type and not each.source.type_name for each in bridges]
        if mistyped and all(mistyped):
            causes = (f"{b.source.name}: {b.source.explain_silence()}" for b in bridges)
            raise ValueError("; ".join(causes))

        self._diagnostics = DiagnosticsPublisher(self)
        self._adviser = Adviser(logger.warning)
        ConversionServices(self, partial(serve_topics, self))
        StreamServices(self, bridges)
        steady = Clock(clock_type=ClockType.STEADY_TIME)  # Runs while simulated time stands still.
        self.create_timer(_UPDATE_PERIOD_S, bridges.update, clock=steady)
        self.create_timer(_DIAGNOSTICS_PERIOD_S, self._diagnose, clock=steady)
        for bridge in bridges:
            logger.info(bridge.describe())
        self.get_logger().info(_HOW_TO_LOOK)

    def _diagnose(self) -> None:
        if self._batch_s() and not is_on_own_loop(self):
            self._adviser.say(_NO_BATCHING)
        self._diagnostics.publish(self._bridges.diagnose())

    def _batch_s(self) -> float:
        return float(PARAMETERS["batch_ms"].parse(self.get_parameter("batch_ms").value)) / 1000

    def set_parameters(self, parameter_list: list[Any]) -> list[SetParametersResult]:
        """Set and apply each in turn. rclpy's own does not go through the method below."""
        return [self.set_parameters_atomically([each]) for each in parameter_list]

    def set_parameters_atomically(self, parameter_list: list[Any]) -> SetParametersResult:
        """Apply a change once it has been accepted; both parameter services come through here.

        The on-set callback runs before a change is accepted, and Humble has no post-set callback.
        """
        result = super().set_parameters_atomically(parameter_list)
        if result.successful:
            self._bridges.configure()
        return result
