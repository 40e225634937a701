"""A node in a process of its own, with a load generator and a listener in this one."""

import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Vector3Stamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import serialize_message
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu

from rot_bridge import convert
from rot_bridge.ros import compat

OURS = ("rot_bridge.ros.main",)
TEXTBOOK = ("benchmark.rivals", "textbook")
IN_C = ("benchmark.rivals", "in_c")

STARTS = 5
"""Two processes of one program differ by some percent, so a close race is run with fresh ones."""

LEAD_IN_S = 0.1
"""CPU is not counted for so long, while a node that has been idle gets back into the caches."""

Process = subprocess.Popen[bytes]

STAMP = struct.Struct("<ii")
_TIME_LIMIT_S = 60.0
_STOP_LIMIT_S = 5.0
_LAST_ANSWER_S = 1.0
_LAST_THINNED_ANSWER_S = 0.05  # Always waited out, so short.


@dataclass
class Trial:
    """One spell of load."""

    sent: int
    latencies_s: list[float] = field(default_factory=list)
    """One for each message that came back."""
    cpu_s: float = 0.0
    """From the end of the lead-in to the last message."""
    handled: int = 0
    """The answers in that time, so that losing one is no saving. If thinned, the messages."""

    def __add__(self, other: "Trial") -> "Trial":
        return Trial(
            self.sent + other.sent,
            self.latencies_s + other.latencies_s,
            self.cpu_s + other.cpu_s,
            self.handled + other.handled,
        )


def tumbling() -> list[list[float]]:
    """One closed tumble, in which all three angles wrap and the pole is passed twice."""
    angles = [(0.36 * step, 0.18 * step, 0.54 * step) for step in range(2000)]
    quaternions: list[list[float]] = convert(angles, "rpy", "quaternion", degrees=True).tolist()
    return quaternions


def imu_bytes(quaternion: Sequence[float]) -> bytes:
    """An Imu with a covariance and a gyro, so that there are rates and deviations to work out."""
    message = Imu()
    message.header.frame_id = "imu_link"
    q = message.orientation
    q.x, q.y, q.z, q.w = quaternion
    message.orientation_covariance[::4] = 1e-4
    message.angular_velocity.z = 1.0
    return bytes(serialize_message(message))


def stamped(data: bytes, stamp_ns: int) -> bytes:
    """The same message, with this stamp in its header."""
    return data[:4] + STAMP.pack(*divmod(stamp_ns, 10**9)) + data[12:]


def cpu_s(process: Process) -> float:
    """The CPU time that all its threads have used: clock_getcpuclockid(3) by hand."""
    return time.clock_gettime(~process.pid << 3 | 2)


def _quickest_executor() -> Any:
    try:
        return import_module("rclpy.experimental").EventsExecutor()
    except (ModuleNotFoundError, AttributeError):
        return SingleThreadedExecutor()


