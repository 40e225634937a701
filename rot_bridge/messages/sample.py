"""One orientation as it was read, from a topic, a bag or a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rot_bridge.messages.skips import Skip, Skipped

_NOT_PROVIDED = -1.0  # As the first entry of that measurement's covariance.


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


def drop_missing(
    sample: Sample, gyro_variance: float = 0.0, acceleration_variance: float = 0.0
) -> Sample:
    """Return an Imu's sample, less what the driver has marked as missing.

    One with no orientation is skipped only later, since its frame may be of no interest.
    """
    if sample.covariance[0] == _NOT_PROVIDED:
        sample.values = ()
    if gyro_variance == _NOT_PROVIDED:
        sample.angular_velocity = ()
    if acceleration_variance == _NOT_PROVIDED:
        sample.acceleration = ()
    return sample
