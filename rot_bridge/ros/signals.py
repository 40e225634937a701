"""Stopping cleanly on SIGINT and SIGTERM, however many arrive and whenever they do."""

import signal

_SIGNALS = signal.SIGINT, signal.SIGTERM


class StopRequest:
    """Turns true at the first signal, and ignores the rest.

    rclpy's own handlers shut the context down under whichever callback is running, and Python's
    raises wherever it happens to be. A flag lets the loop finish its turn. ``ros2 launch`` sends
    a second SIGINT while the process is exiting, which must not become its exit status.
    """

    def __init__(self) -> None:
        self.requested = False
        for number in _SIGNALS:
            signal.signal(number, self.request)

    def __enter__(self) -> "StopRequest":
        return self

    def __exit__(self, *_: object) -> None:
        for number in _SIGNALS:  # An exiting Python puts the default back in place of a handler.
            signal.signal(number, signal.SIG_IGN)

    def request(self, *_: object) -> None:
        """Ask for the stop, as a signal does."""
        self.requested = True
