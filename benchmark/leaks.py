"""Whether the node's memory grows when it is treated badly."""

import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rot_bridge_msgs.srv import Convert, QuaternionToEuler
from sensor_msgs.msg import Imu

from benchmark.report import Figure, Figures
from benchmark.rig import OURS, Rig, imu_bytes, process_in, running

Step = Callable[[], object]


def leaks() -> Figures:
    for name, trial, warm_up, steps in (
        ("MB of growth over 3,000 messages to a stopped subscriber", _stopped_subscriber, 3, 3),
        ("... over 1,440 calls and parameter changes", _calls, 60, 60),
        ("... while a topic is added and removed 200 times", _changing_topics, 20, 200),
    ):
        yield Figure(name, _growth_mb(trial, warm_up, steps), "", at_most=2)


def _growth_mb(
    trial: Callable[[Rig], AbstractContextManager[Step]], warm_up: int, steps: int
) -> float:
    readings = []
    with running(f"leak{trial.__name__}", OURS) as rig, trial(rig) as step:
        for count in (warm_up, steps):
            for _ in range(count):
                step()
            readings.append(rig.memory_mb())
    return readings[1] - readings[0]


@contextmanager
def _stopped_subscriber(rig: Rig) -> Iterator[Step]:
    with process_in(rig.node.get_namespace()[1:], ("benchmark.rivals", "listener")) as listener:
        _expect(rig, lambda: rig.node.count_subscribers("imu/data_euler") == 2)
        rig.run(1000, 1000)
        listener.send_signal(signal.SIGSTOP)
        try:
            yield lambda: rig.run(1000, 1000)
        finally:
            listener.send_signal(signal.SIGCONT)


@contextmanager
def _calls(rig: Rig) -> Iterator[Step]:
    requests = {
        _client(rig, Convert, "convert"): [
            Convert.Request(source="rpy", target="matrix", values=[0.1] * 300),
            Convert.Request(source="nonsense"),
        ],
        _client(rig, QuaternionToEuler, "quaternion_to_euler"): [QuaternionToEuler.Request()] * 2,
        _client(rig, SetParameters, "set_parameters"): [
            _change(lock_band_deg=6, sequence="xxy"),
            _change(lock_band_deg=5, nonsense=1),
        ],
    }
    yield lambda: _call(rig, [(c, request) for c in requests for request in requests[c] * 4])


@contextmanager
def _changing_topics(rig: Rig) -> Iterator[Step]:
    client = _client(rig, SetParameters, "set_parameters")
    other = rig.node.create_publisher(Imu, "other", 10)

    def add_and_remove() -> None:
        _call(rig, [(client, _change(topics="imu/data,other"))])
        _expect(rig, other.get_subscription_count)
        other.publish(imu_bytes((0.0, 0.0, 0.0, 1.0)))
        _call(rig, [(client, _change(topics="imu/data"))])
        _expect(rig, lambda: not other.get_subscription_count())

    yield add_and_remove


def _client(rig: Rig, kind: Any, name: str) -> Any:
    client = rig.node.create_client(kind, f"rot_bridge/{name}")
    _expect(rig, client.service_is_ready)
    rig.run(200, 200)  # An answer is lost if the node has not yet discovered the client.
    return client


def _change(**values: object) -> Any:
    parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
    return SetParameters.Request(parameters=parameters)


def _call(rig: Rig, calls: Sequence[tuple[Any, Any]]) -> None:
    """Make these calls at once, while samples keep coming."""
    answers = [client.call_async(request) for client, request in calls]
    rig.run(2, 1000)
    _expect(rig, lambda: all(answer.done() for answer in answers))


def _expect(rig: Rig, condition: Callable[[], object]) -> None:
    if not rig.wait(condition):
        raise TimeoutError(f"the node in {rig.node.get_namespace()} does not answer")
