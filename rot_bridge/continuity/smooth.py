"""The hold of ``continuity: smooth``, which moves at the pace of the body, not of the samples.

Seen from above a pole, a pose is a point: the distance to lock is its radius, and the exact value
of the held angle is its direction. The held angle itself is a line through the pole, and the error
is how far the point lies from that line. A line that waited until the tolerance forced it would
have to turn all at once, so this one turns early, toward where the point is going.

On simulated passes by a shaky hand, the fastest change of any angle is about 110 degrees a second
at both 50 Hz and 1 kHz, and about 125 with 0.05 degrees of noise.
"""

from cmath import phase, rect
from math import copysign, pi, radians, remainder, sin, tau

from rot_bridge.continuity.hold import Hold, limit_slack
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import EulerSequence
from rot_bridge.settings.stream import Settings

_ROPE_RAD = radians(0.3)
"""Travel is that of a trailer which the point tows, on a rope that mere noise leaves slack."""
_LOOK_AHEAD = 0.4
"""How far ahead of the point the line aims, as a share of the error allowed."""
_FROZEN_RAD = radians(3)
"""A line that followed the point this near to the pole would be swung half a turn by a pass."""
_TURN_PER_TRAVEL = 5.0
"""How much faster than the point the line turns, when it misses by all the error allowed."""
_CREEP_RAD = radians(0.01)
"""A sample with less travel than this is partly at rest."""
_SETTLING_GROWTH, _MOST_SETTLING = 2e-5, 0.02
"""The line also closes a share of its offset in each sample. That share builds up slowly at rest,
and travel wears it down, so a pause that is many samples of a fast sensor starts no swing."""


class SmoothHold(Hold):
    """Turns the held angle as the body moves, and settles it once the body rests."""

    def __init__(self, sequence: EulerSequence, settings: Settings) -> None:
        super().__init__(sequence, settings)
        self._trailer: complex | None = None
        self._settling = 0.0

    def let_go(self) -> None:
        """Forget where the point was."""
        self._trailer, self._settling = None, 0.0

    def _wanted(self, exact: Triple, distance: float, last: Triple) -> float:
        point, line = rect(distance, exact[self._held]), last[self._held]
        if self._trailer is None:
            pole, side = self._pole_near(exact[1])
            self._trailer = rect(side * remainder(last[1] - pole, tau), line)
        rope = point - self._trailer
        travel = max(0.0, abs(rope) - _ROPE_RAD)
        self._trailer += rect(travel, phase(rope))
        stillness = max(0.0, 1.0 - travel / _CREEP_RAD)
        self._settling = stillness * min(self._settling + _SETTLING_GROWTH, _MOST_SETTLING)
        if distance < _FROZEN_RAD:
            return line

        line += self._settling * remainder(phase(point) - line, pi)
        allowed = self._allowed_error(distance)
        offset = remainder(phase(point + rect(_LOOK_AHEAD * allowed, phase(rope))) - line, pi)
        miss = min(1.0, distance * abs(sin(offset)) / allowed)
        return line + copysign(min(abs(offset), _TURN_PER_TRAVEL * miss * travel), offset)

    def _allowed_slack(self, slack: float, distance: float) -> float:
        return limit_slack(slack, distance, self._allowed_error(distance))

    def _allowed_error(self, distance: float) -> float:
        """The tolerance tapers late, which leaves the line more room to turn slowly."""
        return self.tolerance_rad * (1.0 - (distance / self.band_rad) ** 4)
