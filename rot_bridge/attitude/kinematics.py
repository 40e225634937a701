"""Euler rates and standard deviations, both carried through the sequence's Jacobian."""

from collections.abc import Sequence
from math import cos, radians, sin

import numpy as np

from rot_bridge.attitude.record import Record
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.rotation.via_transforms3d import Array, matrix_from_quaternion

_SINGULAR_RAD = 1e-6  # A float32 quaternion cannot tell this distance from the pole itself.


def rates_and_stddev(record: Record) -> tuple[Triple | None, Triple | None]:
    """Return the rates and deviations of a record's angles, in their unit and order.

    Each is None where it is undefined: when the message lacks its ingredient, for a pair, and
    within the lock tolerance of a pole.
    """
    settings, sample = record.settings, record.sample
    if record.seen_from or record.lock_distance_rad <= max(
        radians(settings.tolerance_deg), _SINGULAR_RAD
    ):
        return None, None

    sequence, scale = SEQUENCES[settings.sequence], settings.scale
    jacobian = np.linalg.inv(_turn_axes(record.world_from_body, sequence)) * scale
    if sin(record.angles[1] / scale - sequence.poles[0]) < 0:
        jacobian[1] *= -1  # Past the pole, the middle angle runs against its principal value.
    jacobian = jacobian @ matrix_from_quaternion(record.rotations.sensor_from_body).T

    rates = stddev = None
    with np.errstate(all="ignore"):  # Whatever overflows is caught as not finite.
        if sample.angular_velocity:
            rates = _if_finite(jacobian @ sample.angular_velocity)
        if sample.covariance and _is_known(sample.covariance):
            carry = jacobian @ _sensor_from_error(record, settings.covariance_frame)
            variances = np.diag(carry @ np.reshape(sample.covariance, (3, 3)) @ carry.T)
            rounding = 1e-12 * np.abs(variances).max()
            if variances.min() >= -rounding:
                stddev = _if_finite(np.sqrt(np.abs(variances)))
    return rates, stddev


def _turn_axes(world_from_body: Quaternion, sequence: EulerSequence) -> Array:
    """Return the three axes of turning in body coordinates, as columns in the written order.

    This matrix times the rates of the principal angles is the body's angular velocity.
    """
    body_angle = decompose(world_from_body, sequence)[0]
    axes = np.zeros((3, 3))
    axes[sequence.body_axis, 0] = 1.0
    axes[sequence.middle_axis, 1] = cos(body_angle)
    axes[sequence.spare_axis, 1] = -sequence.parity * sin(body_angle)
    axes[:, 2] = matrix_from_quaternion(world_from_body)[sequence.world_axis]
    return axes[:, ::-1] if sequence.rotating else axes


def _sensor_from_error(record: Record, covariance_frame: str) -> Array:
    """Return the matrix that takes an error, as the covariance means it, to the sensor's axes."""
    if covariance_frame == "body":
        return np.eye(3)
    world_from_sensor = record.rotations.input_from_sensor(record.world_from_body)
    if covariance_frame == "world":
        return matrix_from_quaternion(world_from_sensor).T
    return _turn_axes(world_from_sensor, SEQUENCES["sxyz"])


def _is_known(covariance: Sequence[float]) -> bool:
    """All zeros means unknown, not perfect."""
    return min(covariance[::4]) >= 0 and any(covariance[::4])


def _if_finite(values: Array) -> Triple | None:
    first, second, third = values.tolist()
    return (first, second, third) if np.isfinite(values).all() else None
