"""The check step: a sample's numbers become a unit quaternion, or a reason to skip it."""

from math import hypot

from rot_bridge.attitude.notes import Notes
from rot_bridge.messages.sample import Sample, Skip
from rot_bridge.rotation.quaternion import NoRotationError, Quaternion, unit

_LEAST_NORM, _MOST_NORM = 0.99, 1.01  # Rounding to a few decimals stays between these.


def normalise_or_skip(sample: Sample, notes: Notes) -> Quaternion | Skip:
    """Accept any finite, non-zero norm, and note one that is far from 1."""
    x, y, z, w = sample.quaternion
    norm = hypot(x, y, z, w)
    if _LEAST_NORM < norm < _MOST_NORM:
        return x / norm, y / norm, z / norm, w / norm
    try:
        quaternion = unit(sample.quaternion)
    except NoRotationError:
        return Skip.ZERO if norm == 0 else Skip.NON_FINITE
    notes.add("norm", f"the quaternion's norm is {norm:.4g}, not 1, so it is normalised")
    return quaternion
