"""Other ways to write the same rotation. A triple is about the body, middle and world axes."""

from math import copysign, cos, pi, radians, remainder, tau

from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import EulerSequence

_UPRIGHT_COSINE = cos(radians(60))


def other_solution(angles: Triple, sequence: EulerSequence) -> Triple:
    """Take half a turn off both outer angles, and mirror the middle one in the nearest pole."""
    body, middle, world = angles
    to_pole = remainder(sequence.poles[0] - middle, pi)
    return body - copysign(pi, body), middle + 2.0 * to_pole, world - copysign(pi, world)


def upright_solution(angles: Triple, sequence: EulerSequence, vertical: int) -> Triple | None:
    """Return the triple whose two tilts are near 0, or None if the body is not upright.

    The tilts are the angles that are not about the vertical axis. The other one keeps its turns.
    """
    if sequence.proper:  # With one axis used twice, there are no two tilts.
        return None
    turn = (sequence.body_axis, sequence.middle_axis, sequence.world_axis).index(vertical)
    for triple in (angles, other_solution(angles, sequence)):
        if cos(triple[turn - 1]) > _UPRIGHT_COSINE and cos(triple[turn - 2]) > _UPRIGHT_COSINE:
            body, middle, world = (
                angle if index == turn else remainder(angle, tau)
                for index, angle in enumerate(triple)
            )
            return body, middle, world
    return None
