"""One orientation as it was read, from a topic, a bag or a table, and why one may be unusable."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from rot_bridge.settings.advice import Advice, Named, Text

NS_PER_S = 10**9


class OverflowedStamp(int):
    """A stamp whose ``nanosec`` is above a second, and so will wrap round its 32 bits."""


def stamp_of(sec: int, nanosec: int) -> int:
    """Return the nanoseconds of a ``builtin_interfaces/Time``."""
    stamp_ns = sec * NS_PER_S + nanosec
    return stamp_ns if nanosec <= NS_PER_S else OverflowedStamp(stamp_ns)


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
        (
            "the array is too short for the path in ",
            Named("field"),
            ", or does not hold one rotation; check it",
        ),
    )
    NO_ELEMENT = (
        "without that element",
        ("the list lacks the name or id in ", Named("field"), ", as when a marker is out of sight"),
    )
    ENCODING = (
        "unknown encoding",
        "the bytes are not plain CDR, and some middlewares misread others; have the publisher "
        "use XCDR version 1",
    )
    NO_MOUNT = ("no mount", "TF has no path from the body's frame to the message's own")
    NOT_COVERED = (
        "not covered",
        "the reference, or an edge of TF, has no samples on both sides of that time within "
        "max_gap_s; raise it, or look at what interrupts the data",
    )
    JUMP = (
        "across a jump",
        "the reference, or an edge of TF, turns by over 90 degrees between its samples on either "
        "side, which is not interpolated; mend the glitch, or publish it more often",
    )
    WILD_STAMP = (
        "wild stamp",
        "its stamp is far from those before and after it; if that goes on, two publishers on "
        "different clocks share the topic or the edge of TF",
    )
    REPEATED = ("repeated stamp", "TF already has that time, so it is given only once")
    SUPERSEDED = ("superseded", "a latched publisher had kept it, along with a newer one")
    REFUSED = ("refused", "its angles would be wrong")
    BAD_ROW = (
        "unreadable row",
        "a cell is empty, missing or no number; check those lines, or the choice of columns",
    )

    def __init__(self, label: str, text: Text) -> None:
        self.label = label
        self.advice = Advice(label, text)


class Skipped(NamedTuple):
    """Skipped samples, with particular advice in place of the reason's usual one."""

    reason: Skip
    advice: Advice
    samples: int = 1
    off_s: float = 0.0
    """How far they lie outside what is covered. Of one cause, the furthest is the one to tell."""


@dataclass(slots=True)
class Sample:
    """What a message holds about its orientation, in the sensor's own frames."""

    values: tuple[float, ...]
    """x, y, z, w, or the numbers of ``input_representation``. They are not yet checked.

    There are none if the driver says that it has no orientation.
    """
    stamp_ns: int | None = None
    """None if the type has no header."""
    frame_id: bytes = b""
    covariance: Sequence[float] = ()
    """Of the orientation: nine values, row by row, or none."""
    angular_velocity: Sequence[float] = ()
    """About the sensor's axes, in rad/s; or empty."""
    child_frame_id: bytes = b""
    """The body's frame, in a type whose header names the world's."""
    is_imu: bool = False
    """Its ``frame_id`` is then the sensor's own. In other types it may be the world's."""
    acceleration: Sequence[float] = ()
    """Of an Imu, along the sensor's axes, in m/s²; or empty."""
    axes: str = ""
    """The ``input_frames`` that its source is known to have, as PX4's are; or empty."""
    origin: Any = None
    """Whatever the source wants back with the record, such as a line number."""

    @property
    def frame(self) -> bytes:
        """Whose orientation it is: the child frame if there is one, or else the header's."""
        return self.child_frame_id or self.frame_id


Arrival = Sample | Skip | Skipped
"""What a source gives."""
