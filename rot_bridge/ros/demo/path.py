"""The demo's motion: a turn, a rest on the pole, two precise loops, and a pass by a shaky hand."""

from itertools import pairwise
from math import cos, pi, radians, sin

from rot_bridge.rotation.quaternion import Quaternion, product
from rot_bridge.rotation.via_transforms3d import quaternion_from_euler

FLIGHT_S = 14

_BY_HAND_FROM_S = 9
_KEYFRAMES = (  # Time, then roll, pitch and yaw in degrees.
    (0, (0, 0, 0)),
    (3, (20, 0, 570)),
    (4, (0, 90, 570)),
    (5, (0, 90, 570)),
    (_BY_HAND_FROM_S, (0, 720, 570)),
    (11.5, (0, 835, 570)),
    (FLIGHT_S, (0, 720, 570)),
)
_WOBBLE_RAD = radians(3)
_WOBBLE_CYCLES = (3, 4, 2)  # About x, y and z, in the course of the pass.


def pose_at(time_s: float) -> Quaternion:
    """Return the attitude at this time. After ``FLIGHT_S`` the motion runs backwards."""
    time_s = FLIGHT_S - abs(time_s % (2 * FLIGHT_S) - FLIGHT_S)
    (start, first), (end, second) = next(k for k in pairwise(_KEYFRAMES) if time_s <= k[1][0])
    share = (1 - cos(pi * (time_s - start) / (end - start))) / 2
    angles = [radians(a + share * (b - a)) for a, b in zip(first, second, strict=True)]
    by_hand = max(0.0, time_s - _BY_HAND_FROM_S) / (FLIGHT_S - _BY_HAND_FROM_S)
    wobble = [_WOBBLE_RAD * sin(2 * pi * cycles * by_hand) for cycles in _WOBBLE_CYCLES]
    return product(quaternion_from_euler(angles, "sxyz"), quaternion_from_euler(wobble, "sxyz"))
