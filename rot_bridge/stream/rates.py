"""How fast each angle changes, by the gyro or by the recent poses, and how sure it is.

The gyro's rates and the deviations are carried through the sequence's Jacobian. It is all on plain
floats: at this size, numpy's overhead would be most of the node's cost.
"""

from collections import deque
from collections.abc import Sequence
from math import cos, isfinite, radians, sin, sqrt

from rot_bridge.advice import Advice, Adviser, cure
from rot_bridge.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.continuity.timeline import Outlier, Timeline
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import (
    Quaternion,
    Triple,
    closeness,
    inverse,
    matrix_rows,
    product,
)
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.record import Record

_SINGULAR_RAD = 1e-6  # A float32 quaternion cannot tell this distance from the pole itself.

Matrix = Sequence[Sequence[float]]
_MOST_POSES = 100_000
_ROUNDING_NS = 1000
_GAP_STEPS = 3
"""A step this many times as long as any recent one is a gap, if the window is shorter."""
_RECENT_STEPS = 16  # The edges of a TF frame take turns, so its steps are uneven.
_MOVED_CLOSENESS, _TURNED_CLOSENESS = cos(radians(0.1) / 2), cos(radians(5) / 2)
_UNFILLED = Advice(
    "gyro",
    (
        "the angular velocity is always zero though the body turns, so it gives no rates; to get "
        "them from the poses, set ",
        cure(rate_window_s=0.1),
    ),
)


def is_locked(record: Record) -> bool:
    """Say whether a record is within the lock tolerance of a pole."""
    return record.lock_distance_rad <= max(radians(record.settings.tolerance_deg), _SINGULAR_RAD)


def rates_and_stddev(record: Record) -> tuple[Triple | None, Triple | None]:
    """Return the rates and deviations of a record's angles, in their unit and order.

    Each is None where it is undefined: within the lock tolerance of a pole, and when its ingredient
    is lacking. A pair has neither a gyro nor a covariance of its own.
    """
    if is_locked(record):
        return None, None
    if record.seen_from:
        return record.slopes, None

    sample = record.sample
    in_world = matrix_rows(record.world_from_body)
    in_body = in_sensor = _jacobian(record, in_world)
    if not record.rotations.changes_nothing:
        in_sensor = _turn_each(in_body, matrix_rows(record.rotations.sensor_from_body))

    rates, stddev = record.slopes, None
    if sample.angular_velocity and not record.settings.rate_window_s:
        first, second, third = _times(in_sensor, sample.angular_velocity)
        rates = (first, second, third) if isfinite(first + second + third) else None
    variances = sample.covariance[::4]
    # All zeros means unknown, not perfect.
    if len(variances) == 3 and any(variances) and min(variances) >= 0:
        frame = record.settings.covariance_frame
        if frame == "body":
            carry = in_sensor
        elif frame == "euler":
            sensor = record.rotations.input_from_sensor(record.world_from_body)
            carry = _turn_each(in_sensor, _rpy_axes(sensor))
        elif record.rotations.changes_nothing:
            carry = _turn_each(in_body, in_world)
        else:
            body = product(inverse(record.rotations.world_from_input), record.world_from_body)
            carry = _turn_each(in_body, matrix_rows(body))
        stddev = _deviations(carry, sample.covariance)
    return rates, stddev


def _jacobian(record: Record, world_from_body: Matrix) -> Matrix:
    """Return the rows that make the angles' rates from the body's angular velocity.

    The first turn is about a body axis and the last about a world axis. The middle one is about the
    normal to both, whose length before scaling is the sine of the distance to lock.
    """
    sequence, scale = SEQUENCES[record.settings.sequence], record.settings.scale
    own, middle, spare = sequence.body_axis, sequence.middle_axis, sequence.spare_axis
    world_axis = world_from_body[sequence.world_axis]
    m, s = world_axis[middle], world_axis[spare]
    per_square = scale / (m * m + s * s)
    per_length = sequence.parity * sequence.handedness * scale / sqrt(m * m + s * s)
    if sin(record.angles[1] / scale - sequence.poles[0]) < 0:
        per_length = -per_length  # Past the pole, the angle runs against its principal value.

    about_body, about_middle, about_world = [0.0] * 3, [0.0] * 3, [0.0] * 3
    about_world[middle], about_world[spare] = m * per_square, s * per_square
    about_middle[middle], about_middle[spare] = s * per_length, -m * per_length
    about_body[own] = scale
    about_body[middle] = -world_axis[own] * about_world[middle]
    about_body[spare] = -world_axis[own] * about_world[spare]
    if sequence.rotating:
        return about_world, about_middle, about_body
    return about_body, about_middle, about_world


def _times(matrix: Matrix, vector: Sequence[float]) -> Triple:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    x, y, z = vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def _turn_each(vectors: Matrix, matrix: Matrix) -> Matrix:
    return _times(matrix, vectors[0]), _times(matrix, vectors[1]), _times(matrix, vectors[2])


def _rpy_axes(attitude: Quaternion) -> Matrix:
    """Return the axes of roll, pitch and yaw, in the body's coordinates."""
    roll = decompose(attitude, SEQUENCES["sxyz"])[0]
    return (1.0, 0.0, 0.0), (0.0, cos(roll), -sin(roll)), matrix_rows(attitude)[2]


