"""The services that act on the running streams."""

from typing import Any

from rclpy.node import Node
from rot_bridge_msgs.srv import Zero
from std_srvs.srv import Trigger

from rot_bridge.ros.bridges import Bridges
from rot_bridge.settings.advice import as_parameters
from rot_bridge.settings.kinds import LONGEST_NAME, ZERO_MODES, check_length
from rot_bridge.settings.schema import Setting

_MODE = Setting("mode", "both", ZERO_MODES, "What to take the present pose as.")


class StreamServices:
    """``~/reset`` and ``~/zero``."""

    def __init__(self, node: Node, bridges: Bridges[Any]) -> None:
        self._bridges = bridges
        node.create_service(Trigger, "~/reset", self._reset)
        node.create_service(Zero, "~/zero", self._zero)

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        for bridge in self._bridges:
            bridge.reset()
        topics = ", ".join(bridge.name for bridge in self._bridges)
        response.success, response.message = True, f"back to the principal angles: {topics}"
        return response

    def _zero(self, request: Zero.Request, response: Zero.Response) -> Zero.Response:
        try:
            check_length("mode", request.mode, LONGEST_NAME)
            check_length("topic", request.topic, LONGEST_NAME)
            mode = _MODE.parse(request.mode or _MODE.default)
            outcomes = self._bridges.zero(request.topic, mode)
        except ValueError as error:
            response.message = str(error)
            return response
        response.success = all(worked for worked, _ in outcomes)
        response.message = "\n".join(as_parameters(answer) for _, answer in outcomes)
        return response
