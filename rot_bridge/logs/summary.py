"""The closing summary of a recording."""

from collections import defaultdict
from math import degrees, inf, sqrt

import numpy as np

from rot_bridge.advice import Text
from rot_bridge.checks.lock import LockWatch, explain_flip, explain_swing
from rot_bridge.logs.rows import Rows
from rot_bridge.messages.skips import Skip
from rot_bridge.rotation.maths import Array, runs_of
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.status import Status

_PLACES_SHOWN = 5
_DIGITS = 7  # Angles that agree so far are equal, whether floats or arrays have rounded them.


class Summary:
    """Watches all the rows of a stream, thinned out or not, in constant memory."""

    def __init__(self, place_name: str, has_time: bool, is_pair: bool) -> None:
        self.written = self._tracked = self._near_lock = self._restarts = 0
        self._place_name, self._has_time, self._is_pair = place_name, has_time, is_pair
        self._skipped_at: dict[Skip, list[int]] = defaultdict(list)
        self._lock = LockWatch()  # That of the stream misses the calm stretches.
        self._closest = self._most_apart = inf, 0
        self._squares_apart = 0.0

    def note_skip(self, reason: Skip, place: int) -> None:
        """Remember where the first few samples of each kind were skipped."""
        places = self._skipped_at[reason]
        if len(places) < _PLACES_SHOWN and place not in places:
            places.append(place)

    def observe(self, rows: Rows, settings: Settings) -> None:
        self._tracked += len(rows.places)
        self.written += int(rows.is_due.sum())
        self._near_lock += int(rows.near_lock.sum())
        self._closest = min(self._closest, _least(rows.lock_distance_rad, rows))
        if self._is_pair:
            apart = 2 * np.arctan2(np.linalg.norm(rows.poses[:, :3], axis=1), abs(rows.poses[:, 3]))
            self._squares_apart += float(apart @ apart)
            self._most_apart = min(self._most_apart, _least(-apart, rows))

        for run in runs_of(rows.restarts):
            if rows.restarts[run.start] != self._restarts:
                self._restarts = rows.restarts[run.start]
                self._lock.restart(same_poses=True)
            self._lock.extend(
                rows.angles[run], rows.poses[run], rows.lock_distance_rad[run], settings
            )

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

    def lines(self, status: Status) -> list[Text]:
        tracked = self._tracked
        counts = f"{tracked} samples, {status.skipped.total()} skipped, {status.jumps} jumps"
        if status.rewinds:
            counts += f", {status.rewinds} rewinds"
        if status.lock.unflips:
            counts += f", {status.lock.unflips} unflips"
        if self.written != tracked:
            counts += f"; thinned to {self.written}"
        lines = [counts, *self.skip_lines(status), *self._lock_lines(status)]
        if self._is_pair:
            most, place = self._most_apart
            lines.append(
                f"angle from the reference: {degrees(sqrt(self._squares_apart / tracked)):.3f} "
                f"degrees RMS, {degrees(abs(most)):.3f} at most ({self._place_name} {place})"
            )
        return lines

    def _lock_lines(self, status: Status) -> list[Text]:
        lock, settings = self._lock.status(status.settings), status.settings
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
        if lock.flipped or (lock.was_flipped and not status.lock.unflips):
            needs = "" if self._has_time else "; that needs a time column"
            lines.append((explain_flip(settings), needs))
        return lines


def _least(angles: Array, rows: Rows) -> tuple[float, int]:
    """Return the least of these, and the first place that has it."""
    rounded = angles.round(_DIGITS)
    return rounded.min(), rows.places[rounded.argmin()]
