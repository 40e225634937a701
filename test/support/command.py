"""The ``rot_bridge`` command, run in this process."""

import contextlib
import io
import sys
from dataclasses import dataclass

import numpy as np
import pytest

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
    def warnings(self):
        return [line for line in self.err.splitlines() if "warning: " in line]

    @property
    def refusal(self):
        assert (self.status, self.out) == (1, "")
        return self.err[self.err.index("rot_bridge: ") :]


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as request:
            status = request.code
    return Run(status, out.getvalue(), err.getvalue())


def log(*arguments):
    pytest.importorskip("orjson", reason="log needs the logs extra")
    return run("log", *arguments)
