"""``--sequence auto``: the sequence that suits a whole recording."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from math import cos, degrees, dist, radians

from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.watch.survey import COMFORTABLE_RAD, LockSurvey
from rot_bridge.rotation.quaternion import Quaternion, Triple, closeness
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_CANDIDATES = [each for each in SEQUENCES.values() if not (each.rotating or each.proper)]
_GENTLE_CLOSENESS = cos(radians(10) / 2)


class _Roughness:
    """The sum of the squared steps of one body's angles, for each candidate.

    Squares let a short swing outweigh a long spin. A large true step is left out, since it shows
    in every sequence and would outweigh all else.
    """

    def __init__(self) -> None:
        self.by_sequence = {each.name: 0.0 for each in _CANDIDATES}
        self._trackers = {name: Tracker(AngleSettings(name)) for name in self.by_sequence}
        self._pose: Quaternion | None = None
        self._angles: dict[str, Triple] = {}

    def add(self, pose: Quaternion) -> None:
        """Take in the body's next pose."""
        angles = {name: tracker.update(pose) for name, tracker in self._trackers.items()}
        if self._pose and closeness(self._pose, pose) > _GENTLE_CLOSENESS:
            for name, last in self._angles.items():
                self.by_sequence[name] += dist(angles[name], last) ** 2
        self._pose, self._angles = pose, angles


def choose_sequence(poses: Iterable[tuple[Hashable, Quaternion]]) -> tuple[str, str]:
    """Return the name of a sequence, and the reason for it.

    That is rpy, unless it comes near lock. Then it is the one whose angles are calmest. Each
    pose comes with the body that it belongs to, since no angle steps from one to another.
    """
    survey = LockSurvey()
    bodies: dict[Hashable, _Roughness] = defaultdict(_Roughness)
    for body, pose in poses:
        survey.add(pose)
        bodies[body].add(pose)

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
