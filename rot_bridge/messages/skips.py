"""Why a sample may be unusable, and what to do about it."""

from enum import Enum
from typing import NamedTuple

from rot_bridge.advice import Advice, Named, Text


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
