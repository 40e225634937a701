"""A short memory of where a stream was before it jumped, so that a glitch leaves no offset."""

from math import cos, pi
from typing import NamedTuple

from rot_bridge.rotation.quaternion import Quaternion, Triple

JUMP_CLOSENESS = cos(pi / 4) - 1e-12
"""Less close than this is a jump: above 90 degrees. The margin keeps exactly 90 from being one."""

GLITCH_SAMPLES = 8
"""The longest run of corrupt samples that is undone."""


def closeness(p: Quaternion, q: Quaternion) -> float:
    """Return the cosine of half the angle between two unit quaternions: 1 for equal rotations."""
    return abs(p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3])


class Departure(NamedTuple):
    """The last sample before a jump."""

    sample_number: int
    quaternion: Quaternion
    angles: Triple


def find_return(
    departures: list[Departure], sample_number: int, quaternion: Quaternion, to_last: float
) -> Departure | None:
    """Return the recent departure that this sample continues better than it does the last sample.

    ``to_last`` is its closeness to the last sample. Departures that are too old, or that the
    return undoes, are removed from the list.
    """
    departures[:] = [d for d in departures if sample_number - d.sample_number <= GLITCH_SAMPLES]
    best = max(departures, key=lambda d: closeness(d.quaternion, quaternion), default=None)
    if best is None or closeness(best.quaternion, quaternion) <= max(to_last, JUMP_CLOSENESS):
        return None
    del departures[departures.index(best) :]
    return best
