"""Random TF trees, and tf2's own answers about them."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from rot_bridge.advice import Adviser
from rot_bridge.messages.sample import Sample
from rot_bridge.settings.stream import Settings
from rot_bridge.tf.path import SETTLE_S, FramePath
from rot_bridge.tf.tree import TfTree
from test.support.data import rpy

SYSTEM_PYTHON = "/usr/bin/python3"


def ask_tf2(messages, questions):
    """Return the quaternion, or None, for each (reference, frame, stamp_ns)."""
    if not Path(SYSTEM_PYTHON).exists():
        pytest.skip(f"needs {SYSTEM_PYTHON}")
    run = subprocess.run(
        [SYSTEM_PYTHON, "-I", Path(__file__).with_name("tf2_oracle.py")],
        input=json.dumps([messages, questions]),
        env={},
        capture_output=True,
        text=True,
        timeout=120,
    )
    if "ModuleNotFoundError" in run.stderr:
        pytest.skip("needs Debian's python3-tf2 and python3-geometry-msgs")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def random_messages(seed, frames=8, reparent=False):
    """Each is (static, transforms). Every moving edge has its own rate and its own delay."""
    rng, events = np.random.default_rng(seed), []
    for child in range(1, frames):
        parents, q = rng.integers(0, child, 2), rng.normal(size=4)
        static = bool(rng.random() < 0.35)
        period, delay = int(rng.integers(2, 30) * 1e7) + child, rng.uniform(-0.3e9, 0.3e9)
        for stamp in [0] if static else range(10**10 + child, 14 * 10**9, period):
            q = q / np.linalg.norm(q) + rng.normal(0, 0.1, 4)
            parent = parents[int(reparent and stamp > 12 * 10**9)]
            rotation = (q / np.linalg.norm(q) * rng.choice([-1, 1])).tolist()
            events.append((stamp + delay, static, [(stamp, f"f{parent}", f"f{child}", rotation)]))
    return [event[1:] for event in sorted(events)]


def moving(parent, child, stamp_s, *angles):
    return False, [(round(stamp_s * 1e9), parent, child, rpy(*angles))]


def static(parent, child, *angles):
    return True, [(123, parent, child, rpy(*angles))]


def given(arrivals):
    return [each for each in arrivals if isinstance(each, Sample)]


class Follower:
    """A tree and one path through it."""

    def __init__(self, frame, **settings):
        self.tree, self.said, self.now_s = TfTree(lambda: 77), [], 100.0
        self.roots, adviser = [], Adviser(lambda advice: self.said.append(str(advice)))
        self.path = FramePath(self.tree, frame, Settings(**settings), adviser, self.roots.append)

    def settle(self):
        """Let the time pass in which a tree shows its root."""
        self.now_s += SETTLE_S
        return self.path.poll(self.now_s)

    def feed(self, messages):
        results = []
        for is_static, transforms in messages:
            self.tree.add(transforms, is_static, self.now_s)
            results += self.path.poll(self.now_s)
        return results

    @property
    def silence(self):
        return str(self.path.explain_silence(self.now_s))
