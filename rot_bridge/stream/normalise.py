"""A sample's numbers become a unit quaternion, or a reason to skip it."""

from collections.abc import Sequence
from math import hypot, isfinite, radians, sqrt

from rot_bridge.advice import Advice, Adviser, Named, Severity
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.messages.values import in_degrees
from rot_bridge.rotation.quaternion import NoRotationError, Quaternion, unit
from rot_bridge.rotation.representations import MOST_RADIANS, Representation, parse_representation
from rot_bridge.settings.stream import Settings

NORM_TOLERANCE = 0.01  # Rounding to a few decimals stays within this.
_LEAST_NORM, _MOST_NORM = 1 - NORM_TOLERANCE, 1 + NORM_TOLERANCE
_STEADY_SHARE = 0.15  # A driver with a wrong scale keeps its norm to within a few percent.
_MOST_TRUST, _LEAST_TRUST = 100, -10
_DEGREES = in_degrees()


class Normaliser:
    """``to_reading`` suits the input's representation."""

    def __init__(self, settings: Settings, adviser: Adviser) -> None:
        self._adviser, self._degrees = adviser, settings.input_degrees
        self._representation = parse_representation(settings.input_representation)
        is_quaternion = self._representation.name in ("quaternion", "quaternion_wxyz")
        self._first_norm = 0.0  # The first that was not 1.
        self._trust = 0 if is_quaternion else _MOST_TRUST  # Sound norms, less those that vary.
        self.to_reading = self._normalise if is_quaternion else self._convert
        self._has_w_first = self._representation.name == "quaternion_wxyz"

    @property
    def is_settled(self) -> bool:
        """Whether more samples with a norm of 1 would change nothing."""
        return self._trust == _MOST_TRUST

    @property
    def is_refusing(self) -> bool:
        return self._trust < 0

    def _normalise(self, sample: Sample) -> Quaternion | Skip | Skipped:
        if not sample.values:
            return Skip.ABSENT
        x, y, z, w = sample.values
        if self._has_w_first:
            x, y, z, w = y, z, w, x
        # As arrays have it, to the last bit: the tracker must know a repeated value.
        norm = sqrt(x * x + y * y + z * z + w * w)
        if _LEAST_NORM < norm < _MOST_NORM:
            if self._trust < _MOST_TRUST:
                self._gain_trust()
            return x / norm, y / norm, z / norm, w / norm
        try:
            quaternion = unit((x, y, z, w))
        except NoRotationError:
            return Skip.ZERO if norm == 0 else Skip.NON_FINITE
        return self._judge_norm(hypot(x, y, z, w)) or quaternion

    def _judge_norm(self, norm: float) -> Skipped | None:
        """A steady norm is a wrong scale. One that mostly varies is no quaternion's."""
        first = self._first_norm = self._first_norm or norm
        if abs(norm / first - 1) < _STEADY_SHARE:
            self._gain_trust()
        else:
            self._trust = max(self._trust - 1, _LEAST_TRUST)
        if self._trust >= 0:
            text = f"the quaternion's norm is {norm:.4g}, not 1, so it is normalised"
            self._adviser.say(Advice("norm", text))
            return None
        reason = (
            f"the four numbers are no quaternion, since their norm is {first:.3g} and then "
            f"{norm:.3g}: check the choice of columns, or of ",
            Named("field"),
        )
        fault = Advice("no quaternion", reason, severity=Severity.FAULT)
        self._adviser.say(fault)
        return Skipped(Skip.REFUSED, fault)

    def _gain_trust(self) -> None:
        self._trust = min(self._trust + 1, _MOST_TRUST)
        if self._trust >= 0:
            self._adviser.withdraw("no quaternion")

    def _convert(self, sample: Sample) -> Quaternion | Skip | Skipped:
        values, angular = sample.values, self._representation.angular
        if not values:
            return Skip.ABSENT
        try:
            quaternion = to_quaternion(values, self._representation, self._degrees)
        except ValueError:
            return Skip.NO_ROTATION if all(map(isfinite, values)) else Skip.NON_FINITE
        if not self._degrees and any(abs(values[index]) > MOST_RADIANS for index in angular):
            self._adviser.say(_DEGREES)
        return quaternion


def to_quaternion(
    values: Sequence[float], representation: Representation, degrees: bool
) -> Quaternion:
    """Convert the numbers of one rotation. Raises ValueError if they are none."""
    if len(values) != representation.size or not all(map(isfinite, values)):
        raise ValueError(f"expected {representation.size} finite numbers for {representation}")
    angular = representation.angular if degrees else ()
    return representation.to_quaternion(
        [radians(value) if index in angular else value for index, value in enumerate(values)]
    )
