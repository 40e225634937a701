"""The settings of one stream: all groups but the node's own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.frames import FrameSettings
from rot_bridge.settings.reading import ReadingSettings
from rot_bridge.settings.relative import RelativeSettings
from rot_bridge.settings.timing import TimeSettings


# A dataclass lists the fields of its last base first.
@dataclass(frozen=True)
class Settings(ReadingSettings, TimeSettings, RelativeSettings, FrameSettings, AngleSettings):
    """How one stream of orientations becomes angles. Raises ValueError on a bad value."""

    order_is_given: bool = False
    """The user has set ``field_order``. Its default is only a guess."""

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        """Return the settings that a user has given, and the defaults of the rest."""
        return cls(**given, order_is_given="field_order" in given)

    def for_frame(self) -> "Settings":
        """Return these, less what only messages can mean: TF has its own frames and quaternions."""
        return replace(self, only_frame="", mount_from_tf="", input_representation="quaternion")

    def for_topic(self) -> "Settings":
        """Return these, less what only a TF frame can mean."""
        return replace(self, reference_frame="")
