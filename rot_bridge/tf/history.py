"""The recent samples of one series, which can be read at any time that they cover."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from rot_bridge.advice import Advice, Named, Text
from rot_bridge.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.continuity.timeline import LEAP_NS, Outlier, Timeline
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.maths import ARRAYS, FLOATS, Array, Ints, Maths
from rot_bridge.rotation.quaternion import Quaternion, closeness

SPAN_NS = 10 * NS_PER_S
MOST_SAMPLES = 10_000
"""How much of one series is kept, and how much may wait for the others."""

FORGOTTEN = Skipped(
    Skip.NOT_COVERED,
    Advice(
        "went back",
        "time went back for one topic or edge of TF, and samples from before and after that are "
        "not joined; if this goes on, give all publishers the same clock and use_sim_time",
    ),
)
STAMP = attrgetter("stamp_ns")
_STARTS_LATER, ENDS_SOONER = "starts later", "ends sooner"
"""The kinds of advice for a time outside a history."""

_DELAY_S = 0.1  # For how long a message may be on its way.
_GAP = "has a gap wider than ", Named("max_gap_s"), ": raise that, or mend the gap"
_JUMP = (
    "turns by over 90 degrees in one step, which is not interpolated: mend the glitch, or publish "
    "it more often"
)


class GoingBack(NamedTuple):
    """When a series went back in time: between the arrivals of these two samples."""

    first_s: float = -inf
    last_s: float = -inf


NEVER = GoingBack()


@dataclass(slots=True, eq=False)
class Pose:
    """One sample of a series."""

    series: "History"
    stamp_ns: int
    rotation: Quaternion
    arrived_s: float
    parent: str
    payload: Any
    after: GoingBack
    """The last time that its series had gone back."""

    def is_forgotten(self, going_back: GoingBack) -> bool:
        """Say whether it arrived before a series of its join went back.

        Until its own series has gone back too, messages of the earlier run may still be on their
        way. From then on none are, but one of the new run may have been a little quicker.
        """
        has_followed = self.after.first_s >= going_back.last_s - _DELAY_S
        line_s = going_back.first_s + (-_DELAY_S if has_followed else _DELAY_S)
        return self.arrived_s < line_s or self.after is not self.series.went_back


class History:
    """Keeps ``SPAN_NS`` of samples, none from before the series last went back."""

    def __init__(self, name: str, most_samples: int = MOST_SAMPLES) -> None:
        self.name, self.most_samples = name, most_samples
        self.followers: list[Callable[[Pose, Skip | None], None]] = []
        """Each is told when a sample takes its place, and if its stamp is repeated or wild."""
        self.poses: deque[Pose] = deque()
        """In the order of their stamps."""
        self.doubted: Pose | None = None
        """One that is behind. It is kept apart until the next shows whether it was only late."""
        self.sure_ns = -inf
        """How far time has come for certain. A first stamp, or a leap ahead, may yet prove wild."""
        self.began_s, self.went_back = inf, NEVER
        self._timeline = Timeline()

    @property
    def stands_still(self) -> bool:
        """Whether it has several samples, and the first and the last two are the same."""
        poses = self.poses
        return len(poses) > 1 and poses[0].rotation == poses[-2].rotation == poses[-1].rotation

    def add(
        self, stamp_ns: int, rotation: Quaternion, now_s: float, parent: str = "", payload: Any = ()
    ) -> None:
        """Take in the next sample. ``now_s`` is when it came, on a clock that never goes back."""
        judgement = self._timeline.advance(stamp_ns)
        if judgement.previous:
            self.settle(judgement.previous)
        pose = Pose(self, stamp_ns, rotation, now_s, parent, payload, self.went_back)
        if judgement.is_behind:
            self.doubted = pose
            return
        if self.poses:
            self.sure_ns = self.poses[-1].stamp_ns if judgement.leaps_ahead else stamp_ns
        else:
            self.began_s = now_s
        self._insert(pose)

    def ahead_at(self, wanted_ns: Ints, stamps_ns: Ints, rotations: Array) -> Any:
        """Return what ``at`` would for these times, if it had these next samples too."""
        last = list(self.poses)[bisect_right(self.poses, wanted_ns[0], key=STAMP) - 1 :]
        known_ns = np.append([each.stamp_ns for each in last], stamps_ns)
        known = np.vstack([[each.rotation for each in last], rotations]).T
        ends = np.searchsorted(known_ns, wanted_ns, "right")
        share = (wanted_ns - known_ns[ends - 1]) / np.diff(known_ns)[ends - 1]
        return _slerp(known[:, ends - 1], known[:, ends], share, ARRAYS)

    def extend(self, stamps_ns: Ints, rotations: Array, from_ns: int) -> None:
        """Take in samples that are all in line, but keep only those that cover times from this."""
        first = max(bisect_right(stamps_ns, from_ns) - 1, 0)
        pairs = zip(stamps_ns[first:].tolist(), rotations[first:].tolist(), strict=True)
        for stamp_ns, rotation in pairs:
            self.add(stamp_ns, tuple(rotation), self.poses[-1].arrived_s)

    def settle(self, outlier: Outlier) -> None:
        """Deal with the last sample, now that it is known what it was."""
        poses = self.poses
        # One that was behind has been held back. One that leapt ahead has been inserted.
        pose, self.doubted = self.doubted or poses.pop(), None
        if outlier is Outlier.WILD:
            self._drop_wild(pose)
            return
        if outlier is Outlier.GOING_BACK:
            if len(poses) > 1 and poses[-2].stamp_ns < pose.stamp_ns > poses[-1].stamp_ns - LEAP_NS:
                self._drop_wild(poses.pop())  # Only that one was ahead, by a little.
            else:
                pose.after = self.went_back = GoingBack(pose.arrived_s, poses[-1].arrived_s)
                poses.clear()
        self._insert(pose)

    def clear(self) -> None:
        """Forget the samples, which no longer mean what the next ones will."""
        self.poses.clear()
        self._timeline, self.doubted, self.sure_ns = Timeline(), None, -inf

    def before(self, stamp_ns: int) -> Pose:
        """Return the last sample up to a time, or else the first of all."""
        return self.poses[max(bisect_right(self.poses, stamp_ns, key=STAMP) - 1, 0)]

    def at(
        self, stamp_ns: int, max_gap_ns: int, going_back: GoingBack | None
    ) -> Quaternion | Skipped:
        """Interpolate by slerp, or say why that cannot be done."""
        poses = self.poses
        if not poses:
            return self._skip("no sample", "has given no usable sample")
        start = end = poses[-1]
        if stamp_ns < end.stamp_ns:
            end = poses[place := bisect_left(poses, stamp_ns, key=STAMP)]
            start = poses[place - 1] if place and stamp_ns < end.stamp_ns else end
        if going_back and (start.is_forgotten(going_back) or end.is_forgotten(going_back)):
            return FORGOTTEN
        if end.stamp_ns == stamp_ns:
            return end.rotation
        if start is end:
            off_s = abs(end.stamp_ns - stamp_ns) / NS_PER_S
            kind = _STARTS_LATER if stamp_ns < end.stamp_ns else ENDS_SOONER
            verb, when = kind.split()
            text = f"{verb} {off_s:.3f} s {when}, and is not extrapolated"
            return self._skip(kind, text)._replace(off_s=off_s)
        if (gap_ns := end.stamp_ns - start.stamp_ns) > max_gap_ns:
            return self._skip("gap", _GAP)
        if start.parent != end.parent:  # As in tf2, the old parent holds so long.
            return start.rotation
        if closeness(start.rotation, end.rotation) < LARGE_STEP_CLOSENESS:
            return self._skip("jump", _JUMP)._replace(reason=Skip.JUMP)
        share = (stamp_ns - start.stamp_ns) / gap_ns
        between: Quaternion = _slerp(start.rotation, end.rotation, share, FLOATS)
        return between

    def _skip(self, kind: str, text: Text) -> Skipped:
        return Skipped(Skip.NOT_COVERED, Advice(kind, (f"{self.name} ", text), self.name))

    def _insert(self, pose: Pose) -> None:
        poses, skip = self.poses, None
        if not poses or pose.stamp_ns > poses[-1].stamp_ns:
            poses.append(pose)
        elif poses[place := bisect_left(poses, pose.stamp_ns, key=STAMP)].stamp_ns == pose.stamp_ns:
            poses[place], skip = pose, Skip.REPEATED
        else:
            poses.insert(place, pose)
        # The newest stamp may be wild. And to cover the whole span takes one sample from before it.
        while len(poses) > 2 and (
            len(poses) > self.most_samples or poses[1].stamp_ns < poses[-2].stamp_ns - SPAN_NS
        ):
            poses.popleft()
        for follower in self.followers:
            follower(pose, skip)

    def _drop_wild(self, pose: Pose) -> None:
        for follower in self.followers:
            follower(pose, Skip.WILD_STAMP)


def _slerp(start: Any, end: Any, share: Any, maths: Maths) -> Any:
    """The usual formula, rearranged to ``grown * start + gone * (end - start)``.

    So a pose at rest stays what it was to the last bit, and the tracker knows it for a repeat.
    """
    (a, b, c, d), (x, y, z, w) = start, end
    sign = maths.where(a * x + b * y + c * z + d * w < 0, -1.0, 1.0)
    x, y, z, w = sign * x - a, sign * y - b, sign * z - c, sign * w - d
    squares = x * x + y * y + z * z + w * w
    arc = 2.0 * maths.atan2(squares**0.5, (4.0 - squares) ** 0.5) + 1e-100  # Its sine divides.
    grown = maths.cos((0.5 - share) * arc) / maths.cos(0.5 * arc)
    gone = maths.sin(share * arc) / maths.sin(arc)
    return grown * a + gone * x, grown * b + gone * y, grown * c + gone * z, grown * d + gone * w
