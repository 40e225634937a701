"""All that is known of one ``T_attitude`` topic."""

from collections.abc import Mapping
from contextlib import suppress
from math import asin, atan2, degrees, inf, isfinite, radians
from time import monotonic
from typing import Any

from rot_bridge.advice import rounded
from rot_bridge.messages.stamps import stamp_of
from rot_bridge.rotation.axes import parse_axes
from rot_bridge.rotation.quaternion import Triple, inverse, matrix_rows, product
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.settings.stream import ROS_AXES, Settings
from rot_bridge.viewers.panel.trace import Point, Trace

SILENT_S = 1.6
"""A node sends its diagnostics each second. The graph lists a killed one for many seconds more."""


class Channel:
    """The messages give the angles. The node's diagnostics give the rest, where there are any."""

    def __init__(self, topic: str) -> None:
        self.node = ""
        """The full name of the node that publishes it."""
        self.name = topic.removesuffix("_attitude")
        """The input, as that node's services know it."""
        self.trace = Trace()
        self.latest: Any = None
        self.axes = ""
        """The node's ``output_frames``, once it has told them."""
        self.headline = self.diagnosis = ""
        """A few words and the whole text, unless the input is OK."""
        self.is_doubtful = False
        """The diagnosis says why the angles may be wrong."""
        self.rate_hz = 0.0
        self._band_deg = Settings.lock_band_deg
        self._heard_at_s, self._angles_at_s = monotonic(), -inf
        self._has_stopped = self._follows_zero = False
        self._zeros_under_way = 0

    @property
    def is_silent(self) -> bool:
        """Whether nothing comes from the node, not even diagnostics."""
        return monotonic() - self._heard_at_s > SILENT_S

    @property
    def is_live(self) -> bool:
        """Whether the latest angles are those of the present."""
        is_fresh = monotonic() - self._angles_at_s <= SILENT_S
        return is_fresh or not (self._has_stopped or self.is_silent)

    @property
    def sequence(self) -> EulerSequence | None:
        """That of the latest message."""
        return SEQUENCES[self.latest.sequence] if self.latest else None

    @property
    def angles(self) -> Triple:
        """The latest, in their own unit."""
        return _scaled(self.latest.angles, 1.0)

    def notes(self) -> list[str]:
        """Return what one must know to trust the latest angles, in a few words each."""
        notes = [] if self.axes in ("", ROS_AXES) else [self.axes]
        if self.is_silent:
            age_s = monotonic() - self._heard_at_s
            age = f"{age_s:.0f} s" if age_s < 100 else f"{age_s / 60:.0f} min"
            return [*notes, f"node silent for {age}"]
        if self.headline:
            notes.append(f"{self.headline:.30}")
        if self.latest and self.latest.lock_error:
            notes.append(f"{self.format(self.latest.lock_error)} off")
        return notes

    def format(self, angle: float) -> str:
        """Write an angle of the latest message."""
        return f"{rounded(angle, 1)}°" if self.latest.degrees else rounded(angle, 3)

    def take_status(self, status: Any, values: Mapping[str, str]) -> None:
        """Take in the input's ``DiagnosticStatus``, and its values."""
        self._heard_at_s = monotonic()
        self._has_stopped = status.level in (status.ERROR, status.STALE)
        self.node, self.name = "/" + status.name.partition(": ")[0], status.hardware_id
        self.diagnosis = "" if status.level == status.OK else status.message
        with suppress(KeyError, ValueError):  # Any node may write to /diagnostics.
            self.headline, self.is_doubtful = values["headline"], values["severity"] == "doubt"
            parse_axes(values["output_frames"])
            self.axes = values["output_frames"]
            self._band_deg, self.rate_hz = float(values["lock_band_deg"]), float(values["rate_hz"])

    def begin_zero(self) -> None:
        """Draw nothing until ``end_zero``: no message says on which side of the zero it lies."""
        self._zeros_under_way += 1

    def end_zero(self, has_worked: bool) -> None:
        """Draw again, and if the zero has changed, from a ring."""
        self._zeros_under_way -= 1
        self._follows_zero |= has_worked

    def add(self, message: Any, now_s: float) -> None:
        """Take in an ``Attitude``. The angles of another sequence start the trace afresh."""
        numbers = *_scaled(message.angles, 1.0), *_scaled(message.principal, 1.0), message.heading
        if message.sequence not in SEQUENCES or not isfinite(sum(numbers)):  # It is from no bridge.
            return
        if self.latest and self.latest.sequence != message.sequence:
            self.trace = Trace()
        self.latest, to_rad = message, _to_rad(message)
        self._heard_at_s = self._angles_at_s = monotonic()
        if self._zeros_under_way:
            return
        angles, principal = _scaled(message.angles, to_rad), _scaled(message.principal, to_rad)
        point = Point(
            stamp_of(message.header.stamp.sec, message.header.stamp.nanosec),
            self._angles_at_s,
            angles,
            is_principal=max(abs(a - b) for a, b in zip(angles, principal, strict=True)) < 1e-6,
            near_lock=message.lock_distance * to_rad < radians(self._band_deg),
            follows_zero=self._follows_zero,
        )
        self._follows_zero = False
        self.trace.add(point, now_s)

    def bank_climb_heading_deg(self) -> Triple:
        """Return the attitude as a pilot has it: right wing down, nose up, and from north."""
        message, to_rad = self.latest, _to_rad(self.latest)
        pose = parse_representation(message.sequence).to_quaternion(
            _scaled(message.principal, to_rad)
        )
        axes = parse_axes(self.axes or ROS_AXES)
        enu_from_flu = product(product(axes.enu_from_world, pose), inverse(axes.flu_from_body))
        forward_up, left_up, top_up = matrix_rows(enu_from_flu)[2]
        climb = asin(max(-1.0, min(1.0, forward_up)))
        return degrees(atan2(left_up, top_up)), degrees(climb), degrees(message.heading * to_rad)


def _to_rad(message: Any) -> float:
    return radians(1) if message.degrees else 1.0


def _scaled(vector: Any, scale: float) -> Triple:
    return vector.x * scale, vector.y * scale, vector.z * scale
