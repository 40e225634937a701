"""The settings of each stream of a run: the common ones, and those of ``--override``."""

from collections.abc import Sequence
from dataclasses import replace

from rot_bridge.logs.flags import LogFlags
from rot_bridge.logs.recording import Selection
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.review import check_overridden
from rot_bridge.settings.spelling import OVERRIDES, flag
from rot_bridge.settings.stream import Settings

_OF_THE_TABLE = ("sequence", "degrees")  # Its header names them once, for all streams.


def with_settings(streams: Sequence[Selection], flags: LogFlags) -> list[Selection]:
    """Give each stream its input. Raises ValueError on an override that fits no input."""
    reference, common, overrides = flags.reference, flags.common, flags.overrides
    alone = len(streams) == 1 and not reference

    def make(names: list[str], is_frame: bool) -> Input:
        keys = tuple(key for key in overrides if key.lstrip("/") in (n.lstrip("/") for n in names))
        own = {name: value for key in keys for name, value in overrides[key].items()}
        if shared := [name for name in _OF_THE_TABLE if name in own]:
            raise ValueError(f"all streams share one {shared[0]}: give it as {flag(shared[0])}")
        settings = Settings(**{**common, **own})
        settings = settings.for_frame() if is_frame else settings.for_topic()
        prefix = "" if alone and not own else f"{OVERRIDES}{names[0]}."
        return Input(names[0], is_frame, settings, prefix, None, own, keys)

    other = replace(make([reference], False), is_reference=True) if reference else None
    inputs = [replace(make(_names(each), bool(each.tf_frame)), reference=other) for each in streams]
    check_overridden(overrides, inputs, "which no other flag does")
    return list(map(_with_input, streams, inputs))


def _names(stream: Selection) -> list[str]:
    """A stream goes by what picked it; or else by its file."""
    picked = stream.tf_frame or stream.child_frame or stream.sensor or stream.topic
    return [picked] if picked else [stream.path.name, str(stream.path)]


def _with_input(stream: Selection, one: Input) -> Selection:
    stream, source = replace(stream, input=one), one.settings.source
    if not source:
        return stream
    return replace(stream, tf_frame=source) if stream.tf_frame else replace(stream, topic=source)
