"""``rot_bridge demo``: the real node in a process of its own, fed by the simulated IMU."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import rclpy
from geometry_msgs.msg import Quaternion
from rclpy.node import Node
from rot_bridge_msgs.msg import Attitude
from rot_bridge_msgs.srv import QuaternionToEuler

from rot_bridge.api import EulerTracker, convert
from rot_bridge.ros.runtime import ros_context
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.stream import Settings
from rot_bridge.viewers.demo.isolation import describe_isolation, isolate
from rot_bridge.viewers.demo.simulator import FLIGHT_S, RATE_HZ, TOPIC, SimulatedImu

SETTINGS = Settings(degrees=True)

_TIME_LIMIT_S = 60.0
_SAMPLES_PER_LINE = RATE_HZ // 2

OnSample = Callable[[float, Triple, bool, dict[str, Triple]], None]
"""Takes the time, the angles, whether they are near lock, and what other settings would give."""


def run(on_sample: OnSample) -> None:
    """Fly once, print the angles and call the service. Raises TimeoutError if the node is mute."""
    print(describe_isolation(isolate()), flush=True)
    with _bridge_process(), ros_context([]):
        node = SimulatedImu()
        try:
            _watch_flight(node, on_sample)
            _call_service(node)
        finally:
            node.destroy_node()


@contextmanager
def _bridge_process() -> Iterator[None]:
    parameters = ["-p", f"topics:={TOPIC}", "-p", f"degrees:={SETTINGS.degrees}"]
    command = [sys.executable, "-m", "rot_bridge.ros.main", "--ros-args", *parameters]
    with subprocess.Popen(command) as process:
        try:
            yield
        finally:
            process.terminate()


def _watch_flight(node: Node, on_sample: OnSample) -> None:
    count, smoother = 0, EulerTracker(degrees=True, continuity="smooth")

    def on_attitude(message: Attitude) -> None:
        nonlocal count
        time_s, angles = count / RATE_HZ, _triple(message.angles)
        principal = _triple(message.principal)
        smooth = smoother.update(convert(principal, "rpy", "quaternion", degrees=True))
        near_lock = message.lock_distance < SETTINGS.band_deg
        on_sample(time_s, angles, near_lock, {"principal": principal, "smooth": smooth})
        if count == 0:
            titles = ("principal roll, pitch, yaw", "continuous", "smooth")
            print(f"\n{'time':>6}", *(f"{title:>27}" for title in titles))
        if count % _SAMPLES_PER_LINE == 0:
            print(f"{time_s:4.1f} s", *map(_columns, (principal, angles, smooth)), flush=True)
        count += 1

    subscription = node.create_subscription(Attitude, f"{TOPIC}_attitude", on_attitude, RATE_HZ)
    _spin_until(node, lambda: count > FLIGHT_S * RATE_HZ, "publish the flight")
    node.destroy_subscription(subscription)


def _call_service(node: Node) -> None:
    client = node.create_client(QuaternionToEuler, "/rot_bridge/quaternion_to_euler")
    _spin_until(node, client.service_is_ready, "offer its service")
    q = Quaternion(x=0.0381, y=0.1893, z=0.2393, w=0.9515)
    answer = client.call_async(QuaternionToEuler.Request(quaternion=q, degrees=True))
    _spin_until(node, answer.done, "answer")
    print(f"\n{client.srv_name} of ({q.x}, {q.y}, {q.z}, {q.w}):")
    print(f"{_columns(_triple(answer.result().angles))}  {answer.result().message}")


def _spin_until(node: Node, done: Callable[[], bool], task: str) -> None:
    deadline = time.monotonic() + _TIME_LIMIT_S
    while not done():
        if time.monotonic() > deadline:
            raise TimeoutError(f"the node did not {task} in {_TIME_LIMIT_S:g} s: see its log above")
        rclpy.spin_once(node, timeout_sec=0.1)


def _triple(vector: Any) -> Triple:
    return vector.x, vector.y, vector.z


def _columns(angles: Triple) -> str:
    return "".join(f"{angle:9.1f}" for angle in angles)
