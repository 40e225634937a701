"""The two conversion services. They keep no state and read no parameter."""

from array import array
from collections.abc import Callable
from math import pi

from rclpy.node import Node
from rot_bridge_msgs.srv import Convert, QuaternionToEuler

from rot_bridge.attitude.continuity.series import convert_series
from rot_bridge.ros.services.vectors import fill
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.quaternion import unit
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.rotation.sequence import parse_sequence
from rot_bridge.rotation.summary import summarise
from rot_bridge.settings.kinds import LONGEST_NAME, check_length

MAX_ROTATIONS = 10_000
_MOST_VALUES = 16 * MAX_ROTATIONS  # A 4x4 pose has the most.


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
