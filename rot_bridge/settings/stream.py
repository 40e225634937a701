"""The settings of one stream: all groups but the node's own."""

from dataclasses import dataclass

from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.frames import FrameSettings
from rot_bridge.settings.reading import ReadingSettings
from rot_bridge.settings.relative import RelativeSettings
from rot_bridge.settings.timing import TimeSettings


# A dataclass lists the fields of its last base first.
@dataclass(frozen=True)
class Settings(ReadingSettings, TimeSettings, RelativeSettings, FrameSettings, AngleSettings):
    """How one stream of orientations becomes angles. Raises ValueError on a bad value."""
