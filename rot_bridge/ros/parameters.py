"""The settings as ROS parameters: declared, checked at start-up, and validated on each change."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node

from rot_bridge.advice import OVERRIDES, Advice, suggest
from rot_bridge.ros import compat, qos
from rot_bridge.ros.launch.layers import PRESETS
from rot_bridge.ros.names import resolver
from rot_bridge.settings.inputs import (
    STREAM_SETTINGS,
    Input,
    common_values,
    overrides_by_input,
    plan_inputs,
    review,
    topics_read,
)
from rot_bridge.settings.kinds import LONGEST_NAME, check_length, check_size, is_topic_name
from rot_bridge.settings.node import PARAMETERS
from rot_bridge.settings.parameter_file import Section, read_sections
from rot_bridge.settings.schema import Setting

_USUAL_NAMES = {"rot_bridge", "rot_bridge_node"}


def _presets(files: Mapping[str, list[Section]]) -> dict[str, Any]:
    """Return the values, as text, that one of our launch files has set in the user's stead."""
    sections = (each for sections in files.values() for each in sections)
    return next((each.values for each in sections if each.key == PRESETS), {})


def _warn_of_wrong_keys(node: Node, files: Mapping[str, list[Section]]) -> None:
    """Check each file. ROS passes over a key for another node in silence."""
    full_name, names = node.get_fully_qualified_name(), {node.get_name(), *_USUAL_NAMES}
    for file, sections in files.items():
        named = [each for each in sections if each.key.rpartition("/")[2] in names]
        # If one fits, the rest are for other bridges, as in the file of a whole fleet.
        if named and not any(each.is_for(full_name) for each in named):
            keys = ", ".join(repr(each.key) for each in named)
            node.get_logger().warning(
                f"ignoring the parameters under {keys} in {file}: this node's key is "
                f"'{full_name}', or '/**/{node.get_name()}' for any namespace"
            )


def _read_files() -> dict[str, list[Section]]:
    """ROS has accepted each, so one that we cannot read again, such as a pipe, is no fault."""
    files = {}
    for flag, file in pairwise(sys.argv):
        if flag == "--params-file" and Path(file).is_file():
            with suppress(OSError, ValueError):
                files[file] = read_sections(Path(file))
    return files