def _deviations(carry: Matrix, covariance: Sequence[float]) -> Triple | None:
    first = _variance(carry[0], covariance)
    second = _variance(carry[1], covariance)
    third = _variance(carry[2], covariance)
    total = abs(first) + abs(second) + abs(third)
    if not isfinite(total) or min(first, second, third) < -1e-12 * total:  # Beyond rounding.
        return None
    return sqrt(abs(first)), sqrt(abs(second)), sqrt(abs(third))


def _variance(row: Sequence[float], covariance: Sequence[float]) -> float:
    xx, xy, xz, yx, yy, yz, zx, zy, zz = covariance
    x, y, z = row
    return x * (xx * x + (xy + yx) * y + (xz + zx) * z) + y * (yy * y + (yz + zy) * z) + zz * z * z


class Slopes:
    """The slope of each exact angle over ``rate_window_s``, whatever is held near a pole."""

    def __init__(self, sequence: str) -> None:
        self._pole = SEQUENCES[sequence].poles[0]
        self._exact = Tracker(Settings(sequence, lock_tolerance_deg=0, lock_band_deg=0))
        self._timeline, self._restarts = Timeline(), 0
        self._behind: tuple[Record, int] | None = None  # It is late, or the first of a new run.
        self._window: deque[tuple[int, Triple]] = deque(maxlen=_MOST_POSES)
        self._steps_ns: deque[int] = deque(maxlen=_RECENT_STEPS)

    def update(self, record: Record, time_ns: int) -> Triple | None:
        """Return the rates, once a whole window has passed with no gap, jump, lock or restart."""
        window, judgement = self._window, self._timeline.advance(time_ns)
        window_ns = round(record.settings.rate_window_s * NS_PER_S)
        if record.restarts != self._restarts or judgement.previous in (
            Outlier.GOING_BACK,
            Outlier.WILD,
        ):
            window.clear()
        if judgement.previous is Outlier.GOING_BACK and self._behind:
            self._add(*self._behind, window_ns)
        self._restarts = record.restarts
        self._behind = (record, time_ns) if judgement.is_behind else None
        if not judgement.is_behind and (not window or time_ns != window[-1][0]):
            self._add(record, time_ns, window_ns)
        if not window:
            return None

        end_ns, end = window[-1]
        latest_start_ns = min(end_ns - window_ns + _ROUNDING_NS, end_ns - 1)
        while len(window) > 1 and window[1][0] <= latest_start_ns:
            window.popleft()
        start_ns, start = window[0]
        if start_ns > latest_start_ns and len(window) < _MOST_POSES:
            return None
        scale = record.settings.scale * NS_PER_S / (end_ns - start_ns)
        first, middle, third = ((b - a) * scale for a, b in zip(start, end, strict=True))
        # Past a pole, the middle angle runs against that of the other solution.
        sides = sin(end[1] - self._pole) * sin(
            record.angles[1] / record.settings.scale - self._pole
        )
        return first, -middle if sides < 0 else middle, third

    def _add(self, record: Record, time_ns: int, window_ns: int) -> None:
        if is_locked(record):  # There the outer angles are noise.
            self._window.clear()
            return
        if self._window:
            step_ns = time_ns - self._window[-1][0]
            turns_far = (
                closeness(record.world_from_body, self._exact.attitude) < LARGE_STEP_CLOSENESS
            )
            if turns_far or self._is_gap(step_ns, window_ns, record.settings.max_jittery_gap_ns):
                self._window.clear()
            self._steps_ns.append(step_ns)
        if not self._window:
            self._exact.reset()
        self._window.append((time_ns, self._exact.update(record.world_from_body)))

    def _is_gap(self, step_ns: int, window_ns: int, max_gap_ns: int) -> bool:
        if step_ns > max_gap_ns:
            return True
        return step_ns > window_ns and step_ns > _GAP_STEPS * max(self._steps_ns, default=step_ns)


class GyroCheck:
    """Many drivers leave the angular velocity at zero, which would pass for a body at rest."""

    def __init__(self, adviser: Adviser) -> None:
        self.is_needed = True
        """No message has yet shown that the gyro is filled in."""
        self._has_spoken = False
        self._adviser, self._has_moved = adviser, False
        self._first: Quaternion | None = None

    @property
    def is_undecided(self) -> bool:
        """Whether the gyro has only read zero, while the body has hardly turned."""
        return self.is_needed and self._first is not None and not self._has_spoken

    def check(self, sample: Sample, reading: Quaternion) -> None:
        """Take the angular velocity out of the sample, if it is zero though the body has moved."""
        if any(sample.angular_velocity):
            self.is_needed = False
            return
        self._first = self._first or reading
        near = closeness(reading, self._first)
        self._has_moved = self._has_moved or near < _MOVED_CLOSENESS
        if self._has_moved:
            sample.angular_velocity = ()
        if near < _TURNED_CLOSENESS:
            self._adviser.say(_UNFILLED)
            self._has_spoken = True
