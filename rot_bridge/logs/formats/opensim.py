"""OpenSim's storage files of orientations: time in seconds, and w, x, y, z in each other cell."""

import re

from rot_bridge.logs.content import Content
from rot_bridge.logs.recording import Recording, Report, Selection
from rot_bridge.logs.table.reader import interpret
from rot_bridge.logs.table.text.vectors import spread

_DATA_TYPE = re.compile(r'"?DataType\s*=\s*Quaternion\b', re.I)


def accepts(content: Content, selection: Selection) -> bool:
    """Say whether the header declares quaternions."""
    return any(map(_DATA_TYPE.match, content.lines.head))


def read(content: Content, selection: Selection, report: Report) -> Recording:
    """Open the table, with columns such as ``torso_imu.w``."""
    table = spread(content.lines, 4, axes="wxyz")
    table.layout = "OpenSim"
    return interpret(table, selection, report, content.progress)
