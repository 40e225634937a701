"""The closing summary of a recording."""

from collections import defaultdict
from math import degrees, hypot, inf, sqrt

from rot_bridge.advice import Text
from rot_bridge.checks.lock import explain_flip, explain_swing
from rot_bridge.logs.stretches import DISTANCE_DIGITS
from rot_bridge.messages.skips import Skip
from rot_bridge.rotation.quaternion import IDENTITY, turn_between
from rot_bridge.stream.record import Record
from rot_bridge.stream.status import Status

_PLACES_SHOWN = 5


class Summary:
    """Watches a stream, in constant memory."""

    def __init__(self, place_name: str, has_time: bool) -> None:
        self._place_name, self._has_time = place_name, has_time
        self._skipped_at: dict[Skip, list[int]] = defaultdict(list)
        self._near_lock = 0
        self._closest = inf, 0
        self._squares_apart, self._most_apart = 0.0, (-inf, 0)

    def note_skip(self, reason: Skip, place: int) -> None:
        """Remember where the first few samples of each kind were skipped."""
        places = self._skipped_at[reason]
        if len(places) < _PLACES_SHOWN and place not in places:
            places.append(place)

    def observe(self, record: Record) -> None:
        """Take in a tracked sample, whose origin starts with its place."""
        if record.near_lock:
            self._near_lock += 1
        if record.lock_distance_rad < self._closest[0]:
            distance = round(record.lock_distance_rad, DISTANCE_DIGITS)
            if distance < self._closest[0]:
                self._closest = distance, record.sample.origin[0]
        if record.seen_from:
            apart = hypot(*turn_between(IDENTITY, record.world_from_body))
            self._squares_apart += apart**2
            self._most_apart = max(self._most_apart, (apart, record.sample.origin[0]))

    def skip_lines(self, status: Status) -> list[Text]:
        """Return one line for each reason that samples were skipped for."""
        lines: list[Text] = []
        for reason, count in status.skipped.most_common():
            places, causes = self._skipped_at[reason], status.skip_causes[reason]
            where = ", ".join(map(str, places)) + (", ..." if count > len(places) else "")
            start = f"skipped {count}, {reason.label} ({self._place_name} {where}):"
            if len(causes) == 1:
                lines.append((start, " ", causes[0].advice))
            else:
                lines += [start, *((f"  {each.samples}: ", each.advice) for each in causes)]
        return lines

    def lines(self, status: Status, written: int, calm: int) -> list[Text]:
        """Return the whole summary. The stream has not seen the ``calm`` rows."""
        tracked = status.tracked + calm
        counts = f"{tracked} samples, {status.skipped.total()} skipped, {status.jumps} jumps"
        if status.rewinds:
            counts += f", {status.rewinds} rewinds"
        if status.lock.unflips:
            counts += f", {status.lock.unflips} unflips"
        if written != tracked:
            counts += f"; thinned to {written}"
        lines = [counts, *self.skip_lines(status), *self._lock_lines(status)]
        most, place = self._most_apart
        if most >= 0:
            lines.append(
                f"angle from the reference: {degrees(sqrt(self._squares_apart / tracked)):.3f} "
                f"degrees RMS, {degrees(most):.3f} at most ({self._place_name} {place})"
            )
        return lines

    def _lock_lines(self, status: Status) -> list[Text]:
        lock, settings = status.lock, status.settings
        distance, place = self._closest
        where = f"{self._place_name} {place}"
        approach: Text = f"closest approach to lock: {degrees(distance):.2f} degrees ({where})"
        if self._near_lock:
            near = f"; {self._near_lock} samples within {settings.band_deg:g} degrees"
            approach = approach, near, "" if lock.swings else ("; ", lock.other_sequence)
        lines = [approach]
        if lock.swings:
            lines.append(explain_swing(lock, settings))
        # With the cure in use, a flip that it has ended is no news.
        if lock.flipped or (lock.was_flipped and not lock.unflips):
            needs = "" if self._has_time else "; that needs a time column"
            lines.append((explain_flip(settings), needs))
        return lines
