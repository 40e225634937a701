"""Stopping cleanly on SIGINT and SIGTERM, however many arrive and whenever they do."""

import signal
import sys

_SIGNALS = signal.SIGINT, signal.SIGTERM


class StopRequest:
    """Turns true at the first signal, and ignores the rest.

    rclpy's own handlers shut the context down under whichever callback is running, and Python's
    raises wherever it happens to be. A flag lets the loop finish its turn. ``ros2 launch`` sends
    a second SIGINT while the process is exiting, which must not become its exit status.
    """

    def __init__(self) -> None:
        self.requested = False
        self._report = sys.unraisablehook
        sys.unraisablehook = self._report_unless_late_signal
        for number in _SIGNALS:
            signal.signal(number, self.request)
            signal.siginterrupt(number, False)  # The middleware's threads may receive it too.

    def __enter__(self) -> "StopRequest":
        return self

    def __exit__(self, *_: object) -> None:
        self.request()

    def request(self, *_: object) -> None:
        self.requested = True
        # A handler would interrupt the middleware's clean-up, and an exiting Python replaces it
        # with the default. Ignoring has neither fault.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)

    def _report_unless_late_signal(self, failure: "sys.UnraisableHookArgs") -> None:
        """Python prints a traceback for a signal that was on its way when we chose to ignore it."""
        if "ignored due to race condition" not in str(failure.exc_value):
            self._report(failure)
