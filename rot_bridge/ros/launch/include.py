"""A launch description that knows the include through which it was reached.

launch opens no scope for an include. It writes the include's arguments over the parent's, and
offers the included file no way to tell the two apart. But each include first asks the description
which arguments it declares, so we look at who is asking.
"""

import inspect
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions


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
