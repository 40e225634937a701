"""Everything that we ask of transforms3d, with its w-first quaternions turned into ROS order."""

import importlib
from collections.abc import Sequence
from functools import cache
from types import ModuleType

import numpy as np

from rot_bridge.installing import pip_command
from rot_bridge.rotation.quaternion import Quaternion


@cache
def load_transforms3d() -> ModuleType:
    """Import transforms3d on first use, so that commands can report a broken copy in one line."""
    try:
        return importlib.import_module("transforms3d")
    except (ImportError, AttributeError) as error:
        cause = str(error).partition("\n")[0]
        raise ImportError(
            f"cannot import transforms3d ({cause}). Old copies clash with a newer numpy "
            f"(0.3.1 with numpy 1.24, 0.4.1 with numpy 2), and numpy here is {np.__version__}. "
            f"Run: {pip_command('--upgrade', 'transforms3d>=0.4.2')}"
        ) from error


def _from_wxyz(wxyz: Sequence[float]) -> Quaternion:
    w, x, y, z = map(float, wxyz)
    return x, y, z, w


def quaternion_from_euler(angles: Sequence[float], sequence_name: str) -> Quaternion:
    """Convert three angles in radians, listed as the canonical sequence name is written."""
    return _from_wxyz(load_transforms3d().euler.euler2quat(*angles, sequence_name))
