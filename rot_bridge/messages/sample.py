"""One orientation as it was read, from a topic, a bag or a table, and why one may be unusable."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

NS_PER_S = 10**9


class Skip(Enum):
    """A reason to skip a sample, with what to do about it."""

    ZERO = (
        "zero quaternion",
        "the driver fills no orientation; turn on its fusion, or run a filter such as "
        "imu_filter_madgwick and use that filter's topic",
    )
    ABSENT = (
        "no orientation",
        "orientation_covariance[0] is -1, by which the driver says that it has none; run a "
        "filter such as imu_filter_madgwick and use that filter's topic",
    )
    NON_FINITE = (
        "NaN or infinity",
        "the estimator has not started or has diverged; check the source of the quaternion",
    )
    NO_ROTATION = (
        "no rotation",
        "the numbers are none in this input_representation, as with a matrix that is not "
        "orthonormal; check that setting, and the order of the numbers",
    )
    GARBLED = (
        "garbled message",
        "the bytes do not fit the type; check that both ends use the same message definition",
    )
    NO_FIELD = (
        "field not in message",
        "the array is too short for the path in `field`, or does not hold one rotation; check it",
    )
    BAD_ROW = (
        "unreadable row",
        "a cell is empty, missing or no number; check those lines, or the choice of columns",
    )

    def __init__(self, label: str, advice: str) -> None:
        self.label = label
        self.advice = advice


@dataclass(slots=True)
class Sample:
    """What a message holds about its orientation, in the sensor's own frames."""

    values: tuple[float, ...]
    """x, y, z, w, or the numbers of ``input_representation``. They are not yet checked."""
    stamp_ns: int | None = None
    """None if the type has no header."""
    frame_id: bytes = b""
    covariance: Sequence[float] = ()
    """Of the orientation: nine values, row by row, or none."""
    angular_velocity: Sequence[float] = ()
    """About the sensor's axes, in rad/s; or empty."""
