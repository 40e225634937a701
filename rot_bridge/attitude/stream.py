"""One stream from sample to angles. A live topic and a recorded log both go through here."""

from collections import Counter
from collections.abc import Callable
from math import hypot

from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.timeline import Timeline
from rot_bridge.messages.sample import NS_PER_S, Sample, Skip
from rot_bridge.rotation.quaternion import IDENTITY, NoRotationError, Quaternion, Triple, unit
from rot_bridge.settings.stream import Settings

_LEAST_NORM, _MOST_NORM = 0.99, 1.01  # Rounding to a few decimals stays between these.
_GAP_NS = NS_PER_S  # A longer step is a gap in the data, and counts as only this long.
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
        report: Callable[[str], None],
        on_skip: Callable[[Skip], None],
    ) -> None:
        self.tracker = Tracker(settings)
        self.skipped: Counter[Skip] = Counter()
        self.rewinds = 0
        self.stamp_ns = 0
        """Of the latest sample that was tracked."""
        self.near_lock_ns = 0
        self.frozen = False
        """The stream has the fault that ``FROZEN_HINT`` describes."""
        self.notes: dict[str, str] = {}
        self._clock, self._report, self._on_skip = clock, report, on_skip
        # Stamps and times of receipt come from different clocks, and must never be compared.
        self._stamps, self._receipts = Timeline(), Timeline()
        self._identity_ns = 0
        self._stuck_since_ns: int | None = None

    @property
    def received(self) -> int:
        """How many samples have come, usable or not."""
        return self.tracker.samples + self.skipped.total()

    @property
    def near_lock(self) -> bool:
        """Whether the latest sample lies within the band."""
        return self.tracker.lock_distance_rad < self.tracker.hold.band_rad

    def skip(self, reason: Skip) -> None:
        """Count a sample that cannot be used. Continuity is kept."""
        self.skipped[reason] += 1
        self._on_skip(reason)

    def update(self, sample: Sample) -> Triple | None:
        """Return the angles for ``stamp_ns``, or None if the sample is skipped or thinned out."""
        x, y, z, w = sample.quaternion
        norm = hypot(x, y, z, w)
        if _LEAST_NORM < norm < _MOST_NORM:
            quaternion = x / norm, y / norm, z / norm, w / norm
        elif rescued := self._rescue(sample, norm):
            quaternion = rescued
        else:
            return None  # Before the stamp is looked at, which may be as corrupt.

        tracker = self.tracker
        settings = tracker.settings
        stamp_ns, timeline = sample.stamp_ns, self._stamps
        if not stamp_ns or settings.stamp == "receive":
            if stamp_ns == 0 and settings.stamp == "header":
                self._note("stamp", "the stamps are zero, so the time of receipt is used")
            stamp_ns, timeline = self._clock(), self._receipts
        self.stamp_ns, step_ns = stamp_ns, timeline.advance(stamp_ns)
        if step_ns < 0:
            self._rewind(-step_ns)
            step_ns = 0

        angles = tracker.update(quaternion)
        if tracker.lock_distance_rad < tracker.hold.band_rad:
            self.near_lock_ns += min(step_ns, _GAP_NS)
        if w == 1.0 or self._identity_ns:
            self._watch_identity(sample, min(step_ns, _GAP_NS))
        if settings.max_rate_hz and not self._due(timeline, stamp_ns, step_ns):
            return None
        return angles

    def _rescue(self, sample: Sample, norm: float) -> Quaternion | None:
        """Normalise a quaternion that is far from unit, or skip it."""
        try:
            quaternion = unit(sample.quaternion)
        except NoRotationError:
            self.skip(Skip.ZERO if norm == 0 else Skip.NON_FINITE)
            return None
        self._note("norm", f"the quaternion's norm is {norm:.4g}, not 1, so it is normalised")
        return quaternion

    def _rewind(self, back_ns: int) -> None:
        self.tracker.reset()
        self.rewinds += 1
        self._note(
            "rewind",
            f"time went back by {back_ns / NS_PER_S:.1f} s, as when a bag loops; the angles "
            "restart from their principal values whenever it does",
        )

    def _watch_identity(self, sample: Sample, step_ns: int) -> None:
        if sample.quaternion != IDENTITY:
            self._identity_ns, self.frozen = 0, False
        elif hypot(*sample.angular_velocity) > _TURNING_RAD_S:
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

    def _note(self, kind: str, text: str) -> None:
        if kind not in self.notes:
            self.notes[kind] = text
            self._report(text)
