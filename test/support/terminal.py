"""A command on a real pseudo-terminal, whose screen pyte keeps."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time

import pytest

from test.support.data import ROOT
from test.support.process import TIME_LIMIT_S

pyte = pytest.importorskip("pyte")


class Terminal:
    def __init__(self, command, columns=80, lines=24, term="linux"):
        self._master, self._slave = os.openpty()
        self.screen, self.raw = pyte.Screen(columns, lines), b""
        self._stream = pyte.ByteStream(self.screen)
        self._set_size(columns, lines)
        self.modes_before = self.modes()
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.popen = subprocess.Popen(
            ["setsid", "--ctty", *command],
            cwd=ROOT,
            env=environment | {"TERM": term, "LC_ALL": "C.UTF-8"},
            **dict.fromkeys(["stdin", "stdout", "stderr"], self._slave),
        )

    def __str__(self):
        return f"{self.popen.args}, exit status {self.popen.poll()}:\n{self.text}"

    @property
    def text(self):
        while select.select([self._master], [], [], 0)[0]:
            data = os.read(self._master, 65536)
            self.raw += data
            self._stream.feed(data)
        return "\n".join(line.rstrip() for line in self.screen.display)

    def modes(self):
        return termios.tcgetattr(self._slave)

    def type(self, keys):
        os.write(self._master, keys.encode())

    def resize(self, columns, lines):
        self.screen.resize(lines, columns)
        self._set_size(columns, lines)

    def has_ended(self):
        ended = self.popen.poll() is not None
        return self.text is not None and ended

    def stop(self):
        """Killing is the last resort: it can spoil Fast DDS's shared memory for other tests."""
        self.popen.terminate()
        deadline = time.monotonic() + TIME_LIMIT_S
        try:
            while not self.has_ended():
                assert time.monotonic() < deadline, f"did not end\n{self}"
                select.select([self._master], [], [], 0.02)
        finally:
            self.popen.kill()
            self.popen.wait()
            os.close(self._master)
            os.close(self._slave)

    def _set_size(self, columns, lines):
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
