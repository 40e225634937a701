import math
import re
import sys
from array import array

import numpy as np
import pytest
from rot_bridge_msgs.srv import Convert, QuaternionToEuler

from rot_bridge import convert
from test.support import peer
from test.support.data import ROOT, rpy
from test.support.robot import quaternion, seconds, xyz


def test_quaternion_to_euler_ignores_the_nodes_parameters(robot):
    robot.start_bridge(sequence=313, mount_rpy_deg="[90,0,0]")

    def call(values, **request):
        request["quaternion"] = quaternion(values)
        return robot.call(QuaternionToEuler, "quaternion_to_euler", **request)

    plain = call(rpy(10, 20, 30))
    assert (plain.success, plain.sequence) == (True, "sxyz")
    assert np.degrees([*xyz(plain.angles), plain.lock_distance]) == pytest.approx([10, 20, 30, 70])
    chosen = call(rpy(10, 20, 30), sequence="321", degrees=True)
    assert (*xyz(chosen.angles), chosen.lock_distance) == pytest.approx((30, 20, 10, 70))
    assert chosen.message.startswith("rzyx (yaw about rotating z")
    for answer, cause in [
        (call((0, 0, 0, 0)), "non-zero"),
        (call((math.nan, 0, 0, 1)), "finite"),
        (call(rpy(), sequence="xxy"), "'xxy'"),
    ]:
        assert not answer.success
        assert cause in answer.message


@pytest.fixture
def call(robot):
    robot.start_bridge(sequence=313)

    def call(source, target, values, **request):
        values = array("d", values)
        return robot.call(
            Convert, "convert", source=source, target=target, values=values, **request
        )

    return call


def test_convert(call):
    one = call("rpy", "DCM", [0, 0, 90], degrees=True)
    assert (one.success, one.source, one.target) == (True, "sxyz", "dcm")
    assert list(one.values[:3]) == pytest.approx([0, 1, 0])
    series = call("quaternion", "rpy", rpy(yaw=170) + rpy(yaw=-170), degrees=True, continuous=True)
    assert list(series.values) == pytest.approx([0, 0, 170, 0, 0, 190])
    for answer, cause in [
        (call("rpy", "mrp", [0, 0]), "3 values"),
        (call("rpy", "mrp", []), "got 0"),
        (call("", "mrp", [0, 0, 0]), "''"),
        (call("rpy", "gibbs", [0, 0, 0, 0, 0, math.pi]), "rotation 2 of 2"),
        (call("rpy", "mrp", [0] * 30_003), "10,001"),
    ]:
        assert (answer.success, len(answer.values)) == (False, 0)
        assert cause in answer.message


def test_convert_names_its_units_and_takes_arms_and_poses(call):
    forgotten = call("rpy", "quaternion", [15, -70, 40])
    assert list(forgotten.values) == pytest.approx(convert([15, -70, 40], "rpy", "quaternion"))
    assert re.fullmatch(r"1 rotation from sxyz .* in radians to .*write rpy_deg", forgotten.message)
    cured = call("rpy_deg", "quat", [15, -70, 40])
    assert list(cured.values) == pytest.approx(rpy(15, -70, 40))
    assert cured.message.endswith("in degrees to quaternion (x, y, z, w)")

    marker = call("rvec", "rpy_deg", [0, 0, 1.5708])
    assert list(marker.values) == pytest.approx([0, 0, 90], abs=1e-3)
    assert (marker.source, marker.target) == ("rotation_vector", "sxyz_deg")
    arm_pose = [0.4, -0.1, 0.3, 0, 0, math.pi / 2]
    assert not call("ur", "kuka", arm_pose, degrees=True).success
    assert list(call("ur", "kuka", arm_pose[3:], degrees=True).values) == pytest.approx([90, 0, 0])

    pose = [0, -1, 0, 5, 1, 0, 0, 6, 0, 0, 1, 7, 0, 0, 0, 1]
    assert list(call("matrix", "fanuc", pose * 9).values) == pytest.approx([0, 0, 90] * 9)
    assert call("matrix", "fanuc", pose * 10_000).message.startswith("10000 rotations")
    assert "write fanuc" in call("wpr", "quat", [0, 0, 0]).message


def test_a_200_hz_stream_keeps_flowing_during_the_largest_calls(robot):
    robot.start_bridge(stamp="receive")
    outputs = robot.listen("imu/data_euler")
    # In its own process: requests this large would push its samples out of a shared transport.
    robot.run([*peer.COMMAND, "sensor", f"{robot.namespace}/imu/data", "Imu", 200])
    robot.wait(lambda: len(outputs) > 10)
    matrices = convert(np.random.default_rng(0).normal(size=(10_000, 4)), "quaternion", "matrix")
    request = Convert.Request(
        source="matrix", target="rpy", values=array("d", matrices.ravel()), continuous=True
    )
    client = robot.node.create_client(Convert, "rot_bridge/convert")
    robot.sync()
    stalls = []
    for _ in range(3):
        first = len(outputs) - 1
        answer = client.call_async(request)
        robot.wait(answer.done)
        count = len(outputs)
        robot.wait(lambda count=count: len(outputs) > count)
        times = [seconds(output) for output in outputs[first:]]
        stalls.append(np.diff(times).max() / (times[-1] - times[0]))
    assert min(stalls) < 0.5, "the longest gap took up most of every call"
    count = len(outputs)
    robot.wait(lambda: len(outputs) > count + 10)
    yaws = [2 * round(output.vector.z / 2) for output in outputs]
    assert yaws == list(range(yaws[0], yaws[-1] + 1, 2)), "a sample was lost"
    expected = convert(matrices, "matrix", "rpy", continuous=True).ravel()
    assert np.allclose(answer.result().values, expected, atol=1e-12)


def test_the_python_client_in_the_docs(robot):
    robot.start_bridge()
    page = (ROOT / "docs" / "clients.md").read_text()
    (code,) = [c for c in re.findall(r"```python\n(.*?)```", page, re.S) if "create_client" in c]
    remap = ["--ros-args", "-r", f"__ns:={robot.namespace}"]
    client = robot.run([sys.executable, "-c", code, *remap])
    assert client.wait() == 0, client.log
    assert client.lines[-1].strip() == re.search(r"# (\[.*\])", code)[1]
