"""Settings that are valid, but have no effect or probably reach the wrong input."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.advice import Advice, Cure, Named, cure
from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.inputs import STREAM_SETTINGS, Input
from rot_bridge.settings.spelling import OVERRIDES, suggest


class _Need(NamedTuple):
    """What an input must be like, for some settings to have an effect on it."""

    names: Sequence[str]
    is_met: Callable[[Input], object]
    reason: object


_NEEDS = (
    _Need(["reference_frame"], lambda one: one.is_frame, "it is only for a TF frame"),
    _Need(
        [
            *("only_frame", "mount_from_tf", "input_representation", "covariance_frame"),
            *("type", "field", "field_order", "stamp_field"),
        ],
        lambda one: not one.is_frame,
        "it is for topics, not for a TF frame",
    ),
    _Need(
        ["input_degrees"],
        lambda one: parse_representation(one.settings.input_representation).angular,
        (
            "the input holds no angles; if it does, set ",
            cure(input_representation="rpy"),
            " or the like",
        ),
    ),
    _Need(
        ["field_order"],
        lambda one: one.settings.input_representation == "quaternion",
        (Named("input_representation"), " gives the order"),
    ),
    _Need(
        ["stamp_unit"], lambda one: one.settings.stamp_field, ("there is no ", Named("stamp_field"))
    ),
    _Need(
        ["stamp_field"],
        lambda one: one.settings.stamp == "header",
        (cure(stamp="receive"), " ignores the time in the message"),
    ),
    _Need(["reference_topic"], lambda one: one.reference, "no input is its own reference"),
    _Need(
        ["max_gap_s"],
        lambda one: one.is_frame or one.reference or one.settings.rate_window_s,
        "only a reference and the edges of TF are interpolated",
    ),
    _Need(
        ["zero_after_s"],
        lambda one: one.settings.zero != "none",
        ("there is no zero to wait for; set ", cure(zero="both"), " or another mode"),
    ),
    _Need(
        ["lock_tolerance_deg", "lock_band_deg"],
        lambda one: one.settings.continuity != "smooth",
        (cure(continuity="smooth"), " has a tolerance and a band of its own"),
    ),
    _Need(
        ["lock_hold"],
        lambda one: one.settings.continuity in ("continuous", "smooth"),
        ("only ", cure(continuity="continuous"), " and smooth hold an angle"),
    ),
    _Need(
        ["unflip_after_s"],
        lambda one: one.settings.continuity != "principal",
        "the angles are the principal ones already",
    ),
    _Need(
        ["unflip_after_s"],
        lambda one: not SEQUENCES[one.settings.sequence].proper,
        "a sequence that uses an axis twice has no roll and pitch to return to",
    ),
)
_OF_OUTPUTS = {
    *AngleSettings.definitions(),
    *(
        "zero",
        "zero_after_s",
        "max_rate_hz",
        "rate_window_s",
        "reference_topic",
        "covariance_frame",
    ),
}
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
        yield Advice("no effect", text, f"{prefix}{name} {value}", prefix=prefix)


def _why_idle(name: str, one: Input) -> object:
    if one.is_reference and name in _OF_OUTPUTS:
        return f"{one.name} is only a reference, and gives no angles of its own"
    return next((need.reason for need in _NEEDS if name in need.names and not need.is_met(one)), "")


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
