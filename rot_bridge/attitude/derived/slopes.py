"""The rates step: how fast each angle changes, by the recent poses."""

from collections import deque
from math import sin

from rot_bridge.attitude.continuity.jumps import LARGE_STEP_CLOSENESS
from rot_bridge.attitude.continuity.tracker import Tracker
from rot_bridge.attitude.derived.kinematics import is_locked
from rot_bridge.attitude.record import Record
from rot_bridge.attitude.timing.timeline import Outlier, Timeline
from rot_bridge.messages.sample import NS_PER_S
from rot_bridge.rotation.quaternion import Triple, closeness
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

_MOST_POSES = 100_000
_ROUNDING_NS = 1000
_GAP_STEPS = 3
"""A step this many times as long as any recent one is a gap, if the window is shorter."""
_RECENT_STEPS = 16  # The edges of a TF frame take turns, so its steps are uneven.


class Slopes:
    """The slope of each exact angle over ``rate_window_s``, whatever is held near a pole."""

    def __init__(self, sequence: str) -> None:
        self._pole = SEQUENCES[sequence].poles[0]
        self._exact = Tracker(Settings(sequence, lock_tolerance_deg=0, lock_band_deg=0))
        self._timeline, self._restarts = Timeline(), 0
        self._behind: tuple[Record, int] | None = None  # It is late, or the first of a new run.
        self._window: deque[tuple[int, Triple]] = deque(maxlen=_MOST_POSES)
        self._steps_ns: deque[int] = deque(maxlen=_RECENT_STEPS)

    def update(self, record: Record, time_ns: int) -> Triple | None:
        """Return the rates, once a whole window has passed with no gap, jump, lock or restart."""
        window, judgement = self._window, self._timeline.advance(time_ns)
        window_ns = round(record.settings.rate_window_s * NS_PER_S)
        if record.restarts != self._restarts or judgement.previous in (
            Outlier.GOING_BACK,
            Outlier.WILD,
        ):
            window.clear()
        if judgement.previous is Outlier.GOING_BACK and self._behind:
            self._add(*self._behind, window_ns)
        self._restarts = record.restarts
        self._behind = (record, time_ns) if judgement.is_behind else None
        if not judgement.is_behind and (not window or time_ns != window[-1][0]):
            self._add(record, time_ns, window_ns)
        if not window:
            return None

        end_ns, end = window[-1]
        latest_start_ns = min(end_ns - window_ns + _ROUNDING_NS, end_ns - 1)
        while len(window) > 1 and window[1][0] <= latest_start_ns:
            window.popleft()
        start_ns, start = window[0]
        if start_ns > latest_start_ns and len(window) < _MOST_POSES:
            return None
        scale = record.settings.scale * NS_PER_S / (end_ns - start_ns)
        first, middle, third = ((b - a) * scale for a, b in zip(start, end, strict=True))
        # Past a pole, the middle angle runs against that of the other solution.
        sides = sin(end[1] - self._pole) * sin(
            record.angles[1] / record.settings.scale - self._pole
        )
        return first, -middle if sides < 0 else middle, third

    def _add(self, record: Record, time_ns: int, window_ns: int) -> None:
        if is_locked(record):  # There the outer angles are noise.
            self._window.clear()
            return
        if self._window:
            step_ns = time_ns - self._window[-1][0]
            turns_far = (
                closeness(record.world_from_body, self._exact.attitude) < LARGE_STEP_CLOSENESS
            )
            if turns_far or self._is_gap(step_ns, window_ns, record.settings.max_jittery_gap_ns):
                self._window.clear()
            self._steps_ns.append(step_ns)
        if not self._window:
            self._exact.reset()
        self._window.append((time_ns, self._exact.update(record.world_from_body)))

    def _is_gap(self, step_ns: int, window_ns: int, max_gap_ns: int) -> bool:
        if step_ns > max_gap_ns:
            return True
        return step_ns > window_ns and step_ns > _GAP_STEPS * max(self._steps_ns, default=step_ns)
