"""A ROS parameter file, read without ROS: which nodes its parts are for, and what they set."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from rot_bridge.advice import OVERRIDES
from rot_bridge.settings.inputs import STREAM_SETTINGS, common_values, overrides_by_input
from rot_bridge.settings.kinds import BOOLEAN
from rot_bridge.settings.node import PARAMETERS, USE_SIM_TIME

_WILDCARDS = {"**": r"(/[^/]+)*", "*": r"/[^/]+"}
_YAML_TRUTH = {"y": True, "yes": True, "on": True, "n": False, "no": False, "off": False}
_MOST_BYTES, _MOST_VALUES = 1_000_000, 50_000


class Section(NamedTuple):
    """What stands under one node's key. Each value is text, or a list of texts."""

    key: str
    values: dict[str, Any]

    def is_for(self, node_name: str) -> bool:
        parts = (_WILDCARDS.get(p, f"/{re.escape(p)}") for p in self.key.split("/") if p)
        return bool(re.fullmatch("".join(parts), f"/{node_name.lstrip('/')}"))


class ParameterFile(NamedTuple):
    """What a file gives to the one rot_bridge that it is for."""

    values: Mapping[str, Any]
    namespace: str = ""

    @classmethod
    def read(cls, path: Path) -> "ParameterFile":
        """Raises ValueError if it is for none, or for several that differ."""
        sections = read_sections(path)
        ours = [each for each in sections if _is_a_bridges(each)]
        if not ours:
            raise ValueError(f"{path} sets no parameter of a rot_bridge: give the node's file")
        keys = list(dict.fromkeys(each.key for each in ours))
        # A key with a wildcard that fits another key is only more of that node's parameters.
        nodes = [k for k in keys if not any(Section(k, {}).is_for(o) for o in keys if o != k)]
        by_node = {key: _merged(sections, key) for key in nodes or keys[:1]}
        (key, values), *others = by_node.items()
        if any(each != values for _, each in others):
            raise ValueError(
                f"{path} is for several nodes that differ ({', '.join(by_node):.300}): copy the "
                "part of one into a file of its own"
            )
        namespace = key.strip("/").rpartition("/")[0]
        return cls(values, "" if others or "*" in namespace or not namespace else f"/{namespace}")

    def resolve(self, topic: str) -> str:
        """Return a topic's full name, as the node would."""
        return topic if topic.startswith("/") else f"{self.namespace}/{topic}"

    @property
    def topics(self) -> Sequence[str]:
        """Those that it lists, by their full names; with ``all_topics``, those that it mentions."""
        listed = [*self.values.get("topics", ())]
        if self.values.get("all_topics"):
            listed += (name for name in overrides_by_input(self.values) if name not in self.frames)
        return list(dict.fromkeys(map(self.resolve, listed)))

    @property
    def frames(self) -> Sequence[str]:
        return tuple(self.values.get("tf_frames", ()))

    def settings_for(self, name: str, is_frame: bool) -> dict[str, Any]:
        """Return all that it sets for an input, with the full names of the topics in that."""
        values = common_values(self.values)
        for key, own in overrides_by_input(self.values).items():
            if key == name if is_frame else self.resolve(key) == self.resolve(name):
                values |= own
        topics = [] if is_frame else ["source"]
        topics += [] if values.get("reference_topic") in self.frames else ["reference_topic"]
        return values | {each: self.resolve(values[each]) for each in topics if values.get(each)}

    def less(self, names: Mapping[str, object]) -> "ParameterFile":
        """Return it without these settings, for any input, since flags have given them."""
        kept = {n: value for n, value in self.values.items() if n.rpartition(".")[2] not in names}
        return self._replace(values=kept)


NO_FILE = ParameterFile({})


def read_sections(path: Path) -> list[Section]:
    """Return the parts of a file, in its order. Raises ValueError or OSError."""
    import yaml  # The commands start without it, and say how to install what they lack.

    with path.open("rb") as file:
        data = file.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"{path} is over {_MOST_BYTES:,} bytes long: give a parameter file")
    sections: dict[str, Section] = {}
    try:
        for count, (keys, value) in enumerate(_leaves(yaml.load(data, yaml.BaseLoader))):
            if count > _MOST_VALUES:
                raise ValueError(f"{path} holds over {_MOST_VALUES:,} values: remove its aliases")
            if "ros__parameters" in keys[:-1]:  # A namespace may be a level of its own above it.
                split = keys.index("ros__parameters")
                key, name = "/".join(keys[:split]), ".".join(keys[split + 1 :])
                sections.setdefault(key, Section(key, {})).values[name] = value
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{path} is no YAML: {' '.join(str(error).split()):.300}") from None
    return list(sections.values())


def _leaves(tree: object, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(tree, dict) and tree:
        for key, below in tree.items():
            yield from _leaves(below, (*keys, key))
    elif isinstance(tree, list) and not all(isinstance(each, str) for each in tree):
        yield keys, "a list of lists"  # ROS has none, and aliases could make it endless.
    else:
        yield keys, tree


def _is_ours(name: str) -> bool:
    if name.startswith(OVERRIDES):
        return name.rpartition(".")[2] in STREAM_SETTINGS
    return name in PARAMETERS


def is_for_any_node(name: str) -> bool:
    return name == "use_sim_time" or name.startswith("qos_overrides.")


def _is_a_bridges(section: Section) -> bool:
    """The other nodes of a robot's file may have a parameter or two of the same name."""
    names = [name for name in section.values if not is_for_any_node(name)]
    ours = sum(map(_is_ours, names))
    is_shared = not section.key.strip("/*")
    return "rot_bridge" in section.key or (ours > 0 and (is_shared or 2 * ours >= len(names)))


def _merged(sections: list[Section], key: str) -> dict[str, Any]:
    fitting = (each for each in sections if each.key == key or each.is_for(key))
    values = {name: value for each in fitting for name, value in each.values.items()}
    return {n: _parse(n, v) for n, v in values.items() if _is_ours(n) or is_for_any_node(n)}


def _parse(name: str, value: Any) -> Any:
    """Type a value as ROS does, and check it as the node does."""
    last = name.rpartition(".")[2]
    if name.startswith("qos_overrides."):
        return int(value) if str(value).isdecimal() else value
    setting = USE_SIM_TIME if name == USE_SIM_TIME.name else PARAMETERS.get(name)
    setting = setting or STREAM_SETTINGS[last]
    if setting.kind is BOOLEAN:
        value = _YAML_TRUTH.get(str(value).lower(), value)
    return setting._replace(name=name).parse(value)
