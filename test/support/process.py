"""A child process whose output can be read while it runs."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

from test.support.data import ROOT

TIME_LIMIT_S = 60
READY = "For a plot, run rqt"
"""The last that the node says as it starts."""
NODE = [sys.executable, "-m", "rot_bridge.ros.main"]
_FROM_THE_MIDDLEWARE = (
    "is not multicast-capable",  # Cyclone DDS on loopback, in every process.
    "open_and_lock_file failed",  # Fast DDS, if another domain holds a port; it takes the next.
    # Zenoh, for any rclpy node, if a message comes while its subscription is being destroyed.
    "SubscriberCallback triggered over",
    "unknown expr_id",
    # Zenoh again, if another test's process is stopped or ends just as this one starts.
    "Scouting delay elapsed",
    "Unable to connect to any locator of scouted peer",
)


class Process:
    def __init__(self, command, **options):
        self.lines = []
        self.popen = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
            **{"cwd": ROOT} | options,
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __str__(self):
        return f"{self.popen.args}, exit status {self.popen.poll()}:\n{self.log}"

    def _read(self):
        with self.popen.stdout as output:
            for line in output:
                if not any(each in line for each in _FROM_THE_MIDDLEWARE):
                    self.lines.append(line)

    @property
    def log(self):
        return "".join(self.lines)

    def open_files(self, with_sockets):
        files = Path(f"/proc/{self.popen.pid}/fd").iterdir()
        return sum(with_sockets or (each.exists() and not each.is_socket()) for each in files)

    def send(self, number):
        """Signal the process and its children, as a terminal does."""
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, number)

    def wait(self):
        try:
            return self.popen.wait(TIME_LIMIT_S)
        except subprocess.TimeoutExpired:
            self.send(signal.SIGABRT)  # Under PYTHONFAULTHANDLER, each thread says where it is.
            self._reader.join(TIME_LIMIT_S)
            raise AssertionError(f"did not end\n{self}") from None
        finally:
            self.send(signal.SIGKILL)
            self._reader.join(TIME_LIMIT_S)

    def stop(self, number=signal.SIGINT):
        self.send(number)
        return self.wait()


def node_command(*ros_arguments, **parameters):
    pairs = [part for name, value in parameters.items() for part in ("-p", f"{name}:={value}")]
    return [*NODE, "--ros-args", *pairs, *ros_arguments]
