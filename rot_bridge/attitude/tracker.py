"""Quaternions in, continuous Euler angles out. This runs for every sample, on plain floats."""

from collections.abc import Iterable
from math import pi, remainder, tau
from operator import attrgetter

from rot_bridge.attitude.frames import FrameChange
from rot_bridge.attitude.glitch import JUMP_CLOSENESS, Departure, closeness, find_return
from rot_bridge.attitude.hold import Hold
from rot_bridge.attitude.settings import Settings
from rot_bridge.rotation.euler import decompose
from rot_bridge.rotation.quaternion import IDENTITY, Triple, unit
from rot_bridge.rotation.sequence import SEQUENCES

_geometry = attrgetter("sequence", "continuity", "input_frames", "output_frames", "mount_rpy_deg")


class Tracker:
    """The state of one stream's angles. Attributes describe the latest sample."""

    def __init__(self, settings: Settings) -> None:
        self.world_from_body = IDENTITY
        self.lock_distance_rad = pi / 2
        self.lock_error_rad = 0.0
        self.samples = 0
        self.jumps = 0
        self._last: Triple | None = None  # About the body, middle and world axes, in radians.
        self._departures: list[Departure] = []
        self.settings = settings
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Adopt new settings. The turn count survives unless the angles change their meaning."""
        if _geometry(settings) != _geometry(self.settings):
            self.reset()
        self.settings = settings
        self.sequence = SEQUENCES[settings.sequence]
        self.frames = FrameChange.between(settings)
        self.hold = Hold(self.sequence, settings)
        self.scale = 180.0 / pi if settings.degrees else 1.0

    def reset(self) -> None:
        """Forget the past, so that the next sample gives its principal angles."""
        self._last = None
        self._departures.clear()

    def update(self, quaternion_xyzw: Iterable[float]) -> Triple:
        """Return the next angles. A zero or non-finite quaternion raises and changes nothing."""
        quaternion = unit(quaternion_xyzw)
        if self.frames is not None:
            quaternion = self.frames.apply(quaternion)
        sequence = self.sequence
        body, middle, world, distance = decompose(quaternion, sequence)
        error = 0.0

        last = self._last
        if last is not None:
            to_last = closeness(quaternion, self.world_from_body)
            jumped = to_last < JUMP_CLOSENESS
            if jumped or self._departures:
                home = find_return(self._departures, self.samples, quaternion, to_last)
                if jumped:
                    self.jumps += 1
                    self._departures.append(Departure(self.samples, self.world_from_body, last))
                if home is not None:
                    last, jumped = home.angles, False

            last_body, last_middle, last_world = last
            continuity = self.settings.continuity
            if continuity == "continuous":
                if jumped:
                    pass  # Nothing connects the two samples: stay on the principal solution.
                elif distance < self.hold.band_rad:
                    (body, middle, world), error = self.hold.apply(
                        (body, middle, world), distance, last
                    )
                else:
                    # The other solution has both outer angles a half turn on, and the middle
                    # angle mirrored in the pole. Take whichever is nearer.
                    mirrored = 2.0 * sequence.poles[0] - middle
                    outer = abs(remainder(body - last_body, tau))
                    outer += abs(remainder(world - last_world, tau))
                    this = outer + abs(remainder(middle - last_middle, tau))
                    other = tau - outer + abs(remainder(mirrored - last_middle, tau))
                    if other < this:
                        body, middle, world = body + pi, mirrored, world + pi
                middle += tau * ((last_middle - middle + pi) // tau)
            if continuity != "principal":
                # Whole turns are added to each exact angle afresh, so no error accumulates.
                body += tau * ((last_body - body + pi) // tau)
                world += tau * ((last_world - world + pi) // tau)

        self._last = body, middle, world
        self.world_from_body = quaternion
        self.lock_distance_rad = distance
        self.lock_error_rad = error
        self.samples += 1
        scale = self.scale
        if sequence.rotating:
            return world * scale, middle * scale, body * scale
        return body * scale, middle * scale, world * scale
