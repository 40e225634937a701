"""Quaternion to Euler angles, exact up to and at gimbal lock.

The method is that of Bernardes and Viollet (2022). Sums of the components form
two plane vectors. The direction of (a, b) is half the sum of the outer angles, that of (c, d) is
half their difference, and the ratio of the two lengths gives the middle angle. At a pole one
vector vanishes, and only its direction is lost.
"""

from math import atan2, hypot, pi

from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.rotation.sequence import EulerSequence

EXACT_LOCK_RAD = 1e-13
"""Nearer to a pole than this, the split between the outer angles is rounding noise."""

_HALF_PI = pi / 2
ALMOST_MINUS_PI = -pi + 1e-14  # So that rounding cannot turn +180 degrees into -180.


def decompose(quaternion: Quaternion, sequence: EulerSequence) -> tuple[float, float, float, float]:
    """Return the principal angles about the body, middle and world axes, and the lock distance.

    All are in radians, and q and -q give the same. At exact lock the body angle is 0.
    """
    a = quaternion[3]
    b = quaternion[sequence.body_axis]
    c = quaternion[sequence.middle_axis]
    d = quaternion[sequence.spare_axis] * sequence.parity
    if not sequence.proper:  # A quarter turn about the middle axis makes the sequence proper.
        a, c = a - c, c + a
        b, d = b + d, d - b

    tilt = 2.0 * atan2(hypot(c, d), hypot(a, b))
    distance = tilt if tilt < _HALF_PI else pi - tilt
    # The half-angles are added as complex products, which needs no wrapping afterwards.
    if distance >= EXACT_LOCK_RAD:
        ac, ad = a * c, a * d
        bc, bd = b * c, b * d
        body = atan2(bc - ad, ac + bd)
        world = sequence.handedness * atan2(bc + ad, ac - bd)
    else:
        real, imaginary = (a, b) if tilt < _HALF_PI else (c, d)
        body = 0.0
        world = sequence.handedness * atan2(2.0 * real * imaginary, real**2 - imaginary**2)
    return (
        pi if body < ALMOST_MINUS_PI else body + 0.0,  # Adding zero turns -0.0 into 0.0.
        tilt + sequence.poles[0],
        pi if world < ALMOST_MINUS_PI else world + 0.0,
        distance,
    )


def principal_angles(quaternion: Quaternion, sequence: EulerSequence) -> tuple[Triple, float]:
    """Return the principal angles in the sequence's written order, and the lock distance."""
    body, middle, world, distance = decompose(quaternion, sequence)
    return (world, middle, body) if sequence.rotating else (body, middle, world), distance
