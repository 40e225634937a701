"""From the node's parameters to its inputs, each with its own settings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rot_bridge.advice import OVERRIDES, Advice, Cure, Text, suggest
from rot_bridge.settings.kinds import is_topic_name
from rot_bridge.settings.node import NodeSettings
from rot_bridge.settings.stream import INPUTS, Settings

STREAM_SETTINGS = Settings.definitions()

Resolve = Callable[[str], str]
"""Gives a topic's full name."""
_CORRECTIONS = ("invert", "input_frames", "mount_rpy_deg", "declination_deg")
_CONVENTIONS = {"field_order": "xyzw", "input_frames": "enu_flu"}
"""To say that an input follows ROS's conventions is no mistake, even where it is needless."""


@dataclass(frozen=True)
class Input:
    """One entry of ``topics`` or ``tf_frames``, or the reference of one."""

    name: str
    is_frame: bool
    settings: Settings
    prefix: str
    """What comes before a setting's name in a parameter for this input alone."""
    reference: "Input | None" = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """The settings that were given for this input alone."""
    keys: tuple[str, ...] = ()
    """The names that they were given under."""
    is_reference: bool = False
    is_discovered: bool = False
    """``all_topics`` has found it, so the user may well not care about it."""

    @property
    def source(self) -> str:
        """The topic or frame to read."""
        source = self.settings.source or self.name
        return source.removeprefix("/") if self.is_frame else source

    @property
    def sides(self) -> "list[Input]":
        """Itself, and its reference if it has one."""
        return [self, self.reference] if self.reference else [self]

    @property
    def prefixes(self) -> tuple[str, ...]:
        return tuple(side.prefix for side in self.sides)

    @property
    def stem(self) -> str:
        """The name of its outputs, less their suffixes."""
        if not self.is_frame:
            return self.name
        parts = (re.sub(r"\W", "_", part, flags=re.ASCII) for part in self.name.split("/"))
        return "/".join(part if re.match(r"[A-Za-z_]", part) else f"_{part}" for part in parts)

    @property
    def wiring(self) -> tuple[object, ...]:
        """All that decides which sources it has. If this changes, they must be opened afresh."""
        wired = (
            each for each in STREAM_SETTINGS.values() if each.group == INPUTS and each.restarts
        )
        values = (getattr(self.settings, each.name) for each in wired)
        reference = self.reference and self.reference.wiring
        return self.is_frame, self.settings.mount_from_tf, *values, reference

    def describe_frames(self) -> str:
        """Say what is assumed of each side, and what is done to it."""
        own, other = self.settings.describe_frames(), self.reference
        if other is None or other.settings.describe_frames() == own:
            return own
        of_other = other.settings.describe_frames(is_reference=True)
        return f"{self.name} {own}; {other.name} {of_other}"


def topics_read(inputs: Iterable[Input], resolve: Resolve) -> set[str]:
    """Return the full name of each topic that these inputs or their references read."""
    return {resolve(side.source) for each in inputs for side in each.sides if not side.is_frame}


def common_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the settings that hold for every input out of the parameters."""
    return {name: s.parse(values[name]) for name, s in STREAM_SETTINGS.items() if name in values}


def node_settings(values: Mapping[str, Any]) -> NodeSettings:
    return NodeSettings(**{name: values[name] for name in NodeSettings.definitions()})


def plan_inputs(
    values: Mapping[str, Any], resolve: Resolve, discovered: Iterable[str] = ()
) -> list[Input]:
    """Return the inputs that these parameter values ask for. Raises ValueError on a bad one."""
    node = node_settings(values)
    common = common_values(values)
    if node.all_topics:
        Settings(**common)  # These must do for any topic that is yet to be found.
    overrides = overrides_by_input(values)
    alone = len(node.topics) + len(node.tf_frames) == 1 and not node.all_topics

    def spelt_alike(name: str, names: Iterable[str]) -> list[str]:
        """Return those of the names that mean the same topic as this one."""
        topics = (n for n in names if is_topic_name(n) and n not in node.tf_frames)
        return sorted((n for n in topics if resolve(n) == resolve(name)), key=name.__eq__)

    def make(name: str, is_frame: bool) -> Input:
        keys = (
            [key for key in overrides if key == name] if is_frame else spelt_alike(name, overrides)
        )
        made = make_input(name, is_frame, common, {key: overrides[key] for key in keys}, alone)
        if not (is_frame or is_topic_name(made.source)):
            raise ValueError(f"{made.prefix}source must be a topic name; got {made.source!r}")
        return made

    def reads(each: Input) -> tuple[str, str]:
        return each.source if each.is_frame else resolve(each.source), each.settings.only_frame

    def with_reference(each: Input) -> Input:
        if name := each.settings.reference_topic:
            is_frame = name in node.tf_frames
            listed = [] if is_frame else spelt_alike(name, node.topics)
            reference = make(listed[-1] if listed else name, is_frame)
            if reads(reference) != reads(each):
                return replace(each, reference=replace(reference, is_reference=True))
        return each

    by_stem: dict[str, Input] = {}
    for each in (*(make(n, False) for n in node.topics), *(make(n, True) for n in node.tf_frames)):
        other = by_stem.setdefault(resolve(each.stem), each)
        if reads(other) != reads(each):
            raise ValueError(
                f"{other.name!r} and {each.name!r} would both publish {each.stem}_euler: list a "
                "label in place of one, and set overrides.<label>.source to its name"
            )
    for topic in discovered if node.all_topics else ():
        if topic not in by_stem:
            by_stem[topic] = replace(make(topic, False), is_discovered=True)
    return without_joint_on_bases([with_reference(each) for each in by_stem.values()])


def make_input(
    name: str,
    is_frame: bool,
    common: Mapping[str, Any],
    overrides: Mapping[str, Mapping[str, Any]],
    is_alone: bool,
) -> Input:
    """``overrides`` are this input's, by each spelling of its name. Raises ValueError."""
    own = {setting: value for values in overrides.values() for setting, value in values.items()}
    prefix = f"{OVERRIDES}{[name, *overrides][-1]}."
    try:
        settings = Settings(**{**common, **own})
        settings = settings.for_frame() if is_frame else settings.for_topic()
    except ValueError as error:
        raise ValueError(f"{prefix[:-1]}: {error}" if own else error) from None
    shared = is_alone and not own and not settings.reference_topic
    return Input(name, is_frame, settings, "" if shared else prefix, None, own, tuple(overrides))


