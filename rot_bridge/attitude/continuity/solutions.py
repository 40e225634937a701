"""Other ways to write the same rotation. A triple is about the body, middle and world axes."""

from math import copysign, pi, remainder

from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import EulerSequence


def other_solution(angles: Triple, sequence: EulerSequence) -> Triple:
    """Take half a turn off both outer angles, and mirror the middle one in the nearest pole."""
    body, middle, world = angles
    to_pole = remainder(sequence.poles[0] - middle, pi)
    return body - copysign(pi, body), middle + 2.0 * to_pole, world - copysign(pi, world)
