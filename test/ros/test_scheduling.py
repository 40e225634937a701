"""The scheduling policy of the node's threads, the middleware's among them."""

import os
import subprocess
from pathlib import Path

import pytest

from test.support.process import node_command

pytestmark = pytest.mark.skipif(
    os.sched_getscheduler(0) != os.SCHED_OTHER or os.nice(0) != 0,
    reason="the node would inherit the policy or the nice value that these tests were given",
)


def start(robot, *prefix):
    """Return the node's process id."""
    robot.bridge = robot.run([*prefix, *node_command("-r", f"__ns:={robot.namespace}")])
    robot.wait_for_log("running on")
    return robot.bridge.popen.pid


def policies(pid, name_start):
    names = Path(f"/proc/{pid}/task").glob("*/comm")
    threads = [int(each.parent.name) for each in names if each.read_text().startswith(name_start)]
    return set(map(os.sched_getscheduler, threads))


def test_the_node_waits_its_turn_but_not_all_of_the_middleware_does(robot):
    pid = start(robot)
    assert os.sched_getscheduler(pid) == os.SCHED_BATCH
    assert os.SCHED_OTHER in policies(pid, "")


def test_the_timers_of_fast_dds_wait_their_turn_and_its_receivers_do_not(robot):
    pid = start(robot)
    if not policies(pid, "dds."):
        pytest.skip("only Fast DDS names its threads so, and not on Humble")
    assert policies(pid, "dds.ev") == {os.SCHED_BATCH}
    assert policies(pid, ("dds.shm", "dds.udp")) == {os.SCHED_OTHER}


@pytest.mark.parametrize(
    ("prefix", "policy"), [("nice -n 1", os.SCHED_OTHER), ("chrt --rr 1", os.SCHED_RR)]
)
def test_what_the_user_has_chosen_is_kept(robot, prefix, policy):
    if subprocess.run([*prefix.split(), "true"], check=False).returncode:
        pytest.skip(f"this user may not run {prefix}")
    assert policies(start(robot, *prefix.split()), "") == {policy}
