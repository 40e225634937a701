"""Which samples a stream takes, and what they are seen from."""

from dataclasses import dataclass
from functools import partial

from rot_bridge.settings.kinds import FRAME_NAME, TOPIC_PATTERN, number, text
from rot_bridge.settings.schema import Group, Scope, setting

_wiring = partial(setting, live=True, restarts=True)


@dataclass(frozen=True)
class RelativeSettings(Group):
    """Changing one that restarts opens the stream's sources afresh."""

    title = "Several inputs"

    source: str = _wiring(
        "",
        text(r"[^\s,]+", "the name of a topic or a frame"),
        "What to read, if the input's name is only a label.",
        scope=Scope.OVERRIDE,
    )
    only_frame: str = _wiring(
        "",
        FRAME_NAME,
        "Take only the messages of this frame: the child_frame_id if any, or else the header's.",
        scope=Scope.NODE_AND_LOG,
    )
    reference_frame: str = _wiring(
        "",
        FRAME_NAME,
        "The frame that a TF frame is seen from; the root of its tree if empty.",
        scope=Scope.NODE_AND_LOG,
    )
    reference_topic: str = _wiring(
        "",
        text(TOPIC_PATTERN, "a topic name"),
        "Another topic, which this one is seen from.",
        scope=Scope.NODE,
    )
    max_gap_s: float = setting(
        1.0,
        number(3600),
        "The widest gap in the data to interpolate or take rates across.",
        live=True,
        scope=Scope.NODE_AND_LOG,
    )

    @property
    def max_gap_ns(self) -> int:
        """``max_gap_s`` in nanoseconds."""
        return round(self.max_gap_s * 1e9)

    @property
    def max_jittery_gap_ns(self) -> int:
        """That and a tenth more, so that 1 Hz with jitter loses nothing to the default."""
        return round(self.max_gap_s * 1.1e9)
