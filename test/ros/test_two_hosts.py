"""Sensor and bridge on two hosts: network namespaces, joined by a veth pair and to nothing else."""

import os
import shutil
import subprocess
from itertools import pairwise

import pytest

from test.support import peer
from test.support.process import node_command
from test.support.robot import IS_CYCLONE, IS_ZENOH

# Without shared memory, which would join the two hosts behind the network's back.
ACROSS_THE_LINK = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
}


def ip(line):
    return subprocess.run(["ip", *line.split()], check=True, capture_output=True, timeout=30).stdout


@pytest.fixture
def hosts():
    if os.geteuid() or not (shutil.which("ip") and shutil.which("nft")):
        pytest.skip("needs root, iproute2 and nftables")
    names, made = [f"rot_bridge_{os.getpid()}_{role}" for role in ("sensor", "bridge")], []
    try:
        for name in names:
            try:
                ip(f"netns add {name}")
            except subprocess.CalledProcessError as error:
                pytest.skip(f"cannot make a network namespace: {error.stderr.decode()}")
            made.append(name)
        ip(f"-n {names[0]} link add wire type veth peer name wire netns {names[1]}")
        for number, name in enumerate(names, 1):
            ip(f"-n {name} address add 192.0.2.{number}/24 dev wire")
            ip(f"-n {name} link set lo up")
            ip(f"-n {name} link set wire up")
        yield names
    finally:
        for name in made:
            ip(f"netns delete {name}")


@pytest.mark.skipif(IS_ZENOH, reason="the two hosts find each other by DDS, and have no router")
@pytest.mark.parametrize("offer", [[], ["best_effort"]], ids=["reliable", "best-effort"])
def test_the_turn_count_survives_loss_and_the_stream_survives_a_cut(hosts, robot, offer):
    def run(host, command):
        env = os.environ | ACROSS_THE_LINK
        env.pop("ROS_LOCALHOST_ONLY", None)
        return robot.run(["ip", "netns", "exec", host, *command], env=env)

    def receive(count):
        start = len(listener.lines)
        robot.wait(lambda: len(listener.lines) >= start + count)
        return [tuple(map(float, line.split())) for line in listener.lines[start:]]

    near, far = hosts
    # The carrier comes a moment after the link, and DDS looks for interfaces only as it starts.
    robot.wait(lambda: all(b"state UP" in ip(f"-n {host} link show wire") for host in hosts))
    robot.bridge = run(far, node_command(degrees=True))
    listener = run(far, [*peer.COMMAND, "listener", "/imu/data_euler"])
    sensor = run(near, [*peer.COMMAND, "sensor", "/imu/data", "Imu", 200, *offer])
    truth, output = receive(50)[-1]
    offset = output - truth  # The turns that the sensor made before it was discovered.

    for host in hosts:
        ip(f"netns exec {host} nft add table ip link")
        ip(f"netns exec {host} nft add chain ip link in {{ type filter hook input priority 0 ; }}")
        ip(f"netns exec {host} nft add rule ip link in iifname wire numgen random mod 5 0 drop")
    receive(20)
    samples = receive(1000)
    # Gaps are counted, not samples, since Cyclone also drops the sample after each lost one.
    gaps = sum(after[0] - before[0] > 2 for before, after in pairwise(samples))
    if offer:
        assert 0.13 < gaps / len(samples) < 0.27, "the link should lose a fifth"
        assert ("losing messages" in robot.bridge.log) != IS_CYCLONE  # That cannot say.
    waits_s = sorted(map(float, sensor.lines[-1000:]))
    assert waits_s[900] < 0.005, "a publish must not wait for the node"
    assert [output - truth for truth, output in samples] == pytest.approx(
        [offset] * len(samples), abs=1e-6
    )

    ip(f"-n {near} link set wire down")
    robot.wait_for_log("stale: no publisher")  # Long enough for DDS to forget the sensor.
    ip(f"-n {near} link set wire up")
    truth, output = receive(100)[-1]
    assert (output - truth + 180) % 360 == pytest.approx(180)
