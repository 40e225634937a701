"""All that is known of one ``T_attitude`` topic."""

from collections.abc import Mapping
from contextlib import suppress
from math import asin, atan2, degrees, isfinite, radians
from typing import Any

from rot_bridge.messages.sample import stamp_of
from rot_bridge.ros.view.panel.trace import Point, Trace
from rot_bridge.rotation.axes import parse_axes
from rot_bridge.rotation.quaternion import Triple, inverse, matrix_rows, product
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.node import PARAMETERS
from rot_bridge.settings.stream import Settings


class Channel:
    """The messages give the angles. The bridge's diagnostics give the rest, where there are any."""

    def __init__(self, topic: str, bridge: str) -> None:
        self.bridge = bridge
        """The full name of the node that publishes it."""
        self.name = topic.removesuffix("_attitude")
        """The input, as that node's services know it."""
        self.trace = Trace()
        self.latest: Any = None
        self.axes = ""
        """The bridge's ``output_frames``, once it has told them."""
        self.headline = self.diagnosis = ""
        """A few words and the whole text, unless the input is OK."""
        self.doubts: list[str] = []
        """All that the bridge says of why the angles may be wrong."""
        self.band_deg = Settings.lock_band_deg

    @property
    def sequence(self) -> EulerSequence | None:
        """That of the latest message."""
        return SEQUENCES[self.latest.sequence] if self.latest else None

    @property
    def angles(self) -> Triple:
        """The latest, in their own unit."""
        return _scaled(self.latest.angles, 1.0)

    def take_status(self, status: Any, values: Mapping[str, str]) -> None:
        """Take in the input's ``DiagnosticStatus``, and its values."""
        self.name = status.hardware_id
        self.diagnosis = "" if status.level == status.OK else status.message
        # An older bridge gives no headline.
        self.headline = values.get("headline", self.diagnosis.partition(":")[0])
        self.doubts = []
        if values.get("severity") == "doubt":
            self.doubts.append(self.diagnosis)
        with suppress(KeyError, ValueError):  # Any node may write to /diagnostics.
            self.axes = PARAMETERS["output_frames"].parse(values["output_frames"])
            self.band_deg = float(values["lock_band_deg"])

    def add(self, message: Any, arrival_s: float, now_s: float) -> None:
        """Take in an ``Attitude``. The angles of another sequence start the trace afresh."""
        numbers = *_scaled(message.angles, 1.0), *_scaled(message.principal, 1.0), message.heading
        if message.sequence not in SEQUENCES or not isfinite(sum(numbers)):  # It is from no bridge.
            return
        if self.latest and self.latest.sequence != message.sequence:
            self.trace = Trace()
        self.latest, to_rad = message, _to_rad(message)
        angles, principal = _scaled(message.angles, to_rad), _scaled(message.principal, to_rad)
        point = Point(
            stamp_of(message.header.stamp.sec, message.header.stamp.nanosec),
            arrival_s,
            angles,
            is_principal=max(abs(a - b) for a, b in zip(angles, principal, strict=True)) < 1e-6,
            near_lock=message.lock_distance * to_rad < radians(self.band_deg),
        )
        self.trace.add(point, now_s)

    def bank_climb_heading_deg(self) -> Triple:
        """Return the attitude as a pilot has it: right wing down, nose up, and from north."""
        message, to_rad = self.latest, _to_rad(self.latest)
        pose = parse_representation(message.sequence).to_quaternion(
            _scaled(message.principal, to_rad)
        )
        axes = parse_axes(self.axes or Settings.output_frames)
        enu_from_flu = product(product(axes.enu_from_world, pose), inverse(axes.flu_from_body))
        forward_up, left_up, top_up = matrix_rows(enu_from_flu)[2]
        climb = asin(max(-1.0, min(1.0, forward_up)))
        return degrees(atan2(left_up, top_up)), degrees(climb), degrees(message.heading * to_rad)


def _to_rad(message: Any) -> float:
    return radians(1) if message.degrees else 1.0


def _scaled(vector: Any, scale: float) -> Triple:
    return vector.x * scale, vector.y * scale, vector.z * scale
