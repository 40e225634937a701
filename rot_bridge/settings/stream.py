"""The settings of one stream: all groups but the node's own."""

from dataclasses import dataclass, replace

from rot_bridge.settings.angles import AngleSettings
from rot_bridge.settings.frames import ROS_AXES, FrameSettings
from rot_bridge.settings.reading import ReadingSettings
from rot_bridge.settings.relative import RelativeSettings
from rot_bridge.settings.timing import TimeSettings


# A dataclass lists the fields of its last base first.
@dataclass(frozen=True)
class Settings(ReadingSettings, TimeSettings, RelativeSettings, FrameSettings, AngleSettings):
    """How one stream of orientations becomes angles. Raises ValueError on a bad value."""

    def with_axes(self, found: str) -> "Settings":
        """Return these with no ``auto`` left, for a source that is known to have these axes."""
        if self.input_frames != "auto":
            return replace(self, output_frames=self.output_frames.replace("auto", ROS_AXES))
        output = self.output_frames.replace("auto", found)
        return replace(self, input_frames=found, output_frames=output)

    def for_frame(self) -> "Settings":
        """Return these, less what only messages can mean: TF has its own frames and quaternions."""
        return replace(self, only_frame="", mount_from_tf="", input_representation="quaternion")

    def for_topic(self) -> "Settings":
        """Return these, less what only a TF frame can mean."""
        return replace(self, reference_frame="")
