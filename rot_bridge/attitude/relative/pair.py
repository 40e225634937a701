"""The join step: each sample of a topic meets its reference, interpolated at the same time."""

from collections.abc import Iterator

from rot_bridge.attitude.relative.history import FORGOTTEN, History, Pose
from rot_bridge.attitude.relative.join import Join
from rot_bridge.attitude.timing.timeline import LEAP_NS
from rot_bridge.attitude.watch.tally import SkipTally
from rot_bridge.messages.sample import NS_PER_S, Skip, Skipped
from rot_bridge.rotation.quaternion import Quaternion
from rot_bridge.settings.advice import Advice, Cure


class Pair(Join):
    """The samples that are added to ``own`` wait. What it skips, it counts in ``skips``."""

    def __init__(self, reference: History, skips: SkipTally) -> None:
        self.own, self._reference, self._skips = History("", most_samples=2), reference, skips
        super().__init__([self.own, reference])
        self.own.followers.append(self.on_pose)

    def ready(
        self, max_gap_ns: int, now_s: float, has_ended: bool
    ) -> Iterator[tuple[Pose, Quaternion]]:
        """Yield each sample that the reference now covers, with the reference's reading.

        Those that it never will are counted. That is all the rest, if both sides have ended.
        """
        due, timed_out, skipped = self.take(now_s, has_ended)
        for pose in due:
            reading = self._reference.at(pose.stamp_ns, max_gap_ns, self.going_back)
            if isinstance(reading, Skipped):
                timed_out.append(pose)
            else:
                yield pose, reading
        for pose in timed_out:
            self._skips.add(self.explain(pose, max_gap_ns), pose.payload[0])
        for each in skipped:
            self._skips.add(each)

    def give_up(self, advice: Advice) -> None:
        """Count all that wait as skipped."""
        if count := len(self.waiting) + bool(self.own.doubted):
            self._skips.add(Skipped(Skip.NOT_COVERED, advice, count))
        self.waiting.clear()
        self.own.clear()

    def explain(self, pose: Pose, max_gap_ns: int) -> Skipped:
        """Say why a sample is not joined."""
        skipped = self._reference.at(pose.stamp_ns, max_gap_ns, self.going_back)
        if not isinstance(skipped, Skipped) or skipped is FORGOTTEN:
            return FORGOTTEN  # If it is covered, a side is in doubt.
        poses = self._reference.poses
        if not poses or poses[0].stamp_ns - LEAP_NS < pose.stamp_ns < poses[-1].stamp_ns + LEAP_NS:
            return skipped
        offset_s = (poses[-1].stamp_ns - self.own.poses[-1].stamp_ns) / NS_PER_S
        side = "ahead" if offset_s > 0 else "behind"
        text = (
            f"the reference's latest stamp is {abs(offset_s):.1f} s {side}: ",
            ("if it runs on another clock, set ", Cure({"stamp": "receive"}, is_qualified=True)),
        )
        return Skipped(Skip.NOT_COVERED, Advice("other clock", text, side))
