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
        "The topic or frame to read, if the input's name is only a label for its outputs.",
        scope=Scope.OVERRIDE,
    )
    only_frame: str = _wiring(
        "",
        FRAME_NAME,
        "Use only the messages of this frame, if several sensors share a topic. A message's frame "
        "is its child_frame_id, or else its header's frame_id.",
        scope=Scope.NODE_AND_LOG,
    )
    reference_frame: str = _wiring(
        "",
        FRAME_NAME,
        "Measure TF frames from this frame, such as map. If empty, from the root of the tree.",
        scope=Scope.NODE_AND_LOG,
    )
    reference_topic: str = _wiring(
        "",
        text(TOPIC_PATTERN, "a topic name"),
        "Give the orientation relative to that on this other topic, as for a joint's angle.",
        scope=Scope.NODE,
    )
    max_gap_s: float = setting(
        1.0,
        number(3600),
        "If two samples are more than this many seconds apart, nothing is interpolated between "
        "them and no rate is computed from them.",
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
