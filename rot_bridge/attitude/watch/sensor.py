"""Checking an orientation against what else its message says: gyro, accelerometer and frame."""

from math import hypot

from rot_bridge.attitude.watch.adviser import Adviser
from rot_bridge.attitude.watch.gravity import FUSE, GravityCheck
from rot_bridge.messages.sample import NS_PER_S, Sample
from rot_bridge.rotation.quaternion import IDENTITY, Quaternion
from rot_bridge.settings.advice import Advice, Severity, cure
from rot_bridge.settings.stream import Settings

UNFILLED = Advice(
    "identity",
    f"the orientation is exactly the identity while the gyro turns, {FUSE}",
    headline="never filled in",
    severity=Severity.DOUBT,
)

_LOOK_NS = NS_PER_S // 5
_TURNING_RAD_S = 0.05  # Above the bias of a cheap gyro at rest.
_SUSPECT_NS = 2 * NS_PER_S
_SUFFIXES = {  # REP 103's.
    b"_optical_frame": (
        "has z forward and y down, so a level camera reads a roll of -90",
        "enu_rdf",
    ),
    b"_ned": ("is north-east-down, so pitch and yaw run backwards", "ned_frd"),
}


class SensorWatch:
    """Looks at five messages a second, so a fast sensor costs no more than a slow one."""

    def __init__(self, settings: Settings, adviser: Adviser) -> None:
        self._settings, self._adviser = settings, adviser
        self._gravity = GravityCheck(settings, adviser)
        self.from_ns = self.until_ns = 0
        """It passes over samples between these times, so a caller may spare itself the call."""
        self._turning_ns = 0  # For how long the gyro has turned, and the orientation has not.
        self._has_seen_frame = False

    @property
    def is_unfilled(self) -> bool:
        """Whether the sensor has the fault that ``UNFILLED`` describes."""
        return self._turning_ns >= _SUSPECT_NS

    def configure(self, settings: Settings) -> None:
        """Adopt new settings, and judge afresh if they read the sensor differently."""
        before, self._settings, self._has_seen_frame = self._settings, settings, False
        if (before.invert, before.input_frames) != (settings.invert, settings.input_frames):
            self._gravity.withdraw()
            self._gravity = GravityCheck(settings, self._adviser)
        if not _is_uncorrected(settings) and _is_uncorrected(before):
            self._adviser.withdraw("axes", "frame")

    def observe(self, sample: Sample, reading: Quaternion, time_ns: int) -> None:
        """Take in a checked sample."""
        if self.from_ns < time_ns < self.until_ns:
            return
        step_ns = min(max(time_ns - self.until_ns + _LOOK_NS, 0), NS_PER_S) if self.until_ns else 0
        self.from_ns, self.until_ns = time_ns - _LOOK_NS, time_ns + _LOOK_NS
        if not self._has_seen_frame:
            self._look_at_frame(sample)
        if sample.values != IDENTITY:
            self._turning_ns = 0
        elif hypot(*sample.angular_velocity) > _TURNING_RAD_S:
            self._turning_ns += step_ns
        if self.is_unfilled:
            self._adviser.say(UNFILLED)
        elif sample.acceleration:
            self._gravity.observe(reading, sample.acceleration, step_ns)

    def _look_at_frame(self, sample: Sample) -> None:
        self._has_seen_frame = True
        if not (sample.is_imu and _is_uncorrected(self._settings)):
            return
        for suffix, (meaning, axes) in _SUFFIXES.items():
            if sample.frame_id.endswith(suffix):
                text = f"a frame that ends in {suffix.decode()} {meaning}: set "
                self._adviser.say(
                    Advice(
                        "axes", (text, cure(input_frames=axes)), "frame", severity=Severity.DOUBT
                    )
                )


def _is_uncorrected(settings: Settings) -> bool:
    has_mount = settings.mount_from_tf or any(settings.mount_rpy_deg)
    return settings.input_frames == Settings.input_frames and not has_mount
