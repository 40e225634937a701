"""What the flags of ``echo`` ask for, in the terms of the node's parameters."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rot_bridge.advice import OVERRIDES, Advice
from rot_bridge.settings.inputs import (
    Input,
    Resolve,
    check_overridden,
    common_values,
    plan_inputs,
    review,
)
from rot_bridge.settings.node import NodeSettings
from rot_bridge.settings.parameter_file import ParameterFile
from rot_bridge.settings.stream import Settings


@dataclass(frozen=True)
class EchoFlags:
    """Flags win over the parameter file, and that over the presets."""

    topics: Sequence[str]
    frames: Sequence[str]
    all_topics: bool
    common: Mapping[str, Any]
    overrides: Mapping[str, Mapping[str, Any]]
    stored: ParameterFile
    presets: Mapping[str, Any]
    """What holds unless it is given. It draws no warning where it has no effect."""
    resolve: Resolve = str
    sources: Mapping[str, str] = field(default_factory=dict)
    """Topics to read in place of those that were named."""

    def inputs(self, discovered: Iterable[str] = ()) -> list[Input]:
        """Return the inputs. Raises ValueError on a bad value, or an override that fits none."""
        inputs = plan_inputs(self._values(), self.resolve, discovered)
        if inputs and not self.all_topics:
            check_overridden(self.overrides, inputs, "which is no input")
        return inputs

    def review(self) -> list[Advice]:
        """Return a warning for each flag that is valid, but probably a mistake."""
        return review(common_values(self.common), self.inputs(["/TOPIC"]))

    def shared_settings(self) -> Settings:
        """Return those that hold for an input with none of its own."""
        return Settings(**common_values(self._values()))

    def with_presets(self, **presets: Any) -> "EchoFlags":
        return replace(self, presets={**self.presets, **presets})

    def _values(self) -> dict[str, Any]:
        values = {name: each.default for name, each in NodeSettings.definitions().items()}
        values |= {**self.presets, **self.stored.values, **self.common}
        for owner, own in self.overrides.items():
            values |= {f"{OVERRIDES}{owner}.{name}": value for name, value in own.items()}
        # A topic and a frame of one name would share their outputs in the node. Here a label helps.
        taken = {topic.lstrip("/") for topic in self.topics}
        labels = {f"tf/{frame}" if frame in taken else frame: frame for frame in self.frames}
        sources = {**labels, **self.sources}
        values |= {f"{OVERRIDES}{a}.source": b for a, b in sources.items() if a != b}
        inputs = {"topics": self.topics, "tf_frames": [*labels], "all_topics": self.all_topics}
        return values | inputs
