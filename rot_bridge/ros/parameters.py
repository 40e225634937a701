"""The settings as ROS parameters: declared, checked at start-up, and validated on each change."""

from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node

from rot_bridge.ros import compat, qos
from rot_bridge.settings.node import PARAMETERS, NodeSettings
from rot_bridge.settings.schema import Setting
from rot_bridge.settings.spelling import suggest
from rot_bridge.settings.stream import Settings

_STREAM = Settings.definitions()
_OVERRIDES = "overrides."


class Parameters:
    """Declares every setting. Raises ValueError if the node was started with a bad value."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._foreign = set(node.get_parameters_by_prefix(""))  # rclpy's own, as use_sim_time.
        given = compat.parameter_overrides(node)
        for name, definition in PARAMETERS.items():
            if name in given:
                definition.parse(given[name])
            self._declare(name, definition)
        self.node_settings = NodeSettings(
            **{name: node.get_parameter(name).value for name in NodeSettings.definitions()}
        )

        for name in given:
            if name.startswith(_OVERRIDES):
                with suppress(ValueError):  # guard() reports it.
                    self._declare(name, self._definition(name))

    def guard(self, inputs: list[str], outputs: list[str]) -> None:
        """Report the unknown names that were given, and validate every change from now on.

        Which ``qos_overrides`` exist depends on the node's topics, and its role in each.
        """
        for topics, role in ((inputs, "subscription"), (outputs, "publisher")):
            self._foreign.update(name for each in topics for name in qos.override_names(each, role))
        for name in compat.parameter_overrides(self._node).keys() - self._foreign:
            try:
                self._definition(name)
            except ValueError as error:  # Not fatal: a /** file may be shared with other nodes.
                self._node.get_logger().warning(f"ignoring {error}")
        self._node.add_on_set_parameters_callback(self._validate)

    def by_topic(self, changes: dict[str, Any] | None = None) -> dict[str, Settings]:
        """Return each topic's settings, as they are or as they would be after the changes."""
        current = self._node.get_parameters_by_prefix("")
        values = {name: parameter.value for name, parameter in current.items()} | (changes or {})
        common = {name: _STREAM[name].parse(values[name]) for name in _STREAM}
        result = {}
        for topic in self.node_settings.topics:
            prefix = f"{_OVERRIDES}{topic}."
            own = {n: values[prefix + n] for n in _STREAM if values.get(prefix + n) is not None}
            try:
                result[topic] = Settings(**common | own)
            except ValueError as error:
                raise ValueError(f"{prefix[:-1]}: {error}" if own else error) from None
        return result

    def _declare(self, name: str, definition: Setting) -> None:
        # Typed dynamically and checked by us, since YAML makes an integer of 313 and of 50.
        descriptor = ParameterDescriptor(
            description=definition.meaning,
            additional_constraints=definition.kind.accepts,
            read_only=not definition.live,
            dynamic_typing=True,
        )
        default = definition.default
        self._node.declare_parameter(
            name, list(default) if isinstance(default, tuple) else default, descriptor
        )

    def _definition(self, name: str) -> Setting:
        """Return the setting that a name stands for, or raise a ValueError with the nearest."""
        if name in PARAMETERS:
            return PARAMETERS[name]
        topics = self.node_settings.topics
        head, _, rest = name.partition(".")
        topic, _, own = rest.rpartition(".")
        if head == "qos_overrides":
            nearest = get_close_matches(name, self._foreign, n=1, cutoff=0)[0]
            hint = f"did you mean {nearest!r}? The topic must be given by its full name"
        elif f"{head}." != _OVERRIDES:
            hint = suggest(head, [*PARAMETERS, "overrides", "qos_overrides", "use_sim_time"])
        elif topic not in topics:
            hint = f"in overrides.<topic>.<name>, spell it as in `topics`; {suggest(topic, topics)}"
        elif own not in _STREAM:
            hint = suggest(own, _STREAM)
        else:
            return _STREAM[own]
        raise ValueError(f"unknown parameter {name!r}: {hint}")

    def _validate(self, parameters: list[Any]) -> SetParametersResult:
        changes = {each.name: each.value for each in parameters if each.name not in self._foreign}
        try:
            for name in changes:
                if not self._definition(name).live:
                    raise ValueError(f"{name} is read-only: restart the node to change it")
            self.by_topic(changes)
        except ValueError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)