class Parameters:
    """Declares every setting. Raises ValueError if the node was started with a bad value."""

    def __init__(self, node: Node) -> None:
        self._node, self._resolve = node, resolver(node)
        self._rclpy_own = set(node.get_parameters_by_prefix(""))  # Such as use_sim_time.
        self._files = _read_files()
        self._presets = _presets(self._files)
        given = compat.parameter_overrides(node)
        values = {  # A file's empty list has no type, and so arrives as None.
            name: each.parse([] if given[name] is None else given[name])
            for name, each in PARAMETERS.items()
            if name in given
        }
        other_inputs = values.get("tf_frames") or values.get("all_topics")
        for name in filter(qos.is_override_name, given):
            node.declare_parameter(name, given[name], ParameterDescriptor(read_only=True))
        for name, definition in PARAMETERS.items():
            if name in given and given[name] is None:
                self._declare(name, definition._replace(default=()), ignore_override=True)
            elif name == "topics" and other_inputs:
                self._declare(name, definition._replace(default=()))
            else:
                self._declare(name, definition)
        for name in given:  # Also those of an input that is yet to be listed.
            if name.startswith(OVERRIDES) and (own := STREAM_SETTINGS.get(name.rpartition(".")[2])):
                self._declare(name, own)
        if not (self.inputs(self._overridden(self._values())) or self.all_topics):
            raise ValueError("there is no input: set topics, tf_frames or all_topics")

    @property
    def all_topics(self) -> bool:
        """Whether inputs are to be discovered."""
        return bool(PARAMETERS["all_topics"].parse(self._node.get_parameter("all_topics").value))

    def inputs(self, discovered: Iterable[str] = ()) -> list[Input]:
        return plan_inputs(self._values(), self._resolve, discovered)

    def review(self) -> list[Advice]:
        """Return a warning for each setting that has no effect, or may reach the wrong input."""
        values = self._values()
        any_topic = [*self._overridden(values), "/TOPIC"]  # Stands for what all_topics may find.
        chosen = {n: v for n, v in values.items() if str(v).lower() != self._presets.get(n)}
        return review(common_values(chosen), self.inputs(any_topic))

    def guard(self) -> None:
        """Report the unknown names that were given, and validate every change from now on."""
        inputs = self.inputs()
        for name in compat.parameter_overrides(self._node).keys() - self._rclpy_own:
            try:
                if not self._is_qos_override(name, inputs):
                    self._definition(name, inputs, self.all_topics)
            except ValueError as error:  # Not fatal: a /** file may be shared with other nodes.
                self._node.get_logger().warning(f"ignoring {error}")
        _warn_of_wrong_keys(self._node, self._files)
        self._node.add_on_set_parameters_callback(self._validate)

    def _values(self) -> dict[str, Any]:
        return {name: each.value for name, each in self._node.get_parameters_by_prefix("").items()}

    def _declare(self, name: str, definition: Setting, ignore_override: bool = False) -> None:
        # Typed dynamically and checked by us, since YAML makes an integer of 313 and of 50.
        descriptor = ParameterDescriptor(
            description=definition.meaning,
            additional_constraints=definition.kind.accepts,
            read_only=not definition.live,
            dynamic_typing=True,
        )
        default = definition.default
        if isinstance(default, tuple):  # rclpy would take an empty list for one of bytes.
            default = list(default) or ""
        self._node.declare_parameter(name, default, descriptor, ignore_override)

    def _is_qos_override(self, name: str, inputs: list[Input]) -> bool:
        """Raises ValueError if it is meant as one, but is none of any topic of ours."""
        if not name.startswith("qos_overrides."):
            return False
        resolve = self._node.resolve_topic_name
        names = qos.override_names([*topics_read(inputs, resolve), resolve("/tf")], "subscription")
        names += qos.override_names(
            (each.topic_name for each in self._node.publishers), "publisher"
        )
        if name in names or (self.all_topics and qos.is_override_name(name)):
            return True
        (nearest,) = get_close_matches(name, names, n=1, cutoff=0)
        raise ValueError(
            f"unknown parameter {name!r}: did you mean {nearest!r}? The topic must be given by its "
            "full name"
        )

    def _definition(self, name: str, inputs: list[Input], any_input: bool) -> Setting:
        """Return the setting that a name stands for, or raise a ValueError with the nearest."""
        if name in PARAMETERS:
            return PARAMETERS[name]
        owner, _, own = name.removeprefix(OVERRIDES).rpartition(".")
        if name in STREAM_SETTINGS:
            choices = f"it is for one input only, as {OVERRIDES}<input>.{name}"
        elif not name.startswith(OVERRIDES):
            others = ["overrides", "qos_overrides", "use_sim_time"]
            choices = suggest(name.partition(".")[0], [*PARAMETERS, *others])
        elif not any_input and owner not in _names(inputs):
            choices = "it has no effect until that input is listed in `topics` or `tf_frames`; "
            choices += suggest(owner, _names(inputs))
        elif own not in STREAM_SETTINGS:
            choices = suggest(own, STREAM_SETTINGS)
        else:
            return STREAM_SETTINGS[own]
        raise ValueError(f"unknown parameter {name!r}: {choices}")

    def _validate(self, parameters: list[Any]) -> SetParametersResult:
        try:
            self._check({p.name: p.value for p in parameters if p.name not in self._rclpy_own})
        except ValueError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _check(self, changes: Mapping[str, Any]) -> None:
        for name, value in changes.items():
            check_length("a parameter's name", name, LONGEST_NAME)
            check_size(name, value)
        if not changes:
            return
        before, values = self.inputs(), {**self._values(), **changes}
        # As if every topic with overrides had been found, so that a bad value is refused now.
        after = plan_inputs(values, self._resolve, self._overridden(values))
        for name, value in changes.items():
            if name.startswith("qos_overrides."):
                self._is_qos_override(name, after)
                raise ValueError(f"{name} is read-only: restart the node to change it")
            definition = self._definition(name, after, self.all_topics or value is None)
            owner = name.removeprefix(OVERRIDES).rpartition(".")[0]
            is_running = not owner or owner in _names(before) or self.all_topics
            if is_running and not definition.live:
                raise ValueError(f"{name} is read-only: restart the node to change it")

    def _overridden(self, values: Mapping[str, Any]) -> list[str]:
        topics = filter(is_topic_name, overrides_by_input(values))
        return list(map(self._resolve, topics))


def _names(inputs: list[Input]) -> list[str]:
    return [name for each in inputs for side in each.sides for name in {side.name, *side.keys}]