class Rig:
    """Feeds a node's inputs in turn, and times what comes back."""

    def __init__(
        self, process: Process, namespace: str, topics: Sequence[str], attitude: bool, thinned: bool
    ) -> None:
        self.node = rclpy.create_node("rig", namespace=namespace)
        self.process, self._trial, self._count = process, Trial(0), 0
        self._thinned = thinned
        self._messages = list(map(imu_bytes, tumbling()))
        self._publishers = [self.node.create_publisher(Imu, topic, 1000) for topic in topics]
        for topic in topics:
            self.node.create_subscription(
                Vector3Stamped, f"{topic}_euler", self._hear, 5000, raw=True
            )
            if attitude:
                self.node.create_subscription(Attitude, f"{topic}_attitude", len, 5000, raw=True)
        self.executor = _quickest_executor()
        self.executor.add_node(self.node)

    def cpu_s(self) -> float:
        """The CPU time that the node has used."""
        return cpu_s(self.process)

    def memory_mb(self) -> float:
        """The node's resident memory."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) * 1024 / 1e6

    def received(self) -> int:
        """How many messages our node has handled so far, by its next diagnostics."""
        counts: list[int] = []

        def hear(array: DiagnosticArray) -> None:
            for status in array.status:
                if status.hardware_id == self._publishers[0].topic_name:
                    counts.extend(int(v.value) for v in status.values if v.key == "received")

        subscription = self.node.create_subscription(
            DiagnosticArray,
            "/diagnostics",
            hear,
            100,
            event_callbacks=compat.no_subscription_events(),
        )
        self.wait(lambda: counts)
        self.node.destroy_subscription(subscription)
        return counts[-1]

    def wait(self, done: Callable[[], Any], limit_s: float = _TIME_LIMIT_S) -> bool:
        """Spin until done, and say whether that came in time."""
        deadline = time.monotonic() + limit_s
        while not done() and time.monotonic() < deadline:
            self.executor.spin_once(timeout_sec=0.01)
        return bool(done())

    def warm_up(self) -> None:
        """Wait until every topic is connected both ways."""
        self.wait(lambda: all(each.get_subscription_count() for each in self._publishers))
        enough = 1 if self._thinned else 200
        if self._publishers and not any(
            len(self.run(200, 200).latencies_s) >= enough for _ in range(10)
        ):
            raise TimeoutError(f"the node in {self.node.get_namespace()} does not answer")

    def run(self, count: int, rate_hz: float) -> Trial:
        """Send so many messages at this total rate."""
        self._trial = trial = Trial(count)
        lead_in = min(round(LEAD_IN_S * rate_hz), count)
        self._send(lead_in, rate_hz)
        cpu_s, answered = self.cpu_s(), len(trial.latencies_s)
        self._send(count - lead_in, rate_hz)
        trial.cpu_s = self.cpu_s() - cpu_s
        trial.handled = count - lead_in if self._thinned else len(trial.latencies_s) - answered
        limit_s = _LAST_THINNED_ANSWER_S if self._thinned else _LAST_ANSWER_S
        self.wait(lambda: len(trial.latencies_s) >= count, limit_s)
        return trial

    def _send(self, count: int, rate_hz: float) -> None:
        start = time.monotonic()
        for sent in range(1, count + 1):
            step, turn = divmod(self._count, len(self._publishers))
            data = self._messages[step % len(self._messages)]
            self._publishers[turn].publish(stamped(data, time.monotonic_ns()))
            self._count += 1
            while (early := start + sent / rate_hz - time.monotonic()) > 0:
                self.executor.spin_once(timeout_sec=early)
            if early < -0.001:  # While catching up, keep listening.
                self.executor.spin_once(timeout_sec=0)

    def _hear(self, data: bytes) -> None:
        seconds, nanoseconds = STAMP.unpack_from(data, 4)
        self._trial.latencies_s.append(time.monotonic() - seconds - nanoseconds / 1e9)


@contextmanager
def process_in(name: str, module: Sequence[str], *ros_arguments: str) -> Iterator[Process]:
    """Run a module in a namespace of this name, which has a TF of its own."""
    rules = [f"__ns:=/{name}", "/tf:=tf", "/tf_static:=tf_static"]
    arguments = ["--log-level", "error", *(word for rule in rules for word in ("-r", rule))]
    command = [sys.executable, "-m", *module, "--ros-args", *arguments, *ros_arguments]
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(_STOP_LIMIT_S)
            except subprocess.TimeoutExpired:  # Humble's rclpy.spin can sleep through a signal.
                process.kill()


@contextmanager
def running(
    name: str,
    module: Sequence[str],
    *,
    inputs: Sequence[str] = ("imu/data",),
    attitude: bool = False,
    **parameters: str,
) -> Iterator[Rig]:
    """Start a node, and a rig that feeds these inputs. With no options it has its defaults."""
    arguments = [word for each in parameters.items() for word in ("-p", ":=".join(each))]
    with process_in(name, module, *arguments) as process:
        rig = Rig(process, name, inputs, attitude, thinned="max_rate_hz" in parameters)
        try:
            rig.warm_up()
            yield rig
        finally:
            rig.executor.shutdown()
            rig.node.destroy_node()
