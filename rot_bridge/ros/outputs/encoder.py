"""Records as the bytes of the three output messages."""

from rot_bridge.attitude.derived.heading import Compass
from rot_bridge.attitude.derived.kinematics import rates_and_stddev
from rot_bridge.attitude.record import Record
from rot_bridge.messages.writer import AttitudeWriter, StampedWriter
from rot_bridge.rotation.euler import principal_angles
from rot_bridge.rotation.quaternion import IDENTITY, nearest_sign
from rot_bridge.rotation.sequence import SEQUENCES


class Encoder:
    """Encodes the records of one input, and remembers what its outputs must continue from."""

    def __init__(self) -> None:
        self._compass, self._last_quaternion = Compass(), IDENTITY
        self._euler, self._quaternion = StampedWriter(b"", 3), StampedWriter(b"", 4)
        self._attitude = AttitudeWriter(b"", "", degrees=False)

    def euler(self, record: Record) -> bytes:
        """Return a ``Vector3Stamped``."""
        frame_id = _frame_id(record) if record.settings.mount_from_tf else record.sample.frame_id
        if frame_id != self._euler.frame_id:
            self._euler = StampedWriter(frame_id, 3)
        return self._euler.write(record.stamp_ns, record.angles)

    def attitude(self, record: Record) -> bytes:
        """Return an ``Attitude``."""
        settings, scale = record.settings, record.settings.scale
        key = _frame_id(record), settings.sequence, settings.degrees
        if key != self._attitude.key:
            self._attitude = AttitudeWriter(*key)
        (a, b, c), _ = principal_angles(record.world_from_body, SEQUENCES[settings.sequence])
        heading = self._compass.heading_rad(record.enu_from_flu)
        return self._attitude.write(
            record.stamp_ns,
            record.angles,
            (a * scale, b * scale, c * scale),
            *rates_and_stddev(record),
            (heading * scale, record.lock_distance_rad * scale, record.lock_error_rad * scale),
        )

    def quaternion(self, record: Record) -> bytes:
        """Return a ``QuaternionStamped``."""
        # A corrected attitude is that of no frame, unless TF gave the correction.
        rotations = record.rotations
        is_of_frame = rotations.changes_nothing or (
            rotations.is_of_tf_body and rotations.is_from_true_world
        )
        frame_id = _frame_id(record) if is_of_frame and not record.seen_from else b""
        if frame_id != self._quaternion.frame_id:
            self._quaternion = StampedWriter(frame_id, 4)
        self._last_quaternion = nearest_sign(record.world_from_body, self._last_quaternion)
        return self._quaternion.write(record.stamp_ns, self._last_quaternion)


def _frame_id(record: Record) -> bytes:
    body = record.settings.mount_from_tf
    return body.encode() if body else record.sample.frame_id
