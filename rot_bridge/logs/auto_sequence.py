"""``--sequence auto``: the sequence that suits a whole recording."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from math import cos, degrees, radians

import numpy as np

from rot_bridge.checks.lock import COMFORTABLE_RAD, LockSurvey
from rot_bridge.continuity.series import Series
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

_CANDIDATES = [each for each in SEQUENCES.values() if not (each.rotating or each.proper)]
_GENTLE_CLOSENESS = cos(radians(10) / 2)


class _Roughness:
    """The sum of the squared steps of one body's angles, for each candidate.

    Squares let a short swing outweigh a long spin. A large true step is left out, since it shows
    in every sequence and would outweigh all else.
    """

    def __init__(self) -> None:
        self.by_sequence = {each.name: 0.0 for each in _CANDIDATES}
        self._trackers = {each: Tracker(each) for each in map(Settings, self.by_sequence)}
        self._last_pose = np.empty((0, 4))

    def extend(self, poses: Array) -> None:
        poses = np.vstack([self._last_pose, poses])  # To a tracker, a repeated pose is no step.
        is_gentle = np.abs((poses[1:] * poses[:-1]).sum(axis=1)) > _GENTLE_CLOSENESS
        for settings, tracker in self._trackers.items():
            steps = np.diff(Series(poses, settings).track(tracker), axis=0)
            self.by_sequence[settings.sequence] += float(np.square(steps[is_gentle]).sum())
        self._last_pose = poses[-1:]


def choose_sequence(parts: Iterable[tuple[Hashable, Array]]) -> tuple[str, str]:
    """Return the name of a sequence, and the reason for it.

    That is rpy, unless it comes near lock. Then it is the one whose angles are calmest. Each
    array of poses comes with the body that it belongs to, since no angle steps from one to another.
    """
    survey = LockSurvey()
    bodies: dict[Hashable, _Roughness] = defaultdict(_Roughness)
    for body, poses in parts:
        survey.extend(poses)
        bodies[body].extend(poses)

    clearance = survey.clearance_rad(SEQUENCES["sxyz"])
    if clearance >= COMFORTABLE_RAD:
        return "sxyz", f"rpy stays {degrees(clearance):.0f} degrees away from lock"
    roughness = {
        each: sum(body.by_sequence[each.name] for body in bodies.values()) for each in _CANDIDATES
    }
    # Of sequences that are equally calm, as for a body at rest, the one farthest from lock is best.
    least = min(roughness.values())
    alike = [each for each in _CANDIDATES if roughness[each] <= least * (1 + 1e-6) + 1e-12]
    best = max(alike, key=survey.clearance_rad)
    return best.name, (
        f"rpy comes within {degrees(clearance):.1f} degrees of lock, and these angles are calmest"
    )
