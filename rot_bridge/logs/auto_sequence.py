"""``--sequence auto``: the sequence that suits a whole recording."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from math import degrees

from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.watch.survey import COMFORTABLE_RAD, LockSurvey
from rot_bridge.rotation.quaternion import Quaternion, Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.angles import AngleSettings

_CANDIDATES = [each for each in SEQUENCES.values() if not (each.rotating or each.proper)]


def choose_sequence(poses: Iterable[tuple[Hashable, Quaternion]]) -> tuple[str, str]:
    """Return the name of a sequence, and the reason for it.

    That is rpy, unless it comes near lock. Then it is the one whose angles travel least. Each
    pose comes with the body that it belongs to, since no angle travels from one to another.
    """
    survey = LockSurvey()
    travel = {each.name: 0.0 for each in _CANDIDATES}
    trackers: dict[Hashable, dict[str, Tracker]] = defaultdict(
        lambda: {name: Tracker(AngleSettings(name)) for name in travel}
    )
    last: dict[Tracker, Triple] = {}
    for body, pose in poses:
        survey.add(pose)
        for name, tracker in trackers[body].items():
            a, b, c = angles = tracker.update(pose)
            x, y, z = last.get(tracker, angles)
            travel[name] += abs(a - x) + abs(b - y) + abs(c - z)
            last[tracker] = angles

    clearance = survey.clearance_rad(SEQUENCES["sxyz"])
    if clearance >= COMFORTABLE_RAD:
        return "sxyz", f"rpy stays {degrees(clearance):.0f} degrees away from lock"
    # Of sequences that travel alike, as for a body at rest, the one farthest from lock is best.
    least = min(travel.values())
    alike = [each for each in _CANDIDATES if travel[each.name] <= least + 1e-6]
    best = max(alike, key=survey.clearance_rad)
    return best.name, (
        f"rpy comes within {degrees(clearance):.1f} degrees of lock, and these angles travel least"
    )