def is_base(one: Input, inputs: Iterable[Input]) -> bool:
    """Say whether an input is only what others are seen from, as a thigh is to a calf."""
    return not one.reference and bool(seen_from(one, inputs))


def seen_from(one: Input, inputs: Iterable[Input]) -> list[Input]:
    """Return the inputs that have this one as their reference."""
    return [each for each in inputs if each.reference and each.reference.prefix == one.prefix]


def without_joint_on_bases(inputs: Sequence[Input]) -> list[Input]:
    """A common ``zero: joint`` is for the pairs, and leaves their reference's stream alone."""
    return [
        replace(each, settings=replace(each.settings, zero="none"))
        if each.settings.zero == "joint" and "zero" not in each.overrides and is_base(each, inputs)
        else each
        for each in inputs
    ]


def overrides_by_input(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Group the ``overrides.<input>.<name>`` parameters that are set."""
    result: dict[str, dict[str, Any]] = {}
    for parameter, value in values.items():
        owner, _, name = parameter.removeprefix(OVERRIDES).rpartition(".")
        if parameter.startswith(OVERRIDES) and name in STREAM_SETTINGS and value is not None:
            result.setdefault(owner, {})[name] = value
    return result


def review(common: Mapping[str, Any], inputs: Sequence[Input]) -> list[Advice]:
    """Warn of each setting that has no effect, or probably reaches the wrong input.

    ``common`` are the values that hold for every input.
    """
    sides = [side for each in inputs for side in each.sides]
    given = {name: value for name, value in common.items() if _is_unusual(name, value)}
    lines: list[Advice] = []
    for name, value in given.items():
        reached = [side for side in sides if name not in side.overrides]
        lines += _if_idle(name, value, "", reached) if sides else ()
        lines += _if_misdirected(name, value, reached)
    for one in sides:
        same = [side for side in sides if side.prefix == one.prefix]
        for name, value in one.overrides.items():
            if _is_unusual(name, value):
                lines += _if_idle(name, value, one.prefix, same)
    return list({each.key: each for each in lines}.values())


def check_overridden(names: Iterable[str], inputs: Sequence[Input], complaint: str) -> None:
    """Raise ValueError if ``--override`` gives a name that none of these inputs has."""
    sides = [side for each in inputs for side in each.sides]
    for name in names:
        if not any(name in side.keys for side in sides):
            choices = suggest(name, dict.fromkeys(side.name for side in sides))
            raise ValueError(f"--override names {name!r}, {complaint}: {choices}")


def _is_unusual(name: str, value: object) -> bool:
    setting = STREAM_SETTINGS[name]
    usual = setting.parse(setting.default), _CONVENTIONS.get(name)
    return setting.parse(value) not in usual


def _if_idle(name: str, value: object, prefix: str, reached: list[Input]) -> Iterator[Advice]:
    reasons = [_why_idle(name, side) for side in reached] or ["every input overrides it"]
    if all(reasons):
        text = Cure({name: value}), " has no effect: ", reasons[0]
        yield Advice("no effect", text, f"{prefix}{name} {value}", prefixes=(prefix,))


def _why_idle(name: str, one: Input) -> Text:
    return next((need.reason for need in STREAM_SETTINGS[name].needs if not need.is_met(one)), "")


def _if_misdirected(name: str, value: object, reached: list[Input]) -> Iterator[Advice]:
    """A sensor's correction is seldom meant for TF, whose frames are right already."""
    frames = dict.fromkeys(each.name for each in reached if each.is_frame)
    topics = dict.fromkeys(each.name for each in reached if not each.is_frame)
    if name in _CORRECTIONS and frames and topics:
        instead = Cure({f"{OVERRIDES}{topic}.{name}": value for topic in topics}, is_qualified=True)
        text = (
            Cure({name: value}, is_qualified=True),
            f" also turns the TF frame {' and '.join(frames)}; if it is meant for the sensor alone",
            (", set ", instead, " instead"),
        )
        yield Advice("misdirected", text, f"{name} {value}")
