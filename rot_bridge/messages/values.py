"""Where the numbers of a rotation are in one message type, and in which order."""

from collections.abc import Sequence
from math import isfinite, nan, pi
from typing import Any

from rot_bridge.advice import Advice, AdviceError, Named, Severity, cure
from rot_bridge.messages.field_path import (
    NUMBER,
    Describe,
    FieldType,
    Path,
    follow,
    spell,
    types_along,
    walk,
)
from rot_bridge.messages.known_types import ATTITUDE_TYPE, KNOWN_TYPES, vendor_of
from rot_bridge.messages.search import find_rotation
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.kinds import split_parts
from rot_bridge.settings.stream import Settings


class WholeField:
    """The numbers are one message with x, y, z and perhaps w, or one array."""

    known_form = None

    def __init__(self, type_name: str, field: str, settings: Settings, describe: Describe) -> None:
        self._size = parse_representation(settings.input_representation).size
        self.paths = [find_rotation(type_name, field, describe, self._size)]
        self.field, types = spell(self.paths[0]), types_along(type_name, self.paths[0])
        self._is_array, self._indices = types[-1].name == NUMBER, list(range(self._size))
        self.order = ""
        """That of a quaternion whose values have no names."""
        if self._is_array and settings.input_representation == "quaternion":
            known_orders = (vendor_of(each.name).order for each in types)
            self.order = next(filter(None, known_orders), settings.field_order)
            if self.order == "auto":
                raise AdviceError(
                    f"{self.field} is an array, and nothing says where w is: ",
                    ("set ", cure(field_order="xyzw"), " if it comes last, "),
                    ("or ", cure(field_order="wxyz"), " if it comes first"),
                )
            self._indices = [self.order.index(component) for component in "xyzw"]

    def read(self, message: Any) -> tuple[list[Any], Sequence[float] | None]:
        """Return all that is on the way to the numbers; and those, if there are as many as due."""
        chain = walk(self.paths[0], message)
        end = chain[-1]
        if not self._is_array:
            return chain, [getattr(end, name) for name in "xyzw"[: self._size]]
        return chain, [end[index] for index in self._indices] if len(end) == self._size else None


class SeparateFields:
    """Each number is a field of its own, or a constant."""

    order = ""

    def __init__(
        self, type_name: str, field: str, settings: Settings, describe: Describe, form: str
    ) -> None:
        """``form`` is what the numbers are. A known type's may not be what the settings say."""
        parts, representation = split_parts(field) or [], parse_representation(form)
        if len(parts) != representation.size:
            as_rpy = "for three angles, set ", cure(input_representation="rpy")
            raise AdviceError(
                Named("field"),
                f" {field!r} has {len(parts)} values, but {form} takes {representation.size}: ",
                as_rpy if len(parts) == 3 else "give one for each",
            )
        self.field = field
        self._parts = [
            _to_number(type_name, p, describe) if isinstance(p, str) else p for p in parts
        ]
        self.paths = [each for each in self._parts if isinstance(each, tuple)]
        self.known_form = None if form == settings.input_representation else representation
        """What the numbers are, if a known type says so in place of the settings."""

    def read(self, message: Any) -> tuple[list[Any], Sequence[float] | None]:
        """Return all that is on the way to the first field, and the numbers."""
        values = [walk(p, message)[-1] if isinstance(p, tuple) else p for p in self._parts]
        return walk(self.paths[0], message), values


class OwnOutput:
    """An ``Attitude`` of a rot_bridge, which names its own sequence and unit."""

    field, order, known_form = "principal", "", None

    def __init__(self, describe: Describe) -> None:
        self.paths = [follow(ATTITUDE_TYPE, self.field, describe)]

    def read(self, message: Any) -> tuple[list[Any], Sequence[float] | None]:
        angles, sequence = message.principal, SEQUENCES.get(message.sequence)
        scale = pi / 180 if message.degrees else 1.0
        values = [each * scale for each in (angles.x, angles.y, angles.z)]
        if sequence is None or not all(map(isfinite, values)):
            return [message, angles], (nan,) * 4
        return [message, angles], parse_representation(sequence.name).to_quaternion(values)


def in_degrees(**also: object) -> Advice:
    """Return the advice for an angle that is too large for radians."""
    text = "an angle exceeds a whole turn; if it is in degrees, set "
    return Advice("unit", (text, cure(**also, input_degrees=True)), severity=Severity.DOUBT)


def find_values(
    type_name: str, settings: Settings, describe: Describe
) -> WholeField | SeparateFields | OwnOutput:
    """Go by the settings, and for what they leave out by the known types. Raises ValueError."""
    field, form = settings.field, settings.input_representation
    if type_name == ATTITUDE_TYPE and not field and form == "quaternion":
        return OwnOutput(describe)
    if len(split_parts(field) or ()) == 1 or not field:
        end = types_along(type_name, follow(type_name, field, describe))[-1]
        known = KNOWN_TYPES.get(end.name) if end.length is None else None
        if known and _fits(form, known.representation):
            parts = split_parts(known.field) or []
            below = f"{field}." if field else ""
            field = ",".join(below + p if isinstance(p, str) else f"{p:g}" for p in parts)
            form = known.representation if form == "quaternion" else form
    if len(split_parts(field) or ()) > 1:
        return SeparateFields(type_name, field, settings, describe, form)
    return WholeField(type_name, field, settings, describe)


def _fits(given: str, known: str) -> bool:
    return given in ("quaternion", known) or (given, known) == ("quaternion_wxyz", "quaternion")


def _to_number(type_name: str, written: str, describe: Describe) -> Path:
    path = follow(type_name, written, describe)
    if path[-1].type != FieldType(NUMBER):
        how = f"write {written}[0]" if path[-1].type.name == NUMBER else "name a field of it"
        raise ValueError(f"{written} in {type_name} is not one number: {how}")
    return path
