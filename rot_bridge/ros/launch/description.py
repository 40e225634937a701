"""A launch description that leaves its parent's arguments and environment as it found them.

launch opens no scope for an include. It writes the include's arguments over the parent's, and
offers the included file no way to tell the two apart. But each include first asks the description
which arguments it declares, so we look at who is asking.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
)
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from rot_bridge.ros.launch.arguments import PER_TOPIC, read_arguments
from rot_bridge.settings.node import LAUNCH_ARGUMENTS, PARAMETERS, USE_SIM_TIME
from rot_bridge.settings.schema import Setting


class IncludedDescription(LaunchDescription):  # type: ignore[misc]
    """Taken in without an include, it has no arguments of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.own_names: set[str] = set()
        """The arguments on the include itself, or on the command line."""
        self._include: Any = None
        self._before: dict[str, str] = {}

    def get_launch_arguments_with_include_launch_description_actions(self, *args: Any) -> Any:
        """If an include asks, note what it is about to replace."""
        caller = inspect.stack(0)[1].frame.f_locals
        if isinstance(include := caller.get("self"), IncludeLaunchDescription):
            context = caller["context"]
            self._include, self._before = include, dict(context.launch_configurations)
            self.own_names = {
                perform_substitutions(context, normalize_to_list_of_substitutions(name))
                for name, _ in include.launch_arguments
            }
        return super().get_launch_arguments_with_include_launch_description_actions(*args)

    def is_alone(self, context: LaunchContext) -> bool:
        """Whether our file is the whole launch. ``ros2 launch`` wraps it in a single include."""
        root = getattr(context.locals.event, "launch_description", None)
        return root is not None and list(root.entities) == [self._include]

    def restore(self, context: LaunchContext) -> None:
        """Undo the include's arguments, for the parent's sake."""
        for name in self.own_names:
            context.launch_configurations.pop(name, None)
        context.launch_configurations.update(self._before)


@dataclass(frozen=True)
class Request:
    """What a launch file is asked to do."""

    values: dict[str, Any]
    """The arguments that are set. The others leave the parameter file in force."""
    alone: bool
    """There is no parent, so the launch is ours to end."""

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, LAUNCH_ARGUMENTS[name].default)

    @property
    def parameters(self) -> dict[str, Any]:
        """Those of the values that are for the node."""
        names = {*PARAMETERS, USE_SIM_TIME.name}
        names.update(name for name in self.values if name.startswith(PER_TOPIC))
        return {name: value for name, value in self.values.items() if name in names}


def describe(start: Callable[[Request], list[Action]], *extra: Setting) -> LaunchDescription:
    """Describe a file that takes every launch argument and ``extra``, and runs ``start``."""
    settings = [*LAUNCH_ARGUMENTS.values(), *extra]
    description = IncludedDescription()

    def run(context: LaunchContext) -> list[Action]:
        given = context.launch_configurations
        values, lines = read_arguments(settings, given, description.own_names)
        actions = start(Request(values, description.is_alone(context)))
        return [*(LogInfo(msg=line) for line in lines), *actions]

    # A group undoes all that is set within it, in the environment too. Declaring comes last, so
    # that no default passes for a given value.
    description.add_action(GroupAction([OpaqueFunction(function=run), *map(_declare, settings)]))
    description.add_action(OpaqueFunction(function=description.restore))
    return description


def _declare(each: Setting) -> Action:
    default, text = each.default_text.strip('"'), f"{each.meaning} Takes {each.kind.accepts}."
    return DeclareLaunchArgument(each.name, default_value=default, description=text)
