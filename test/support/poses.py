"""The real recordings that come within 30 degrees of the lock of rpy, as SciPy's rotations."""

import numpy as np

from test.support.command import log
from test.support.data import recording, rocket, ximu_conjugated
from test.support.oracle import Rotation, from_euler


def _logged(name):
    return from_euler("sxyz", log(recording(name), "--continuity", "principal").angles)


NEAR_LOCK = {
    "x-IMU conjugated": lambda: Rotation.from_quat(ximu_conjugated()),
    "x-IMU": lambda: Rotation.from_quat(ximu_conjugated()).inv(),
    "KITTI": lambda: Rotation.from_matrix(
        np.loadtxt(recording("kitti.txt")).reshape(-1, 3, 4)[:, :, :3]
    ),
    "rocket": lambda: Rotation.from_quat(rocket()),
    "EuRoC": lambda: _logged("euroc.csv"),
    "ROV": lambda: _logged("rov_db3"),
}
