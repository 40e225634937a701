"""Which of a launch's arguments are meant for us, and their values."""

import difflib
from collections.abc import Iterable, Mapping, Set
from typing import Any

from rot_bridge.advice import OVERRIDES
from rot_bridge.settings.inputs import STREAM_SETTINGS
from rot_bridge.settings.kinds import Kind
from rot_bridge.settings.schema import Setting

PER_TOPIC = OVERRIDES, "qos_overrides."
"""How the names of those parameters start that cannot be declared, since they hold a topic's."""

_COUNT = Kind("a whole number", lambda text: int(text) if text.isdecimal() else None)
_ANY_TEXT = Kind("text", str)
_INHERITED = "namespace", "use_sim_time"
"""What a parent may set without passing it on. Its own ``field`` means something else."""


def read_arguments(
    settings: Iterable[Setting], given: Mapping[str, str], own: Set[str]
) -> tuple[dict[str, Any], list[str]]:
    """Return the values that are set, and what to tell the user.

    ``own`` names those of ``given`` that were passed to us; a bad one raises ValueError. The rest
    are a parent's, and may mean something else there.
    """
    by_name = {each.name: each for each in settings}
    by_name |= {name: _per_topic(name) for name in own if name.startswith(PER_TOPIC)}
    values, lines = {}, _misspellings(own, by_name.keys())
    for name, setting in by_name.items():
        if text := given.get(name):
            try:
                values[name] = setting.parse(text) if name in own else _inherit(setting, text)
            except ValueError as error:
                if name in own:
                    raise
                lines.append(f"rot_bridge ignores the parent's {name}:={text}: {error}")
    if _is_pushed(values.get("namespace", ""), given.get("ros_namespace", ""), "namespace" in own):
        values.pop("namespace", None)
    if inherited := [f"{name}:={given[name]}" for name in values if name not in own]:
        lines.append(f"rot_bridge inherits from the rest of the launch: {' '.join(inherited)}")
    return values, lines


def _per_topic(name: str) -> Setting:
    """A name that is unknown is passed on, for the node to warn of."""
    last = name.rpartition(".")[2]
    if last in STREAM_SETTINGS:
        return STREAM_SETTINGS[last]._replace(name=name)
    return Setting(name, "", _COUNT if last == "depth" else _ANY_TEXT, "")


def _inherit(setting: Setting, text: str) -> Any:
    if setting.name not in _INHERITED:
        raise ValueError("if it is meant for rot_bridge, pass it in the include's own arguments")
    return setting.parse(text)


def _is_pushed(namespace: str, pushed: str, is_own: bool) -> bool:
    """Whether the parent has already put us in this namespace.

    One that we only inherit, and that is not our own argument, may match any part of the parent's.
    """
    part, whole = (f"/{each.strip('/')}/".replace("//", "/") for each in (namespace, pushed))
    if namespace.startswith("/"):
        return not is_own and whole.startswith(part)
    return whole.endswith(part) if is_own else part in whole


def _misspellings(names: Set[str], valid: Set[str]) -> list[str]:
    """launch accepts any name in silence. Only near misses count, as it has names of its own."""
    return [
        f"rot_bridge has no argument {name!r}: did you mean {near!r}?"
        for name in sorted(names - valid)
        for near in difflib.get_close_matches(name, valid, n=1, cutoff=0.8)
    ]
