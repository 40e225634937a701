"""``stamp_field``: the time of a message that keeps it outside a header."""

from math import isfinite
from typing import Any

from rot_bridge.messages.field_path import NUMBER, Describe, FieldType, fields_of, follow, walk
from rot_bridge.messages.known_types import is_px4
from rot_bridge.messages.sample import stamp_of
from rot_bridge.settings.advice import AdviceError, Named
from rot_bridge.settings.kinds import NS_PER_UNIT
from rot_bridge.settings.stream import Settings


class StampField:
    """Raises ValueError if the field is neither a Time nor a number."""

    def __init__(self, type_name: str, settings: Settings, describe: Describe) -> None:
        self._path = follow(type_name, settings.stamp_field, describe)
        is_known = is_px4(type_name) and self._path[-1].field.startswith("timestamp")
        self._unit_ns = NS_PER_UNIT["us" if is_known else settings.stamp_unit]
        kind = self._path[-1].type
        self.is_number = kind == FieldType(NUMBER)
        is_time = kind.length is None and {"sec", "nanosec"} <= fields_of(kind, describe).keys()
        if not (self.is_number or is_time):
            raise AdviceError(
                Named("stamp_field"),
                f" {settings.stamp_field!r} of {type_name} is no time: name a Time, "
                "such as header.stamp, or one number",
            )

    def read(self, message: Any) -> int:
        """Return nanoseconds; or 0, which stands for no stamp. Raises NoElementError."""
        value = walk(self._path, message)[-1]
        if not self.is_number:
            return stamp_of(value.sec, value.nanosec)
        if not isfinite(value):
            return 0
        whole = int(value)  # Apart from the rest, so that a large count keeps every digit.
        return whole * self._unit_ns + round(float(value - whole) * self._unit_ns)
