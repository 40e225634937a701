"""What lets a setting be defined once, as a field of its group's dataclass."""

import dataclasses
from collections.abc import Callable, Sequence
from enum import Flag, auto
from functools import cache
from typing import Any, NamedTuple

from rot_bridge.advice import Text
from rot_bridge.settings.kinds import Kind


class Scope(Flag):
    """Where a setting is offered: as a parameter, a flag of ``log``, a keyword of the library."""

    NODE = auto()
    LOG = auto()
    LIBRARY = auto()
    OVERRIDE = auto()
    """Only for one input, under ``overrides``."""
    NODE_AND_LOG = NODE | LOG
    ALL = NODE | LOG | LIBRARY


class Need(NamedTuple):
    """What an ``Input`` must be like for a setting to have an effect on it."""

    is_met: Callable[[Any], object]
    reason: Text
    """What to say if it is not."""


class Setting(NamedTuple):
    """What parameters, launch arguments, flags and the reference page are all made from."""

    name: str
    default: Any
    kind: Kind
    meaning: str
    group: str = ""
    """Its heading in the manual. It also says how much a change that ``restarts`` undoes: for the
    angles only the turn count, for the others the zero too, and for the inputs their sources."""
    live: bool = False
    """It may change while the node runs."""
    restarts: bool = False
    """Changing it gives the angles another meaning, so the turn count starts again."""
    scope: Scope = Scope.ALL
    needs: Sequence[Need] = ()

    def parse(self, value: object) -> Any:
        """Return the value in its normal form, or raise a ValueError that says what is valid."""
        try:
            parsed, why = self.kind.parse(value), ""
        except ValueError as error:
            parsed, why = None, f" ({error})"
        if parsed is None:
            raise ValueError(f"{self.name} must be {self.kind.accepts}{why}; got {value!r:.200}")
        return parsed

    @property
    def default_text(self) -> str:
        """The default as a user would type it."""
        if isinstance(self.default, tuple):
            return f"[{', '.join(map(str, self.default))}]"
        return str(self.default).lower() or '""'

    @property
    def help(self) -> str:
        """The meaning, the valid values and the default, in one paragraph."""
        return f"{self.meaning} Takes {self.kind.accepts}. Default: {self.default_text}."


def setting(default: object, kind: Kind, meaning: str, **more: Any) -> Any:
    """Define a field of a ``Group``. ``more`` are the other fields of ``Setting``."""
    definition = Setting("", default, kind, meaning, **more)
    return dataclasses.field(default=default, metadata={"definition": definition})


@dataclasses.dataclass(frozen=True)
class Group:
    """Settings that belong together. An instance cannot exist with an invalid value."""

    def __post_init__(self) -> None:
        for name, definition in self.definitions().items():
            object.__setattr__(self, name, definition.parse(getattr(self, name)))

    @classmethod
    def definitions(cls, scope: Scope = Scope.ALL | Scope.OVERRIDE) -> dict[str, Setting]:
        """Return, by name, each setting that is offered somewhere in this scope."""
        return {each.name: each for each in cls._definitions() if each.scope & scope}

    def changes_from(self, old: "Group") -> list[Setting]:
        definitions = self.definitions().items()
        return [each for name, each in definitions if getattr(self, name) != getattr(old, name)]

    @classmethod
    @cache
    def _definitions(cls) -> list[Setting]:
        fields = dataclasses.fields(cls)
        return [each.metadata["definition"]._replace(name=each.name) for each in fields]
