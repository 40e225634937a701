"""From the command line's flags to finished sources: one for each stream, with its settings."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from rot_bridge.advice import flag
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.settings.inputs import Input, check_overridden, make_input, without_joint_on_bases
from rot_bridge.settings.parameter_file import ParameterFile
from rot_bridge.settings.stream import Settings

FOR_TABLES = ("columns", "time_column", "time_unit", "rate_hz")
_OF_THE_OUTPUT = ("sequence", "degrees")  # Its header names them once, for all streams.
_OF_MESSAGES = ("source", "reference_topic", "field", "stamp_field")


class _Part(NamedTuple):
    """What one stream reads."""

    topic: str | None = None
    child_frame: str | None = None
    tf_frame: str | None = None
    sensor: str | None = None


@dataclass(frozen=True)
class Source:
    """A file, and what the user's flags say about the part of it to read."""

    path: Path
    input: Input
    """Its settings, and those of its reference."""
    topic: str | None = None
    child_frame: str | None = None
    tf_frame: str | None = None
    sensor: str | None = None
    label: str = ""
    """What tells it from the other streams of the run, if there are any."""
    layout: str = ""
    """What a table with no header may be taken for: that of its reference."""
    columns: Sequence[str] | None = None
    time_column: str | None = None
    time_unit: str | None = None
    rate_hz: str | None = None
    storage: Any = None
    """The bag's ``Storage``, if it is open already, for several streams to share."""

    @property
    def settings(self) -> Settings:
        return self.input.settings

    @property
    def is_paired(self) -> bool:
        return bool(self.input.reference or self.input.is_reference)

    @property
    def field_order(self) -> str | None:
        """None unless it was given, since the order of unnamed columns is never assumed."""
        return None if self.settings.field_order == "auto" else self.settings.field_order


def plan_sources(
    path: Path,
    storage: Any,
    flags: Namespace,
    common: Mapping[str, Any],
    overrides: Mapping[str, Mapping[str, Any]],
    stored: ParameterFile,
) -> list[Source]:
    """Return a source for each stream. Raises ValueError on a setting that fits none.

    ``common`` holds for every input, and ``overrides`` for the inputs that they name. Both win over
    the node's ``stored`` parameters.
    """
    if common.get("reference_frame") and not (flags.tf_frame or stored.frames):
        raise ValueError("--reference-frame is what a --tf-frame is seen from: give that too")
    labels = _labelled_parts(flags, storage, stored)

    def make(names: list[str], is_frame: bool, is_alone: bool) -> Input:
        bare = [name.lstrip("/") for name in names]
        own = {key: values for key, values in overrides.items() if key.lstrip("/") in bare}
        of_node = stored.settings_for(names[0], is_frame) if storage else _for_a_table(stored)
        return make_input(names[0], is_frame, {**of_node, **common}, own, is_alone)

    def input_of(part: _Part) -> Input:
        picked = part.tf_frame or part.child_frame or part.sensor or part.topic
        name, *_ = names = [picked] if picked else [path.name, str(path)]
        wanted = make(names, bool(part.tf_frame), len(labels) == 1 and not flags.reference)
        other = flags.reference or wanted.settings.reference_topic
        if not flags.reference and (not other or stored.resolve(other) == stored.resolve(name)):
            return wanted
        reference = make([other], not flags.reference and other in stored.frames, False)
        return replace(wanted, reference=replace(reference, is_reference=True))

    inputs = without_joint_on_bases(list(map(input_of, labels)))
    check_overridden(overrides, inputs, "which no other flag does")
    for name in _OF_THE_OUTPUT:
        if len({getattr(each.settings, name) for each in inputs}) > 1:
            raise ValueError(f"all streams share one {name}: give it as {flag(name)}")
    of_file = {"storage": storage} | {name: getattr(flags, name) for name in FOR_TABLES}
    sources = []
    for each, part in zip(inputs, labels, strict=True):
        source = Source(path, each, *part, labels[part], **of_file)
        if other := each.settings.source:
            source = (
                replace(source, tf_frame=other) if each.is_frame else replace(source, topic=other)
            )
        sources.append(source)
    return sources


def _labelled_parts(flags: Namespace, storage: Any, stored: ParameterFile) -> dict[_Part, str]:
    """Return what each stream reads, and what tells it from the others if there are any."""
    topics, tf_frames = _distinct(flags.topic), _distinct(flags.tf_frame)
    if storage and not (topics or tf_frames or flags.child_frame):
        topics, tf_frames = _recorded_inputs(stored, storage)
    frames = [_Part(tf_frame=each) for each in tf_frames]
    frames += [_Part(child_frame=each) for each in _distinct(flags.child_frame)]
    trees: Sequence[str | None] = [None]  # Topics that only say where the frames are.
    if frames and topics:
        is_plain = not storage or (len(topics) == 1 and not tf_frames)
        trees = topics if is_plain else [*filter(storage.is_tree, topics)] or trees

    parts = [_Part(topic) for topic in topics if topic not in trees]
    parts += [frame._replace(topic=tree) for tree, frame in product(trees, frames)]
    labels = {}
    for part, sensor in product(parts or [_Part()], flags.sensor or [None]):
        is_only_tree = [part.topic] == trees
        edge = "edge" if part.child_frame and tf_frames else None
        words = None if is_only_tree else part.topic, part.tf_frame, part.child_frame, edge, sensor
        labels[part._replace(sensor=sensor)] = " ".join(filter(None, words))
    if len(set(labels.values())) < len(labels):
        raise ValueError("a topic and a frame have the same name: start the topic's with a slash")
    return labels if len(labels) > 1 else dict.fromkeys(labels, "")


def _distinct(names: Sequence[str]) -> list[str]:
    """A name means the same with a leading slash and without."""
    return list({name.lstrip("/"): name for name in names}.values())


def _recorded_inputs(stored: ParameterFile, storage: Any) -> tuple[list[str], list[str]]:
    """Return those of the node's topics and frames that a bag has."""
    names = {f"/{topic.name.lstrip('/')}" for topic in storage.counts}
    has_tf = any(topic.type in TF_TYPES for topic in storage.counts)
    topics = [
        name
        for name in stored.topics
        if (stored.settings_for(name, is_frame=False).get("source") or name) in names
    ]
    return topics, _distinct(stored.frames) if has_tf else []


def _for_a_table(stored: ParameterFile) -> dict[str, Any]:
    """A table stands for the node's input, if that has just one."""
    name = stored.topics[0] if len(stored.topics) == 1 and not stored.frames else ""
    values = stored.settings_for(name, is_frame=False).items()
    return {name: value for name, value in values if name not in _OF_MESSAGES}
