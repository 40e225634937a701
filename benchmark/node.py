"""What the running node costs."""

import time
from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from statistics import median

import numpy as np
from rot_bridge_msgs.srv import Convert, QuaternionToEuler
from sensor_msgs.msg import Imu

from benchmark.report import Figure, Figures, time_ratio
from benchmark.rig import IN_C, LEAD_IN_S, OURS, STARTS, TEXTBOOK, Rig, Trial, running


def _interleaved(
    loads: Mapping[str, tuple[Rig, int]], rounds: int = 21, turns: int = 1
) -> dict[str, list[Trial]]:
    """Time each node for a second a round, in so many turns, so that the drift hits all alike."""
    turn_s = LEAD_IN_S + 1 / turns
    trials: dict[str, list[Trial]] = {name: [] for name in loads}
    for _ in range(rounds):
        parts = [
            {name: rig.run(round(turn_s * hz), hz) for name, (rig, hz) in loads.items()}
            for _ in range(turns)
        ]
        for name, each in trials.items():
            each.append(sum((part[name] for part in parts), Trial(0)))
    return trials


def _cpu_s(trials: list[Trial]) -> list[float]:
    return [trial.cpu_s / trial.handled for trial in trials]


def _latency_s(trials: list[Trial], percentile: float) -> float:
    return float(np.percentile([s for trial in trials for s in trial.latencies_s], percentile))


def _arrived(trials: list[Trial]) -> tuple[float, str]:
    back, sent = sum(len(t.latencies_s) for t in trials), sum(t.sent for t in trials)
    return 100 * back / sent, f"{back:,} of {sent:,}"


def _start_rivals(stack: ExitStack, start: int) -> dict[str, Rig]:
    nodes = {
        "ours": partial(running, module=OURS),
        "reframed": partial(
            running, module=OURS, input_frames="ned_frd", mount_rpy_deg="10,20,30", zero="both"
        ),
        "textbook": partial(running, module=TEXTBOOK),
        "attitude": partial(running, module=OURS, attitude=True),
        "c": partial(running, module=IN_C),
        "batched": partial(running, module=OURS, batch_ms="20"),
        "thinned": partial(running, module=OURS, batch_ms="20", max_rate_hz="50"),
    }
    return {name: stack.enter_context(node(f"{name}{start}")) for name, node in nodes.items()}


def cost() -> Figures:
    """CPU at 1 kHz, and what batching does to the latency."""
    trials: dict[str, list[Trial]] = defaultdict(list)
    tracked = 0
    for start in range(STARTS):
        with ExitStack() as stack:
            rigs = _start_rivals(stack, start)
            before = rigs["thinned"].received()
            loads = {name: (rig, 1000) for name, rig in rigs.items()}
            for name, each in _interleaved(loads, rounds=2, turns=5).items():
                trials[name] += each
            tracked += rigs["thinned"].received() - before

    cpu = {name: _cpu_s(each) for name, each in trials.items()}
    for label, ours, theirs, target in (
        ("CPU per message at 1 kHz / textbook", "ours", "textbook", 0.45),
        ("... with a subscriber on `T_attitude`", "attitude", "textbook", 0.55),
        ("... of the C node", "c", "textbook", None),
        ("CPU with `batch_ms: 20` / the C node, which does not batch", "batched", "c", 1.15),
        ("... with `batch_ms: 20`, thinned to 50 Hz", "thinned", "c", 0.75),
        ("CPU with frames, a mount and a zero / without", "reframed", "ours", 1.1),
    ):
        yield time_ratio(label, cpu[ours], cpu[theirs], target)
    yield from _price_of_batching(trials, tracked)


def _price_of_batching(trials: Mapping[str, list[Trial]], tracked: int) -> Figures:
    middle_ms, p99_ms = (1000 * _latency_s(trials["batched"], each) for each in (50, 99))
    yield Figure("median latency with `batch_ms: 20`, ms", middle_ms, f"p99 {p99_ms:.2f} ms")
    yield Figure("% that arrives with `batch_ms: 20`", *_arrived(trials["batched"]), at_least=100)
    sent = sum(trial.sent for trial in trials["thinned"])
    share = 100 * tracked / sent, f"{tracked:,} of {sent:,}"
    yield Figure("... that is tracked when thinned to 50 Hz", *share, at_least=100)


