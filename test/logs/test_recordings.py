"""Each real recording converts, and agrees with SciPy, or is refused for the right reason."""

import re
from functools import reduce

import numpy as np
import pytest

from test.support.command import log
from test.support.data import bag_messages, recording, ximu_conjugated
from test.support.oracle import Rotation, between, from_euler, largest_step_deg


def assert_agrees(rotations, name, *flags, exact=1e-9):
    run = log(recording(name), *flags)
    angles = run.angles
    error = between(from_euler("sxyz", angles), rotations)
    outside_band = np.abs(np.cos(angles[:, 1])) > np.sin(np.radians(5.01))
    assert error[outside_band].max() < exact
    assert error.max() <= np.radians(0.5)
    return run


@pytest.mark.parametrize(
    ("name", "delimiter", "title_rows", "xyzw", "first_time", "flags"),
    [
        ("euroc.csv", ",", 1, (5, 6, 7, 4), "1403715524.907143168", []),
        ("px4_attitude.csv", ",", 1, (5, 6, 7, 4), "38.428105", []),
        ("rocket.csv", ",", 1, (25, 26, 27, 24), "779.45600143", []),
        ("tum.txt", None, 3, (4, 5, 6, 7), "1311868163.8697", []),
        ("xsens.txt", None, 5, (11, 12, 13, 10), "1", []),
        ("ximu_quaternion.csv", ",", 1, (2, 3, 4, 1), "1", ["--field-order", "wxyz"]),
    ],
)
def test_tables(name, delimiter, title_rows, xyzw, first_time, flags):
    quaternions = np.loadtxt(
        recording(name), delimiter=delimiter, skiprows=title_rows, usecols=xyzw
    )
    assert assert_agrees(Rotation.from_quat(quaternions), name, *flags).times[0] == first_time


def test_kitti_draws_advice_that_holds():
    matrices = np.loadtxt(recording("kitti.txt")).reshape(-1, 3, 4)[:, :, :3]
    run = assert_agrees(Rotation.from_matrix(matrices), "kitti.txt", exact=1e-6)  # Seven digits.
    advised = re.search(r"--sequence (\w+)", run.err)[1]
    angles = log(recording("kitti.txt"), "--sequence", advised, "--degrees").angles
    assert np.abs(angles[:, 1]).max() < 10


@pytest.mark.parametrize(
    ("name", "topic", "path"),
    [
        ("jackal.bag", "/imu/data", ""),
        ("jackal.bag", "/jackal_velocity_controller/odom", "pose pose"),
        ("rov_db3", "/logic_tube/imu", ""),
        ("auv_mcap", "/coug2/modem_imu", ""),
        ("auv_mcap", "/coug2/dvl/dead_reckoning", "pose pose"),
    ],
)
def test_bags(name, topic, path):
    found = [reduce(getattr, path.split(), m).orientation for _, m in bag_messages(name, topic)]
    rotations = Rotation.from_quat([(q.x, q.y, q.z, q.w) for q in found])
    assert float(assert_agrees(rotations, name, "--topic", topic).times[0]) > 0


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ximu_quaternion.csv", "--field-order"),
        ("ximu_euler.csv", "no quaternion.*--input-representation"),
        ("no_orientation.bag", "13964, zero quaternion.*imu_filter_madgwick"),
        ("jackal.bag", "--topic.*/imu/data.*/odom"),
        ("auv_mcap", "--topic.*/coug2/modem_imu.*/tf"),
    ],
)
def test_refusals(name, cause):
    pytest.importorskip("rosbags")
    assert re.search(cause, log(recording(name)).refusal, re.S)


@pytest.mark.parametrize("name", ["kitti.txt", "ximu_quaternion.csv"])
def test_the_automatic_sequence_is_calm_and_exact(name, tmp_path):
    path = recording(name)
    if name.startswith("ximu"):
        np.savetxt(path := tmp_path / name, ximu_conjugated(), delimiter=",", header="x,y,z,w")
    run = log(path, "--sequence", "auto", "--degrees")
    chosen = re.search(r"auto chose (\w+)", run.err)[1]
    assert run.out.startswith(f"row,{chosen}_")
    rotations = from_euler("sxyz", log(path, "--continuity", "principal").angles)
    assert between(from_euler(chosen, run.angles, True), rotations).max() < 1e-12
    assert largest_step_deg(run.angles, rotations) <= 6
