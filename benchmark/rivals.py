"""The nodes that ours is measured against: ``python -m benchmark.rivals NAME``."""

import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import rclpy
from geometry_msgs.msg import Vector3Stamped
from rclpy.executors import ExternalShutdownException
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Imu
from tf2_msgs.msg import TFMessage
from transforms3d.euler import quat2euler

from rot_bridge.ros import qos
from rot_bridge.ros.runtime import ros_context, spin
from rot_bridge.ros.signals import StopRequest


def textbook() -> None:
    """The node that people write: message objects, transforms3d and rclpy.spin."""
    rclpy.init()
    node = rclpy.create_node("textbook")
    publisher = node.create_publisher(Vector3Stamped, "imu/data_euler", 10)

    def on_imu(imu: Imu) -> None:
        q, output = imu.orientation, Vector3Stamped()
        output.header = imu.header
        output.vector.x, output.vector.y, output.vector.z = quat2euler((q.w, q.x, q.y, q.z))
        publisher.publish(output)

    node.create_subscription(Imu, "imu/data", on_imu, qos_profile_sensor_data)
    with suppress(KeyboardInterrupt, ExternalShutdownException, RuntimeError):
        rclpy.spin(node)


def deserialiser() -> None:
    """What following TF costs a Python node before it has done anything with a transform."""
    rclpy.init()
    node = rclpy.create_node("deserialiser")
    node.create_subscription(TFMessage, "tf", lambda _: None, 100)
    with suppress(KeyboardInterrupt, ExternalShutdownException, RuntimeError):
        rclpy.spin(node)


def listener() -> None:
    """No rival, but a reliable subscriber that a benchmark can stop."""
    with StopRequest() as stop, ros_context():
        node = rclpy.create_node("listener")
        node.create_subscription(Vector3Stamped, "imu/data_euler", len, 1000, raw=True)
        spin(node, stop)


def in_c() -> None:
    """Compile rival.c against the ROS in use, and run it."""
    prefixes = [*filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(":")), sys.prefix]
    prefix = next(Path(each) for each in prefixes if Path(each, "lib", "librcl.so").exists())
    generated = [
        f"-l{package}__rosidl_{part}_c"
        for package in ("geometry_msgs", "sensor_msgs")
        for part in ("generator", "typesupport")
    ]
    with TemporaryDirectory() as folder:
        library, source = f"{folder}/rival.so", str(Path(__file__).with_name("rival.c"))
        command = ["cc", "-O2", "-shared", "-fPIC", "-o", library, source]
        # After the system's headers, which Cyclone's would otherwise hide.
        command += [f"-idirafter{each}" for each in (prefix / "include").iterdir()]
        subprocess.run([*command, f"-L{prefix}/lib", "-lrcl", *generated, "-lm"], check=True)
        rival = ctypes.CDLL(library, ctypes.RTLD_GLOBAL)
    arguments = (ctypes.c_char_p * len(sys.argv))(*map(os.fsencode, sys.argv))
    sys.exit(f"rival.c failed in line {rival.run(len(sys.argv), arguments, qos.DEPTH)}")


if __name__ == "__main__":
    {each.__name__: each for each in (textbook, in_c, deserialiser, listener)}[sys.argv[1]]()
