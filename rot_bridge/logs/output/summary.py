"""The closing summary of a recording."""

from collections import defaultdict
from math import degrees, inf

from rot_bridge.attitude.advice import LockSurvey
from rot_bridge.attitude.stream import Stream
from rot_bridge.messages.sample import Skip

_PLACES_SHOWN = 5


class Summary:
    """Watches a stream, in constant memory."""

    def __init__(self, place_name: str) -> None:
        self._place_name = place_name
        self._skipped_at: dict[Skip, list[int]] = defaultdict(list)
        self._survey = LockSurvey()
        self._tracked = self._near_lock = 0
        self._closest = inf, 0

    def note_skip(self, reason: Skip, place: int) -> None:
        """Remember where the first few samples of each kind were skipped."""
        if len(self._skipped_at[reason]) < _PLACES_SHOWN:
            self._skipped_at[reason].append(place)

    def observe(self, stream: Stream, place: int) -> None:
        """Take in the stream's latest sample, if it has tracked a new one."""
        tracker = stream.tracker
        if tracker.samples > self._tracked:
            self._tracked = tracker.samples
            self._near_lock += stream.near_lock
            self._closest = min(self._closest, (tracker.lock_distance_rad, place))
            self._survey.add(tracker.world_from_body)

    def skip_lines(self, stream: Stream) -> list[str]:
        """Return one line for each reason that samples were skipped for."""
        lines = []
        for reason, count in stream.skipped.most_common():
            places = self._skipped_at[reason]
            where = ", ".join(map(str, places)) + (", ..." if count > len(places) else "")
            lines.append(
                f"skipped {count}, {reason.label} ({self._place_name} {where}): {reason.advice}"
            )
        return lines

    def lines(self, stream: Stream, written: int) -> list[str]:
        """Return the whole summary."""
        tracker = stream.tracker
        counts = (
            f"{tracker.samples} samples, {stream.skipped.total()} skipped, {tracker.jumps} jumps"
        )
        if stream.rewinds:
            counts += f", {stream.rewinds} rewinds"
        if written != tracker.samples:
            counts += f"; thinned to {written}"
        distance, place = self._closest
        where = f"{self._place_name} {place}"
        lock = f"closest approach to lock: {degrees(distance):.2f} degrees ({where})"
        if self._near_lock:
            lock += (
                f"; {self._near_lock} samples within {tracker.settings.lock_band_deg:g} degrees; "
                f"{self._survey.advise(tracker.sequence)}"
            )
        return [counts, *self.skip_lines(stream), lock]
