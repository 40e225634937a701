"""The include through which one of our launch files was reached.

launch opens no scope for an include. It writes the include's arguments over the parent's, and
offers the included file no way to tell the two apart. But the include, and the parent's values
from before it, are on the call stack while the file is loaded and run, so we look there.
"""

import inspect
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions


class Include:
    """Make it while the file is being loaded, when the parent's arguments are still untouched."""

    def __init__(self, description: LaunchDescription) -> None:
        self._description = description
        context = _nearest_on_stack(LaunchContext)
        self._before = dict(context.launch_configurations) if context else {}

    def own_names(self, context: LaunchContext) -> set[str]:
        """Return the names of the arguments on the include itself, or on the command line."""
        action = self._action(context)
        if action is None:
            return set()
        names = (normalize_to_list_of_substitutions(name) for name, _ in action.launch_arguments)
        return {perform_substitutions(context, name) for name in names}

    def is_alone(self, context: LaunchContext) -> bool:
        """Whether our file is the whole launch. ``ros2 launch`` wraps it in a single include."""
        root = getattr(context.locals.event, "launch_description", None)
        return root is not None and list(root.entities) == [self._action(context)]

    def restore(self, context: LaunchContext) -> None:
        """Give the parent back the values that the include's arguments have replaced."""
        for name in self.own_names(context):
            if name in self._before:
                context.launch_configurations[name] = self._before[name]
            else:
                context.launch_configurations.pop(name, None)

    def _action(self, context: LaunchContext) -> Any:
        """None if a parent has taken our description in by some other means."""
        action = _nearest_on_stack(IncludeLaunchDescription)
        included = action and action.launch_description_source.get_launch_description(context)
        return action if included is self._description else None


def _nearest_on_stack(kind: type) -> Any:
    values = (value for each in inspect.stack(0) for value in each.frame.f_locals.values())
    return next((value for value in values if isinstance(value, kind)), None)
