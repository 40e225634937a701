"""Settings that are valid, but have no effect or probably reach the wrong input."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rot_bridge.settings.advice import Advice, Cure, Text
from rot_bridge.settings.inputs import STREAM_SETTINGS, Input
from rot_bridge.settings.spelling import OVERRIDES, suggest

_CORRECTIONS = ("invert", "input_frames", "mount_rpy_deg", "declination_deg")
_CONVENTIONS = {"field_order": "xyzw", "input_frames": "enu_flu"}
"""To say that an input follows ROS's conventions is no mistake, even where it is needless."""


def review(common: Mapping[str, Any], inputs: Sequence[Input]) -> list[Advice]:
    """Return a warning for each. ``common`` are the values that hold for every input."""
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
