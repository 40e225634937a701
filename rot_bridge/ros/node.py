"""The node: parameters, one bridge for each topic, services and diagnostics, wired together."""

from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_srvs.srv import Trigger

from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.diagnostics.publisher import Diagnostics
from rot_bridge.ros.parameters import Parameters
from rot_bridge.ros.services import ConversionServices
from rot_bridge.rotation.via_transforms3d import load_transforms3d

_DISCOVERY_PERIOD_S = 0.2
_DIAGNOSTICS_PERIOD_S = 1.0


class RotBridgeNode(Node):  # type: ignore[misc]
    """Raises ValueError if it was started with a bad value."""

    def __init__(self) -> None:
        load_transforms3d()  # A broken copy must stop us now, not in the middle of a run.
        # An override can be added while running. Parameters refuses every other unknown name.
        super().__init__("rot_bridge", allow_undeclared_parameters=True)
        self.settings = Parameters(self)

        self._bridges: dict[str, Bridge] = {}
        for name, settings in self.settings.by_topic().items():
            topic = self.resolve_topic_name(name)
            if all(bridge.input.topic != topic for bridge in self._bridges.values()):
                self._bridges[name] = Bridge(self, name, settings)
        bridges = self._bridges.values()
        self.settings.guard({t: role for b in bridges for t, role in b.endpoints().items()})
        self._connect()
        # One bad topic must not stop the others. But a wrong `type` for all is a bad value.
        if all(b.input.problem and b.stream.tracker.settings.type for b in bridges):
            raise ValueError("; ".join(f"{b.input.topic}: {b.input.problem}" for b in bridges))

        self._diagnostics = Diagnostics(self, bridges)
        ConversionServices(self, self._serve_streams)
        self.create_service(Trigger, "~/reset", self._reset)
        steady = Clock(clock_type=ClockType.STEADY_TIME)  # Runs while simulated time stands still.
        self.create_timer(_DISCOVERY_PERIOD_S, self._connect, clock=steady)
        self.create_timer(_DIAGNOSTICS_PERIOD_S, self._report, clock=steady)
        for bridge in bridges:
            self.get_logger().info(bridge.describe())

    def set_parameters_atomically(self, parameter_list: list[Any]) -> SetParametersResult:
        """Apply a change once it has been accepted; both parameter services come through here.

        The on-set callback runs before a change is accepted, and Humble has no post-set callback.
        """
        result = super().set_parameters_atomically(parameter_list)
        if result.successful:
            settings = self.settings.by_topic()
            for name, bridge in self._bridges.items():
                bridge.configure(settings[name])
        return result

    def _connect(self) -> None:
        for bridge in self._bridges.values():
            bridge.input.connect()

    def _report(self) -> None:
        self._diagnostics.publish()
        for bridge in self._bridges.values():
            bridge.flush_logs()

    def _serve_streams(self) -> None:
        for bridge in self._bridges.values():
            bridge.input.drain()

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        for bridge in self._bridges.values():
            bridge.stream.tracker.reset()
        topics = ", ".join(bridge.input.topic for bridge in self._bridges.values())
        response.success, response.message = True, f"back to the principal angles: {topics}"
        return response
