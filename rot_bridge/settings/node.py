"""The settings of the node as a whole."""

from array import array
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rot_bridge.settings.kinds import BOOLEAN, Kind, choice, is_topic_name, number, split_list, text
from rot_bridge.settings.schema import Group, Scope, Setting, setting
from rot_bridge.settings.stream import Settings

_setting = partial(setting, group="The node")


def _words(value: object) -> list[str] | None:
    items = value if isinstance(value, list | tuple | array) else [value]
    if not all(isinstance(item, str | int) and not isinstance(item, bool) for item in items):
        return None
    return [word for item in items for word in split_list(str(item))]


def _topic_names(value: object) -> tuple[str, ...] | None:
    names = _words(value)
    if names is None or not all(map(is_topic_name, names)):
        return None
    return tuple(names)


def _frame_names(value: object) -> tuple[str, ...] | None:
    names = _words(value)
    return None if names is None or "/" in names else tuple(n.removeprefix("/") for n in names)


def _existing_file(value: object) -> Path | None:
    file = Path(str(value)).expanduser()
    return file if file.is_file() else None


@dataclass(frozen=True)
class NodeSettings(Group):
    """What cannot differ between topics."""

    topics: tuple[str, ...] = _setting(
        ("imu/data",),
        Kind("valid topic names, as a list or separated by commas", _topic_names),
        "The topics to read. The default is not used if you set tf_frames or all_topics.",
        live=True,
    )
    tf_frames: tuple[str, ...] = _setting(
        (),
        Kind("frame names, as a list or separated by commas", _frame_names),
        "The frames to follow in /tf and /tf_static.",
        live=True,
    )
    all_topics: bool = _setting(
        False,
        BOOLEAN,
        "Also read every topic whose type is a standard or known one, such as Imu, Odometry, "
        "PoseStamped or PX4's VehicleAttitude.",
        live=True,
    )
    batch_ms: float = _setting(
        0.0,
        number(100),  # An input's queue holds 1,000 messages, which 5 kHz half fills in that time.
        "Collect messages for this many milliseconds and then handle them together. That takes "
        "less CPU, but delays them. With 0, each is handled at once.",
        live=True,
    )


PARAMETERS = NodeSettings.definitions() | Settings.definitions(Scope.NODE)
"""The node's parameters."""

USE_SIM_TIME = Setting("use_sim_time", False, BOOLEAN, "Take the time from /clock.", live=True)

_NAME = r"[A-Za-z_]\w*"
_LAUNCH_ONLY = (
    Setting(
        "rot_bridge_name",
        "rot_bridge",
        text(_NAME, "letters, digits and underscores, with no digit first"),
        "The node's name.",
    ),
    Setting(
        "namespace",
        "",
        text(rf"/?({_NAME}/)*({_NAME})?", "a namespace such as robot1 or /fleet/robot1"),
        "The node's namespace, in which relative topics are resolved.",
    ),
    Setting(
        "params_file",
        "",
        Kind("an existing file", _existing_file),
        "A parameter file. An argument that is given overrides it; no other does.",
    ),
)

LAUNCH_ARGUMENTS = {each.name: each for each in (*PARAMETERS.values(), USE_SIM_TIME, *_LAUNCH_ONLY)}
"""The arguments that all the launch files take."""

VIEWER = Setting(
    "viewer",
    "attitude",
    choice("attitude", "rqt_plot"),
    "What shows the angles. attitude: our plugin for rqt. rqt_plot: all curves in one plot.",
)
"""A further argument of the launch files that open a window."""
