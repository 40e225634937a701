"""One stream from sample to angles. A live topic and a recorded log both go through here."""

from collections import Counter
from collections.abc import Callable
from math import hypot, isfinite

from rot_bridge.attitude.sample import Sample, Skip
from rot_bridge.attitude.settings import Settings
from rot_bridge.attitude.timeline import NS_PER_S, Timeline
from rot_bridge.attitude.tracker import Tracker
from rot_bridge.rotation.quaternion import IDENTITY, Triple

_NORM_TOLERANCE = 0.01  # Rounding to a few decimals stays below this.
_TURNING_RAD_S = 0.05  # Above the bias of a cheap gyro at rest.
_SUSPECT_IDENTITY_NS = 2 * NS_PER_S

FROZEN_HINT = (
    "the orientation is exactly the identity while the gyro turns, so the driver probably fills "
    "no orientation: turn on its fusion, or run a filter such as imu_filter_madgwick"
)


class Stream:
    """Checks, stamps, tracks and thins samples, and keeps the counts that diagnostics report.

    ``clock`` gives the time of receipt in nanoseconds, and is read only when that is needed.
    ``say`` is told each oddity of the stream once, and ``on_skip`` of every skipped sample.
    """

    def __init__(
        self,
        settings: Settings,
        clock: Callable[[], int],
        say: Callable[[str], None],
        on_skip: Callable[[Skip], None],
    ) -> None:
        self.tracker = Tracker(settings)
        self.skipped: Counter[Skip] = Counter()
        self.rewinds = 0
        self.near_lock = False
        self.near_lock_ns = 0
        self.frozen = False
        """The stream has the fault that ``FROZEN_HINT`` describes."""
        self.notes: dict[str, str] = {}
        self._clock, self._say, self._on_skip = clock, say, on_skip
        # Stamps and times of receipt come from different clocks, and must never be compared.
        self._stamps, self._receipts = Timeline(), Timeline()
        self._identity_ns = 0
        self._stuck_since_ns: int | None = None

    def update(self, sample: Sample | Skip) -> tuple[int, Triple] | None:
        """Return the stamp and the angles, or None if the sample is skipped or thinned out."""
        if isinstance(sample, Skip):
            self._skip(sample)
            return None
        norm = hypot(*sample.quaternion)
        if not abs(norm - 1.0) <= _NORM_TOLERANCE and not self._accept_norm(sample, norm):
            return None  # Before the stamp is looked at, which may be as corrupt.
        tracker = self.tracker
        settings = tracker.settings

        stamp_ns, timeline = sample.stamp_ns, self._stamps
        if not stamp_ns or settings.stamp == "receive":
            if stamp_ns == 0 and settings.stamp == "header":
                self._note("stamp", "the stamps are zero, so the time of receipt is used")
            stamp_ns, timeline = self._clock(), self._receipts
        step_ns = timeline.advance(stamp_ns)
        if step_ns < 0:
            tracker.reset()
            self.rewinds += 1
            self._note(
                "rewind",
                f"time went back by {-step_ns / NS_PER_S:.1f} s, as when a bag loops; the angles "
                "restart from their principal values whenever it does",
            )
            step_ns = 0

        angles = tracker.update(sample.quaternion)
        self._inspect(sample, min(step_ns, NS_PER_S))  # A longer step is a gap in the data.

        if settings.max_rate_hz and not self._due(timeline, stamp_ns, step_ns):
            return None
        return stamp_ns, angles

    def _accept_norm(self, sample: Sample, norm: float) -> bool:
        if norm == 0 or not all(map(isfinite, sample.quaternion)):
            self._skip(Skip.ZERO if norm == 0 else Skip.NON_FINITE)
            return False
        self._note("norm", f"the quaternion's norm is {norm:.4g}, not 1, so it is normalised")
        return True

    def _inspect(self, sample: Sample, step_ns: int) -> None:
        self.near_lock = self.tracker.lock_distance_rad < self.tracker.hold.band_rad
        if self.near_lock:
            self.near_lock_ns += step_ns

        if sample.quaternion != IDENTITY:
            self._identity_ns, self.frozen = 0, False
        elif sample.angular_velocity and hypot(*sample.angular_velocity) > _TURNING_RAD_S:
            self._identity_ns += step_ns
            if self._identity_ns >= _SUSPECT_IDENTITY_NS:
                self.frozen = True
                self._note("identity", FROZEN_HINT)

    def _due(self, timeline: Timeline, stamp_ns: int, step_ns: int) -> bool:
        """Thin by the stamps; or by receipt if they stand still, which would silence the output."""
        if stamp_ns == 0 and self._stuck_since_ns == 0:
            return True  # Simulated time has not started, so there is no rate to keep.
        if step_ns:
            self._stuck_since_ns = None
        elif self._stuck_since_ns is None:
            self._stuck_since_ns = self._clock()
        elif self._clock() - self._stuck_since_ns > NS_PER_S:
            timeline, stamp_ns = self._receipts, self._clock()
        return timeline.take_slot(stamp_ns, self.tracker.settings.max_rate_hz)

    def _skip(self, reason: Skip) -> None:
        self.skipped[reason] += 1
        self._on_skip(reason)

    def _note(self, kind: str, text: str) -> None:
        if kind not in self.notes:
            self.notes[kind] = text
            self._say(text)
