"""All changes of axes, the mount, the declination and the zero, folded into two rotations."""

from functools import reduce
from math import degrees, radians
from typing import NamedTuple

from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.axes import Axes
from rot_bridge.rotation.euler import decompose, principal_angles
from rot_bridge.rotation.quaternion import (
    IDENTITY,
    Quaternion,
    Triple,
    closeness,
    inverse,
    product,
    turned,
)
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.rotation.via_transforms3d import quaternion_from_euler
from rot_bridge.settings.stream import Settings

_ON_END_DEG = 15.0
_BASIS = ((1.0, 0.0, 0.0, 0.0), (0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), IDENTITY)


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


class FixedRotations:
    """From the sensor in the input's world to the body in the axes to measure from."""

    def __init__(self, settings: Settings, zero: Zero, tf_mount: Quaternion | None = None) -> None:
        source, target = settings.input_axes, settings.output_axes
        self._output_from_input_body = product(inverse(target.flu_from_body), source.flu_from_body)
        self._output_world_from_world = product(_from_rpy_deg(settings.world_rpy_deg), zero.world)
        self._enu_from_world = product(target.enu_from_world, self._output_world_from_world)
        self._body_from_flu = inverse(target.flu_from_body)
        self._is_enu_flu = _are_identities(self._enu_from_world, self._body_from_flu)

        true_from_magnetic = _from_rpy_deg((0.0, 0.0, -settings.declination_deg))
        self.world_from_input = _chain(
            inverse(self._enu_from_world), true_from_magnetic, source.enu_from_world
        )
        mount = _from_rpy_deg(settings.mount_rpy_deg)
        if tf_mount is not None:  # It holds the sensor's axes too, so the input's must cancel.
            mount = product(inverse(source.flu_from_body), tf_mount)
        self.sensor_from_body = _chain(
            inverse(mount),
            inverse(self._output_from_input_body),
            zero.body,
        )
        self.changes_nothing = not settings.invert and _are_identities(
            self.world_from_input, self.sensor_from_body
        )
        self.is_of_tf_body = (
            tf_mount is not None and closeness(self.sensor_from_body, inverse(tf_mount)) > 1 - 1e-15
        )
        """The body is still the TF frame that the mount came from."""
        self.is_from_true_world = _are_identities(self._output_world_from_world)
        # Inverting and both products are linear in the quaternion, so one matrix does all three.
        inputs = map(inverse, _BASIS) if settings.invert else _BASIS
        columns = (_chain(self.world_from_input, each, self.sensor_from_body) for each in inputs)
        self._matrix = tuple(value for row in zip(*columns, strict=True) for value in row)

    def apply(self, reading: Quaternion) -> Quaternion:
        """Return ``world_from_body``."""
        x, y, z, w = reading
        xx, xy, xz, xw, yx, yy, yz, yw, zx, zy, zz, zw, wx, wy, wz, ww = self._matrix
        return (
            xx * x + xy * y + xz * z + xw * w,
            yx * x + yy * y + yz * z + yw * w,
            zx * x + zy * y + zz * z + zw * w,
            wx * x + wy * y + wz * z + ww * w,
        )

    def input_from_sensor(self, world_from_body: Quaternion) -> Quaternion:
        """Undo ``apply``, except for the inverting."""
        return _chain(
            inverse(self.world_from_input), world_from_body, inverse(self.sensor_from_body)
        )

    def enu_from_flu(self, world_from_body: Quaternion) -> Quaternion:
        """Return an attitude against true north and the true vertical."""
        if self._is_enu_flu:
            return world_from_body
        return product(product(self._enu_from_world, world_from_body), self._body_from_flu)

    def as_settings(self) -> dict[str, Triple]:
        """Return the values that would give these same rotations with no zero."""
        mount = inverse(product(self.sensor_from_body, self._output_from_input_body))
        return {
            "world_rpy_deg": _to_rpy_deg(self._output_world_from_world),
            "mount_rpy_deg": _to_rpy_deg(mount),
        }


def _are_identities(*rotations: Quaternion) -> bool:
    return all(abs(value) < 1e-15 for rotation in rotations for value in rotation[:3])


def _chain(*rotations: Quaternion) -> Quaternion:
    return reduce(product, rotations)


def _from_rpy_deg(angles: Triple) -> Quaternion:
    if not any(angles):  # The usual case need not wait for transforms3d to load.
        return IDENTITY
    return quaternion_from_euler([radians(each) for each in angles], "sxyz")


def _to_rpy_deg(rotation: Quaternion) -> Triple:
    roll, pitch, yaw = principal_angles(rotation, SEQUENCES["sxyz"])[0]
    return degrees(roll), degrees(pitch), degrees(yaw)
