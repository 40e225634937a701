"""The command that we advise for installing a library."""

import shlex
import sys
from importlib.util import find_spec
from shutil import which

import numpy as np


def pip_command(*arguments: str) -> str:
    """Return a shell command that installs into this Python, and leaves its numpy as it is.

    ROS and the system's packages are built for that numpy, and a newer one stops them. From Ubuntu
    24.04 on, pip must be given leave to install for the system's Python. It is given as a variable,
    since an older pip refuses the flag. Run without sudo, pip writes only to the user's own folder.
    """
    words = [sys.executable, "-m", "pip", "install", *arguments, f"numpy=={np.__version__}"]
    return f"{_get_pip()}PIP_BREAK_SYSTEM_PACKAGES=1 {shlex.join(words)}"


def _get_pip() -> str:
    """Return what must come first if there is no pip. Ubuntu's own Python has no ensurepip."""
    if find_spec("pip"):
        return ""
    if sys.prefix == sys.base_prefix and which("apt"):
        return "sudo apt install python3-pip && "
    return f"{shlex.quote(sys.executable)} -m ensurepip && "
