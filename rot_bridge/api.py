"""The public library."""

from collections.abc import Callable, Iterable
from inspect import Parameter, Signature
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from rot_bridge.continuity.series import convert_series
from rot_bridge.continuity.tracker import Tracker
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.operations import compose, invert, rotate_vectors
from rot_bridge.rotation.quaternion import NoRotationError, Quaternion, Triple, unit
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.rotations import Rotations
from rot_bridge.rotation.shapes import HasXyzw, by_names, nine_values
from rot_bridge.settings.schema import Scope
from rot_bridge.settings.stream import Settings
from rot_bridge.stream.normalise import to_quaternion
from rot_bridge.stream.reframe import SensorFrames

__all__ = ["EulerTracker", "compose", "convert", "invert", "rotate_vectors"]


def _signature() -> Signature:
    """Make the tracker's arguments from the settings, so that help() lists each of them."""
    first, *rest = (
        Parameter(name, Parameter.KEYWORD_ONLY, default=each.default)
        for name, each in Settings.definitions(Scope.LIBRARY).items()
    )
    return Signature([first.replace(kind=Parameter.POSITIONAL_OR_KEYWORD), *rest])


class EulerTracker:
    """Turns a series of quaternions into Euler angles that do not jump.

    The arguments are the node's parameters of the same names (docs/parameters.md). A bad value
    raises ValueError.

    >>> tracker = EulerTracker("rpy", degrees=True)
    >>> tracker.update((0, 0, 1, 0))
    (0.0, 0.0, 180.0)
    >>> tracker.update((0, 0, 1, -1))
    (0.0, 0.0, 270.0)
    """

    __signature__ = _signature()

    def __init__(self, sequence: str | int = Settings.sequence, **settings: Any) -> None:
        self.__signature__.bind(sequence, **settings)  # Raises TypeError on an unknown keyword.
        self._settings = Settings(cast(str, sequence), **settings)
        self._frames, self._tracker = SensorFrames(self._settings), Tracker(self._settings)
        self._zero_pending = self._settings.zero != "none"
        self._reframes = self._zero_pending or not self._frames.rotations.changes_nothing
        self._form = parse_representation(self._settings.input_representation)
        self._to_unit: Callable[[Any], Quaternion]
        self._to_unit = unit if self._form.name == "quaternion" else self._convert

    @property
    def sequence(self) -> str:
        """What the sequence was taken to mean, as its canonical name, such as ``sxyz``."""
        return self._settings.sequence

    def update(self, quaternion_xyzw: Iterable[float] | HasXyzw) -> Triple:
        """Return the next three angles, in the order in which the sequence is written.

        Pass four numbers of any finite, non-zero norm; or anything with x, y, z and w, such as
        ``message.orientation``. With ``input_representation``, pass its numbers instead.
        Labelled values, as in a Series, are read by their labels. Other input raises ValueError
        and changes nothing.
        """
        if type(quaternion_xyzw) is not tuple:
            quaternion_xyzw = self._numbers(quaternion_xyzw)
        try:
            quaternion = self._to_unit(quaternion_xyzw)
        except NoRotationError:
            raise
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"expected four numbers x, y, z, w, got {quaternion_xyzw!r:.120}"
            ) from None
        if self._reframes:
            if self._zero_pending:
                self._zero_pending = False
                self._frames.zero(self._settings.zero, self._frames.rotations.apply(quaternion))
            quaternion = self._frames.rotations.apply(quaternion)
        return self._tracker.update(quaternion)

    def reset(self) -> None:
        """Forget the past, so that the turn count starts again. A zero stays."""
        self._tracker.reset()

    def _numbers(self, values: Any) -> Any:
        values = by_names(values, self._form)
        # Iterating over a DataFrame would give the names of its columns.
        return np.asarray(values).squeeze() if getattr(values, "ndim", 1) > 1 else values

    def _convert(self, values: Iterable[float]) -> Quaternion:
        try:
            array = np.asarray(list(values), dtype=np.float64)
            numbers = (nine_values(array) if self._form.size == 9 else array).ravel().tolist()
            return to_quaternion(numbers, self._form, self._settings.input_degrees)
        except (TypeError, ValueError, OverflowError) as error:
            raise NoRotationError(f"{values!r:.120} is no rotation: {error}") from None


def convert(
    values: ArrayLike | HasXyzw | Iterable[ArrayLike | HasXyzw],
    source: str | int,
    target: str | int,
    degrees: bool = False,
    continuous: bool = False,
) -> Array:
    """Convert one rotation or many between two representations (docs/conventions.md).

    One rotation gives a flat array (a matrix as nine values, row by row), and N give N rows.
    A name may give the unit of its side, as ``rpy_deg`` and ``kuka`` do; ``degrees`` applies to
    the others. ``continuous`` treats the rotations as a series and gives Euler angles as the node
    would by default. Raises ValueError on bad input.

    >>> convert([0, 0, 90], "rpy", "axis_angle", degrees=True).round(6).tolist()
    [0.0, 0.0, 1.0, 90.0]
    """
    wanted = parse_notation(target, degrees)
    batch = Rotations.of(values, parse_notation(source, degrees))
    return batch.shaped(convert_series(batch, wanted) if continuous else batch.convert(wanted))
