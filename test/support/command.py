"""The ``rot_bridge`` command, run in this process."""

import contextlib
import io
import sys
from dataclasses import dataclass

import numpy as np

from rot_bridge.cli import main

COMMAND = [sys.executable, "-m", "rot_bridge.cli"]


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return [line.split(",") for line in self.out.splitlines()[1:]]

    @property
    def times(self):
        return [row[0] for row in self.rows]

    @property
    def angles(self):
        return np.array([row[1:] for row in self.rows], dtype=float)

    @property
    def refusal(self):
        assert (self.status, self.out) == (1, "")
        return self.err[self.err.index("rot_bridge: ") :]


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, arguments)))
    return Run(status, out.getvalue(), err.getvalue())


def log(*arguments):
    return run("log", *arguments)
