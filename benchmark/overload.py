"""How the node behaves under more messages than it can handle."""

import signal
import time
from contextlib import ExitStack
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rot_bridge_msgs.srv import Convert

from benchmark.report import Figure, Figures
from benchmark.rig import OURS, process_in, running

_SECONDS = 60


def overload() -> Figures:
    """A minute of each flood, beside a topic at 100 Hz."""
    yield from _flooded("poses", "10 kHz of `PoseArray`", delivered=True)
    yield from _flooded("imu", "unpaced `Imu`", delivered=False)


def _flooded(kind: str, label: str, delivered: bool) -> Figures:
    """``delivered``: the middleware keeps up, so any loss would be the node's doing."""
    parameters: dict[str, Any] = {
        "topics": "imu/data,poses,imu",
        "overrides.poses.field": "poses[0]",
    }
    with running(kind, OURS, **parameters) as rig, ExitStack() as floods:
        reports: list[tuple[float, bool]] = []

        def on_diagnostics(message: DiagnosticArray) -> None:
            behind = any("falling behind" in status.message for status in message.status)
            reports.append((time.monotonic(), behind))

        rig.node.create_subscription(DiagnosticArray, "/diagnostics", on_diagnostics, 10)
        client = rig.node.create_client(Convert, "rot_bridge/convert")
        request = Convert.Request(source="rpy", target="mrp", values=[0.0, 0.0, 1.0])
        floods.enter_context(process_in(kind, ("benchmark.flood", kind)))
        if not rig.wait(lambda: reports and reports[-1][1], 20):
            raise TimeoutError("the flood did not overload the node")
        rig.run(300, 100)  # The queues fill.

        reports.clear()
        memory_mb, trials, answers_s = rig.memory_mb(), [], []
        end = time.monotonic() + _SECONDS
        while time.monotonic() < end:
            trials.append(rig.run(100, 100))
            start, answer = time.monotonic(), client.call_async(request)
            rig.wait(answer.done, 20)
            answers_s.append(time.monotonic() - start)
        growth_mb = rig.memory_mb() - memory_mb
        start = time.monotonic()
        rig.process.send_signal(signal.SIGINT)
        status = rig.process.wait(60)
        stop_s = time.monotonic() - start

    times, behind = zip(*reports, strict=True)
    back, sent = sum(len(each.latencies_s) for each in trials), sum(each.sent for each in trials)
    yield Figure(f"under {label}: MB of growth", growth_mb, f"{_SECONDS} s", at_most=2)
    yield Figure("... longest time between diagnostics, s", np.diff(times).max(), at_most=2)
    share = f"{sum(behind)} of {len(behind)}"
    yield Figure("... % of those that say so", 100 * float(np.mean(behind)), share, at_least=90)
    yield Figure(
        "... slowest answer of a service, s", max(answers_s), at_most=1 if delivered else None
    )
    share = f"{back:,} of {sent:,}"
    yield Figure(
        "... % of a slow topic that arrives",
        100 * back / sent,
        share,
        at_least=100 if delivered else None,
    )
    yield Figure("... time to end on SIGINT, s", stop_s, f"exit status {status}", at_most=1)
