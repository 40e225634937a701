"""Zeroing: the two rotations that make a pose read as zero."""

from math import radians
from typing import NamedTuple

from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.axes import Axes
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion, inverse, product, turned
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.stream import Settings

_ON_END_DEG = 15.0


class Zero(NamedTuple):
    """An attitude q becomes ``inverse(world) * q * body``."""

    world: Quaternion = IDENTITY
    body: Quaternion = IDENTITY

    def then(self, mode: str, pose: Quaternion, axes: Axes) -> "Zero":
        """Add the zeroing of a pose, which is given as it reads with this zero in force."""
        if mode == "none":
            return Zero()
        if mode == "pose":
            return Zero(product(self.world, pose), self.body)
        if mode == "joint":
            return Zero(self.world, product(self.body, inverse(pose)))
        yaw = _yaw(pose, axes, on_end=mode != "heading")
        untilt = product(inverse(pose), yaw)
        return Zero(
            self.world if mode == "level" else product(self.world, yaw),
            self.body if mode == "heading" else product(self.body, untilt),
        )


def _yaw(pose: Quaternion, axes: Axes, on_end: bool) -> Quaternion:
    """Return the part of a pose that is about the vertical.

    For a sensor that stands on end, a degree of lean could make the yaw anything, and with it
    which way is forward once it is levelled. ``on_end`` takes such a sensor to have no roll.
    """
    tolerance_deg = _ON_END_DEG if on_end else Settings.lock_tolerance_deg
    sequence = _roll_pitch_yaw(axes)
    roll, pitch, yaw, distance = decompose(pose, sequence)
    if distance <= radians(tolerance_deg):
        yaw += roll * sequence.handedness * (1 if pitch < 0 else -1)
    x, y, z = (float(axis == axes.vertical) for axis in range(3))
    return turned(IDENTITY, (x, y, z), yaw)


def _roll_pitch_yaw(axes: Axes) -> EulerSequence:
    roll_axis = axes.forward if axes.forward != axes.vertical else (axes.vertical + 1) % 3
    order = roll_axis, 3 - roll_axis - axes.vertical, axes.vertical
    return SEQUENCES["s" + "".join("xyz"[axis] for axis in order)]


class ZeroTimer:
    """Adds up the time since the first sample, for ``zero_after_s``."""

    def __init__(self) -> None:
        self._passed_ns = 0
        self._last: tuple[int, bool] | None = None
        self._usual_ns = NS_PER_S

    def has_passed(self, after_s: float, time_ns: int, by_receipt: bool) -> bool:
        """Take in a sample's time. A leap counts in full only if the step before was as long."""
        if self._last is not None and self._last[1] == by_receipt:
            step_ns = max(time_ns - self._last[0], 0)
            self._passed_ns += min(step_ns, self._usual_ns)
            self._usual_ns = max(step_ns, NS_PER_S)
        self._last = time_ns, by_receipt
        return self._passed_ns >= round(after_s * NS_PER_S)
