"""Logging at a calm rate. rclpy throttles by call site, which all streams would share."""

import time
from collections.abc import Callable


class CalmLog:
    """Writes at most one line in each interval. The newest line held back is written later.

    ``write`` must not be a method of rclpy's logger itself: that allows one severity for each call
    site, and all would share the one in here.
    """

    def __init__(self, write: Callable[[str], object], interval_s: float) -> None:
        self._write, self._interval_s = write, interval_s
        self._quiet_until = float("-inf")
        self._held = ""

    def say(self, line: str) -> None:
        """Write the line now, or hold it in place of any other."""
        self._held = line
        self.flush()

    def flush(self) -> None:
        """Write the held line if its time has come."""
        if self._held and time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + self._interval_s
            self._write(self._held)
            self._held = ""
