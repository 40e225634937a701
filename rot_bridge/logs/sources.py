"""From the command line's choices to finished sources: one for each stream, with its settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from rot_bridge.advice import OVERRIDES, flag
from rot_bridge.logs.recording import Selection
from rot_bridge.messages.tf import TF_TYPES
from rot_bridge.settings.inputs import Input, check_overridden
from rot_bridge.settings.parameter_file import ParameterFile
from rot_bridge.settings.stream import Settings

_OF_THE_TABLE = ("sequence", "degrees")  # Its header names them once, for all streams.
_OF_MESSAGES = ("source", "reference_topic", "field", "stamp_field")


class Picks(NamedTuple):
    """A run has one stream for each topic, frame and sensor that is picked."""

    topics: Sequence[str]
    tf_frames: Sequence[str]
    child_frames: Sequence[str]
    sensors: Sequence[str]
    reference: str | None


def plan_sources(
    whole: Selection,
    picks: Picks,
    common: Mapping[str, Any],
    overrides: Mapping[str, Mapping[str, Any]],
    stored: ParameterFile,
) -> list[Selection]:
    """Return a part of the whole for each stream. Raises ValueError on an override that fits none.

    ``common`` holds for every input, and ``overrides`` for the inputs that they name. Both win over
    the node's ``stored`` parameters.
    """
    if whole.storage and not (picks.topics or picks.tf_frames or picks.child_frames):
        picks = _with_stored_inputs(picks, stored, whole.storage.counts)
    parts = _parts(whole, picks)

    def make_input(names: list[str], is_frame: bool) -> Input:
        keys = tuple(key for key in overrides if key.lstrip("/") in (n.lstrip("/") for n in names))
        own = {name: value for key in keys for name, value in overrides[key].items()}
        of_node = stored.settings_for(names[0], is_frame) if whole.storage else _for_a_table(stored)
        settings = Settings(**{**of_node, **common, **own})
        settings = settings.for_frame() if is_frame else settings.for_topic()
        is_alone = len(parts) == 1 and not (picks.reference or own or settings.reference_topic)
        prefix = "" if is_alone else f"{OVERRIDES}{names[0]}."
        return Input(names[0], is_frame, settings, prefix, None, own, keys)

    def with_reference(wanted: Input) -> Input:
        name = picks.reference or wanted.settings.reference_topic
        is_itself = not picks.reference and stored.resolve(name) == stored.resolve(wanted.name)
        if not name or is_itself:
            return wanted
        reference = make_input([name], not picks.reference and name in stored.frames)
        prefix = f"{OVERRIDES}{name}."
        return replace(wanted, reference=replace(reference, is_reference=True, prefix=prefix))

    def finish(part: Selection) -> Selection:
        picked = part.tf_frame or part.child_frame or part.sensor or part.topic
        names = [picked] if picked else [part.path.name, str(part.path)]
        wanted = with_reference(make_input(names, bool(part.tf_frame)))
        source = wanted.settings.source
        if part.tf_frame:
            return replace(part, input=wanted, tf_frame=source or part.tf_frame)
        return replace(part, input=wanted, topic=source or part.topic)

    sources = list(map(finish, parts))
    check_overridden(overrides, [each.input for each in sources], "which no other flag does")
    for name in _OF_THE_TABLE:
        if len({getattr(each.settings, name) for each in sources}) > 1:
            raise ValueError(f"all streams share one {name}: give it as {flag(name)}")
    return sources


def _with_stored_inputs(picks: Picks, stored: ParameterFile, in_bag: Iterable[Any]) -> Picks:
    """Pick those of the node's inputs that were recorded."""
    names = {f"/{topic.name.lstrip('/')}" for topic in in_bag}
    has_tf = any(topic.type in TF_TYPES for topic in in_bag)
    topics = [
        name
        for name in stored.topics
        if (stored.settings_for(name, is_frame=False).get("source") or name) in names
    ]
    return picks._replace(topics=topics, tf_frames=stored.frames if has_tf else ())


def _for_a_table(stored: ParameterFile) -> dict[str, Any]:
    """A table stands for the node's input, if that has just one."""
    name = stored.topics[0] if len(stored.topics) == 1 and not stored.frames else ""
    values = stored.settings_for(name, is_frame=False).items()
    return {name: value for name, value in values if name not in _OF_MESSAGES}


def with_values(source: Selection, **values: Any) -> Selection:
    """Return the same source, with these settings changed."""
    settings = replace(source.settings, **values)
    return replace(source, input=replace(source.input, settings=settings))


def _parts(whole: Selection, picks: Picks) -> list[Selection]:
    """Return what each stream reads. All but a lone one have a label."""
    topics = _distinct(picks.topics)
    frames: list[tuple[str | None, str | None]] = [(f, None) for f in _distinct(picks.tf_frames)]
    frames += [(None, child) for child in _distinct(picks.child_frames)]
    trees: Sequence[str | None] = [None]  # Topics that only say where the frames are.
    if frames and topics:
        is_plain = not whole.storage or (len(topics) == 1 and not picks.tf_frames)
        trees = topics if is_plain else [*filter(whole.storage.is_tree, topics)] or trees

    parts = [replace(whole, topic=topic) for topic in topics if topic not in trees]
    for tree, (tf_frame, child) in product(trees, frames):
        parts.append(replace(whole, topic=tree, tf_frame=tf_frame, child_frame=child))
    sensors = dict.fromkeys(picks.sensors)
    parts = [replace(p, sensor=s) for p, s in product(parts or [whole], sensors or [None])]
    if len(parts) == 1:
        return parts

    def label(part: Selection) -> str:
        topic = None if [part.topic] == trees else part.topic
        edge = "edge" if part.child_frame and picks.tf_frames else None
        return " ".join(filter(None, (topic, part.tf_frame, part.child_frame, edge, part.sensor)))

    if len(set(map(label, parts))) < len(parts):
        raise ValueError("a topic and a frame have the same name: start the topic's with a slash")
    return [replace(each, label=label(each)) for each in parts]


def _distinct(names: Sequence[str]) -> list[str]:
    """A name means the same with a leading slash and without."""
    return list({name.lstrip("/"): name for name in names}.values())
