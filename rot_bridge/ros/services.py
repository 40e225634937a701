"""The services: two that convert and keep no state, and those that act on the running streams."""

from array import array
from collections.abc import Callable
from math import pi
from typing import Any

from geometry_msgs.msg import Vector3
from rclpy.node import Node
from rot_bridge_msgs.srv import Convert, QuaternionToEuler, Zero
from std_srvs.srv import Trigger

from rot_bridge.advice import as_parameters
from rot_bridge.continuity.series import convert_series
from rot_bridge.ros.bridges import Bridges
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.quaternion import Triple, unit
from rot_bridge.rotation.rotations import Rotations, summarise
from rot_bridge.rotation.sequence import parse_sequence
from rot_bridge.settings.kinds import LONGEST_NAME, ZERO_MODES, check_length
from rot_bridge.settings.schema import Setting

MAX_ROTATIONS = 10_000
_MOST_VALUES = 16 * MAX_ROTATIONS  # A 4x4 pose has the most.
_MODE = Setting("mode", "both", ZERO_MODES, "What to take the present pose as.")


class ConversionServices:
    """``serve_streams`` is called now and then during a continuous series, so that none stalls."""

    def __init__(self, node: Node, serve_streams: Callable[[], None]) -> None:
        self._serve_streams = serve_streams
        node.create_service(QuaternionToEuler, "~/quaternion_to_euler", self._to_euler)
        node.create_service(Convert, "~/convert", self._convert)

    def _to_euler(
        self, request: QuaternionToEuler.Request, response: QuaternionToEuler.Response
    ) -> QuaternionToEuler.Response:
        q = request.quaternion
        try:
            check_length("sequence", request.sequence, LONGEST_NAME)
            sequence = parse_sequence(request.sequence or "rpy")
            response.sequence = sequence.name
            angles, distance = principal_angles(unit((q.x, q.y, q.z, q.w)), sequence)
        except ValueError as error:
            response.message = str(error)
            return response
        scale = 180.0 / pi if request.degrees else 1.0
        fill(response.angles, angles, scale)
        response.lock_distance = distance * scale
        response.success = True
        response.message = f"{sequence} in {'degrees' if request.degrees else 'radians'}"
        return response

    def _convert(self, request: Convert.Request, response: Convert.Response) -> Convert.Response:
        try:
            check_length("source", request.source, LONGEST_NAME)
            check_length("target", request.target, LONGEST_NAME)
            check_length("a batch", request.values, _MOST_VALUES)
            source = parse_notation(request.source, request.degrees)
            target = parse_notation(request.target, request.degrees)
            response.source, response.target = source.name, target.name
            batch = Rotations.of(request.values, source)
            if len(batch.rows) > MAX_ROTATIONS:
                raise ValueError(
                    f"expected at most {MAX_ROTATIONS:,} rotations in one call, got "
                    f"{len(batch.rows):,}: split the batch, or use "
                    "rot_bridge.convert, which has no limit"
                )
            if request.continuous:
                results = convert_series(batch, target, pause=self._serve_streams)
            else:
                results = batch.convert(target)
        except ValueError as error:
            response.message = str(error)
            return response
        response.values = array("d", results.tobytes())
        response.success = True
        response.message = "; ".join(summarise(batch, target))
        return response


def fill(vector: Vector3, values: Triple, scale: float = 1.0) -> None:
    """Set a message's vector in place, which is cheaper than making a new one."""
    vector.x, vector.y, vector.z = values[0] * scale, values[1] * scale, values[2] * scale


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
