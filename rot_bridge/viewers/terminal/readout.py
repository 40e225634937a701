"""What ``echo`` keeps of one input, in place of publishing it."""

from collections.abc import Callable
from dataclasses import replace
from math import pi
from typing import Any, NamedTuple

from rot_bridge.ros.bridge import Bridge
from rot_bridge.ros.log import Logger
from rot_bridge.ros.sources.opener import Sources
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.settings.inputs import Input
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.heading import Compass
from rot_bridge.stream.intake import name_of
from rot_bridge.stream.rates import rates_and_stddev
from rot_bridge.stream.record import Record

_USUAL_FORM = Settings().sequence, Settings().continuity


class Reading(NamedTuple):
    """The attitude of one input, in the sequence, the unit and the axes of its settings."""

    name: str
    settings: Settings
    stamp_ns: int
    angles: Triple
    heading: float
    rates: Triple | None


class Readout(Bridge):
    """A bridge that keeps its latest angles. ``on_reading`` is told of each, if all are wanted."""

    def __init__(
        self,
        sources: Sources,
        wanted: Input,
        logger: Logger,
        on_reading: Callable[[Reading], None] | None,
    ) -> None:
        self._on_reading, self._compass = on_reading, Compass()
        self._latest: Record | None = None
        super().__init__(sources, wanted, logger, self._keep)

    @property
    def label(self) -> str:
        wanted, record = self.input, self._latest
        name = wanted.source if wanted.is_frame else wanted.name
        if wanted.is_frame:
            root = name_of(record.sample.frame_id) if record else wanted.settings.reference_frame
            name += f" in {root}" if root else ""
        return f"{name} from {wanted.reference.name}" if wanted.reference else name

    def reading(self) -> Reading | None:
        """Return the latest, unless the input has since turned out to be wrong."""
        return self._read(self._latest) if self._latest and not self.stream.is_refused else None

    def _keep(self, record: Record) -> None:
        self._latest = record
        if self._on_reading:
            self._on_reading(self._read(record))

    def _read(self, record: Record) -> Reading:
        settings = record.settings
        is_as_sent = record.rotations.changes_nothing and not record.seen_from
        has_own_form = (settings.sequence, settings.continuity) != _USUAL_FORM
        if record.sample.origin and is_as_sent and not has_own_form:
            return self._read_output(record.sample.origin, record)
        heading = self._compass.heading_rad(record.enu_from_flu) * settings.scale
        rates = rates_and_stddev(record)[0] if settings.rate_window_s else None
        return Reading(self.label, settings, record.stamp_ns, record.angles, heading, rates)

    def _read_output(self, message: Any, record: Record) -> Reading:
        """Show a node's own angles, with its turn count and its heading, in our unit."""
        settings = replace(record.settings, sequence=message.sequence)
        scale = settings.scale / (180 / pi if message.degrees else 1)
        angles, rates = (
            (v.x * scale, v.y * scale, v.z * scale) for v in (message.angles, message.rates)
        )
        return Reading(
            self.label,
            settings,
            record.stamp_ns,
            angles,
            message.heading * scale,
            rates if message.rates_valid else None,
        )
