"""The rest of a robot, as the node under test sees it: real rclpy, in this other process."""

import time
import uuid

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Quaternion, Vector3Stamped
from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rot_bridge_msgs.msg import Attitude
from sensor_msgs.msg import Imu

from rot_bridge.ros import compat
from test.support.data import rpy
from test.support.process import READY, TIME_LIMIT_S, Process, node_command

IS_CYCLONE = compat.middleware().startswith("rmw_cyclonedds")
IS_ZENOH = compat.middleware().startswith("rmw_zenoh")
DEPTH = 10_000
RESEND_S = 5
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def offering(reliable=True, latched=False):
    return QoSProfile(
        depth=1000,
        reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
    )


def quaternion(values):
    return Quaternion(**dict(zip("xyzw", map(float, values), strict=True)))


def imu(orientation, stamp_s=None, **fields):
    message = Imu(orientation=quaternion(orientation), **fields)
    stamp_ns = time.time_ns() if stamp_s is None else round(stamp_s * 1e9)
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(stamp_ns, 10**9)
    message.header.frame_id = "imu_link"
    return message


def xyz(vector):
    return vector.x, vector.y, vector.z


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def keep_turning(robot, publish):
    """Call ``publish`` at 250 Hz, with the time and a body that turns at 100 degrees a second."""

    def on_timer():
        now_s = time.time()
        publish(rpy(yaw=100 * (now_s % 3.6)), now_s)

    robot.node.create_timer(0.004, on_timer)


class Robot:
    """Each has a namespace of its own, so nothing left in the graph by another can matter."""

    def __init__(self):
        self.namespace = f"/t{uuid.uuid4().hex[:8]}"
        self.node = rclpy.create_node("robot", namespace=self.namespace)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.processes = []
        self.bridge = None
        self._diagnostics = None

    def close(self):
        self.executor.shutdown()
        self.node.destroy_node()
        for process in self.processes:
            process.stop()
        if self.bridge is not None:
            assert self.bridge.popen.returncode == 0, self.bridge.log
            assert "Traceback" not in self.bridge.log, self.bridge.log

    def run(self, command, **options):
        self.processes.append(Process(command, **options))
        return self.processes[-1]

    def start_bridge(self, *ros_arguments, **parameters):
        """Start the node, in degrees unless told otherwise, and wait until it is running."""
        parameters = {"degrees": True} | parameters
        command = node_command("-r", f"__ns:={self.namespace}", *ros_arguments, **parameters)
        self.bridge = self.run(command)
        self.wait_for_log(READY)
        return self.bridge

    def wait(self, condition):
        deadline = time.monotonic() + TIME_LIMIT_S
        while not (result := condition()):
            assert time.monotonic() < deadline, "\n".join(["timed out", *map(str, self.processes)])
            self.executor.spin_once(timeout_sec=0.02)
        return result

    def wait_for_log(self, text):
        self.wait(lambda: text in self.bridge.log or self.bridge.popen.poll() is not None)
        assert text in self.bridge.log

    def call(self, service_type, name, node="rot_bridge", /, **request):
        client = self.node.create_client(service_type, f"{node}/{name}")
        self.wait(client.service_is_ready)
        answers, start = [], time.monotonic()

        def answered():
            # The middleware drops a response if the server is slow to discover a new client.
            if time.monotonic() - start >= len(answers) * RESEND_S:
                answers.append(client.call_async(service_type.Request(**request)))
            return [answer.result() for answer in answers if answer.done()]

        responses = self.wait(answered)
        self.node.destroy_client(client)
        return responses[0]

    def sync(self):
        """DDS announces endpoints in order: once a new client is answered, all ours are known."""
        self.call(GetParameters, "get_parameters")

    def set(self, **values):
        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        answer = self.call(
            SetParametersAtomically, "set_parameters_atomically", parameters=parameters
        )
        return answer.result

    def setter(self):
        """Return a quicker ``set``, which keeps its client."""
        client = self.node.create_client(
            SetParametersAtomically, "rot_bridge/set_parameters_atomically"
        )
        self.sync()

        def set_parameters(**values):
            parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
            answer = client.call_async(SetParametersAtomically.Request(parameters=parameters))
            self.wait(answer.done)
            return answer.result().result

        return set_parameters

    def listen(self, topic, message_type=Vector3Stamped):
        """Return a list that grows with the topic's messages while the robot waits."""
        messages = []
        self.node.create_subscription(message_type, topic, messages.append, DEPTH)
        self.wait(lambda: self.node.count_publishers(topic))
        self.sync()
        return messages

    def publisher(self, message_type, topic, qos=DEPTH):
        publisher = self.node.create_publisher(message_type, topic, qos)
        self.wait(publisher.get_subscription_count)
        self.sync()
        return publisher

    def sensor(self, topic="imu/data", message_type=Imu, attitude=False, qos=DEPTH):
        output = (f"{topic}_attitude", Attitude) if attitude else (f"{topic}_euler",)
        return Sensor(self, self.listen(*output), self.publisher(message_type, topic, qos))

    def status(self, text, topic="imu/data", frame=None, **values):
        """Wait for a fresh status of the input with this text and these values, and return it."""
        if self._diagnostics is None:
            self._diagnostics = self.listen("/diagnostics", DiagnosticArray)
        self._diagnostics.clear()
        name = frame or self.node.resolve_topic_name(topic)

        def match():
            for status in (s for array in self._diagnostics for s in array.status):
                found = {each.key: each.value for each in status.values}
                expected = all(found.get(key) == str(value) for key, value in values.items())
                ours = (
                    status.name.startswith(f"{self.namespace[1:]}/") and status.hardware_id == name
                )
                if ours and text in status.message and expected:
                    return status, found
            return None

        return self.wait(match)


class Sensor:
    def __init__(self, robot, outputs, publisher):
        self.robot, self.outputs, self.publisher = robot, outputs, publisher

    def send(self, message):
        """Publish a message, and return the next output."""
        count = len(self.outputs)
        self.publisher.publish(message)
        self.robot.wait(lambda: len(self.outputs) > count)
        return self.outputs[count]

    def angles(self, message):
        return xyz(self.send(message).vector)

    def stream(self, messages, rate_hz):
        """Publish at a steady rate, as a driver does, and return once all have been sent."""
        start = time.monotonic()
        for index, message in enumerate(messages):
            while (early := start + index / rate_hz - time.monotonic()) > 0:
                self.robot.executor.spin_once(timeout_sec=early)
            self.publisher.publish(message)
