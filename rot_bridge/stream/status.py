"""How a stream has fared so far, and the step that keeps count of it for one frame."""

from collections import Counter
from dataclasses import dataclass, field
from math import sqrt

from rot_bridge.advice import Advice
from rot_bridge.checks.lock import MOVED_CLOSENESS, LockStatus, LockWatch
from rot_bridge.continuity.timeline import LEAP_NS
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.rotation.quaternion import Quaternion, closeness
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.record import Record


@dataclass(frozen=True)
class Status:
    """How a stream has fared so far."""

    settings: Settings
    latest: Record | None = None
    tracked: int = 0
    skipped: Counter[Skip] = field(default_factory=Counter)
    skip_advice: dict[Skip, Advice] = field(default_factory=dict)
    jumps: int = 0
    rewinds: int = 0
    near_lock_ns: int = 0
    lock: LockStatus = field(default_factory=LockStatus)
    warning: Advice | None = None
    """The gravest doubt or fault that holds."""
    leaps_back: int = 0
    """How often the attitude has leapt back to where it had just leapt from."""
    skip_causes: dict[Skip, list[Skipped]] = field(default_factory=dict)

    @property
    def received(self) -> int:
        """How many samples have come, usable or not."""
        return self.tracked + self.skipped.total()


class Watcher:
    """Sees each record of one frame, and changes none."""

    def __init__(self) -> None:
        self.lock = LockWatch()
        self.latest: Record | None = None
        self._tracked = self._near_lock_ns = self._restarts = self._leaps_back = 0
        self._leapt_from: Quaternion | None = None

    def observe(self, record: Record) -> None:
        last, self.latest = self.latest, record
        if record.near_lock and last:
            self._near_lock_ns += _step_ns(last, record)
        self._tracked += 1
        if record.restarts != self._restarts:
            self._restarts = record.restarts
            self.lock.restart(same_poses=True)
        (x, y, z, w), (a, b, c, d) = record.world_from_body, self.lock.seen_attitude
        if (near := abs(x * a + y * b + z * c + w * d)) <= MOVED_CLOSENESS:
            self.lock.observe(record, near)
            if last:
                self._count_leap(last.world_from_body, record.world_from_body)

    def _count_leap(self, before: Quaternion, after: Quaternion) -> None:
        if (near := closeness(before, after)) <= MOVED_CLOSENESS:
            half_as_far = sqrt((1 + near) / 2)
            if self._leapt_from and closeness(self._leapt_from, after) > half_as_far:
                self._leaps_back += 1
            self._leapt_from = before

    def status(self, settings: Settings) -> Status:
        return Status(
            settings,
            self.latest,
            self._tracked,
            near_lock_ns=self._near_lock_ns,
            lock=self.lock.status(settings),
            leaps_back=self._leaps_back,
        )


def _step_ns(before: Record, after: Record) -> int:
    """A gap counts as one second."""
    return min(max(after.stamp_ns - before.stamp_ns, 0), LEAP_NS)