def latency() -> Figures:
    """At 1 kHz, in turns of a tenth of a second."""
    ours: list[Trial] = []
    theirs: list[Trial] = []
    for start in range(STARTS):
        with running(f"quick{start}", OURS) as first, running(f"theirs{start}", TEXTBOOK) as second:
            for _ in range(40):
                ours.append(first.run(100, 1000))
                theirs.append(second.run(100, 1000))
    for label, percentile, target in (("median", 50, 0.65), ("p99", 99, None)):
        ours_s, theirs_s = ([_latency_s([t], percentile) for t in each] for each in (ours, theirs))
        yield time_ratio(f"{label} latency / textbook", ours_s, theirs_s, target)


def delivery() -> Figures:
    """What arrives at 5 kHz."""
    with running("fast", OURS) as ours, running("fast_textbook", TEXTBOOK) as textbook:
        trials = _interleaved({"ours": (ours, 5000), "textbook": (textbook, 5000)})
    yield Figure("% of 5 kHz that arrives", *_arrived(trials["ours"]), at_least=100)
    yield Figure("... through the textbook node", *_arrived(trials["textbook"]))


def topics() -> Figures:
    """Many topics against few."""
    names = [f"imu{index}" for index in range(50)]
    with (
        running("few", OURS, inputs=names[:5], topics=",".join(names[:5])) as few,
        running("many", OURS, inputs=names, topics=",".join(names)) as many,
    ):
        trials = _interleaved({"few": (few, 500), "many": (many, 5000)})
    name = "CPU per message, 50 topics / 5 topics, each at 100 Hz"
    yield time_ratio(name, _cpu_s(trials["many"]), _cpu_s(trials["few"]), 1.5)


def idle() -> Figures:
    """A node with one input that has fallen silent, and one that has no publisher yet."""
    with running("idle", OURS, topics="imu/data,absent") as rig:
        cpu_s, start = rig.cpu_s(), time.monotonic()
        rig.wait(lambda: False, 15.0)
        share = (rig.cpu_s() - cpu_s) / (time.monotonic() - start)
    yield Figure("% of a core when idle", 100 * share, "15 s", at_most=1)


def late_publisher() -> Figures:
    """For how long a publisher that starts after the node goes unheard."""
    names, waits_ms = [f"late{index}" for index in range(20)], []
    with running("late", OURS, topics=",".join(["imu/data", *names])) as rig:
        for name in names:
            start, publisher = time.perf_counter(), rig.node.create_publisher(Imu, name, 10)
            while not publisher.get_subscription_count() and time.perf_counter() < start + 5:
                time.sleep(0.001)
            waits_ms.append(1000 * (time.perf_counter() - start))
    detail = f"at worst {max(waits_ms):.0f}"
    yield Figure("ms until a new publisher is subscribed", median(waits_ms), detail, at_most=50)


def services() -> Figures:
    """Round trips as a Python client sees them."""
    one = QuaternionToEuler.Request()
    one.quaternion.w = 1.0
    matrices = np.tile(np.eye(3).ravel(), 10_000).tolist()
    most = Convert.Request(source="matrix", target="rpy", values=matrices)
    with running("services", OURS) as rig:
        for label, kind, name, request, calls in (
            ("`quaternion_to_euler`", QuaternionToEuler, "quaternion_to_euler", one, 2000),
            ("`convert` of 10,000 matrices", Convert, "convert", most, 10),
        ):
            client = rig.node.create_client(kind, f"rot_bridge/{name}")
            rig.wait(client.service_is_ready)
            times_ms = []
            for _ in range(calls):
                start, answer = time.perf_counter(), client.call_async(request)
                if not (rig.wait(answer.done) and answer.result().success):
                    raise TimeoutError(f"{name} did not succeed")
                times_ms.append(1000 * (time.perf_counter() - start))
            detail = f"p99 {np.percentile(times_ms, 99):.2f} ms, {calls:,} calls"
            yield Figure(f"median round trip of {label}, ms", median(times_ms), detail)


def memory() -> Figures:
    """Growth over a million messages."""
    with running("memory", OURS) as rig:
        readings, count = [], 0
        for goal in (100_000, 1_000_000):
            for _ in range(goal // 5000):  # Bounded, at twice what is needed without loss.
                count += len(rig.run(10_000, 5000).latencies_s) if count < goal else 0
            readings.append(rig.memory_mb())
    detail = f"{readings[0]:.1f} to {readings[1]:.1f} MB, at message {count:,}"
    yield Figure("MB of growth from message 100,000", readings[1] - readings[0], detail, at_most=2)
