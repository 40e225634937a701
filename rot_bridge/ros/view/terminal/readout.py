"""What ``echo`` keeps of one input, in place of publishing it."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from rot_bridge.attitude.derived.heading import Compass
from rot_bridge.attitude.record import Record
from rot_bridge.attitude.relative.frame_filter import name_of
from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.bridge_log import Logger
from rot_bridge.ros.sources.opener import Sources
from rot_bridge.settings.inputs import Input


class Reading(NamedTuple):
    """The attitude of one frame of one input."""

    name: str
    record: Record
    heading: float
    """In the unit of the angles."""


class Readout(Bridge):
    """A bridge that keeps its latest angles. ``on_reading`` is told of each, if all are wanted."""

    def __init__(
        self,
        sources: Sources,
        wanted: Input,
        logger: Logger,
        on_reading: Callable[[Reading], None] | None,
    ) -> None:
        self._on_reading = on_reading
        self._latest: dict[int, Record] = {}
        self._compasses: dict[int, Compass] = defaultdict(Compass)
        super().__init__(sources, wanted, logger, self._keep)

    def label(self, record: Record | None = None) -> str:
        """Return what to call the input, or the frame of it that a record is of."""
        wanted = self.input
        name = wanted.source if wanted.is_frame else wanted.name
        if wanted.is_frame:
            root = name_of(record.sample.frame_id) if record else wanted.settings.reference_frame
            name += f" in {root}" if root else ""
        elif record and len(self._latest) > 1:
            name += f" [{name_of(record.sample.frame)}]"
        return f"{name} from {wanted.reference.name}" if wanted.reference else name

    @property
    def has_readings(self) -> bool:
        """Whether any record has come."""
        return bool(self._latest)

    def readings(self) -> list[Reading]:
        """Return the latest of each frame."""
        return [self._read(record) for record in self._latest.values()]

    def _keep(self, record: Record) -> None:
        self._latest[record.lane] = record
        if self._on_reading:
            self._on_reading(self._read(record))

    def _read(self, record: Record) -> Reading:
        heading_rad = self._compasses[record.lane].heading_rad(record.enu_from_flu)
        return Reading(self.label(record), record, heading_rad * record.settings.scale)
