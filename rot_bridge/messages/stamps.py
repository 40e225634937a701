"""The time of a message: in its header, or in the field that ``stamp_field`` names."""

from math import isfinite
from typing import Any

from rot_bridge.advice import AdviceError, Named
from rot_bridge.messages.field_path import NUMBER, Describe, FieldType, fields_of, follow, walk
from rot_bridge.messages.known_types import vendor_of
from rot_bridge.settings.kinds import NS_PER_UNIT
from rot_bridge.settings.stream import Settings

NS_PER_S = 10**9


class OverflowedStamp(int):
    """A stamp whose ``nanosec`` is above a second, and so will wrap round its 32 bits."""


def stamp_of(sec: int, nanosec: int) -> int:
    """Return the nanoseconds of a ``builtin_interfaces/Time``."""
    stamp_ns = sec * NS_PER_S + nanosec
    return stamp_ns if nanosec <= NS_PER_S else OverflowedStamp(stamp_ns)


class StampField:
    """Raises ValueError if the field is neither a Time nor a number."""

    def __init__(self, type_name: str, settings: Settings, describe: Describe) -> None:
        self._path = follow(type_name, settings.stamp_field, describe)
        is_timestamp = self._path[-1].field.startswith("timestamp")
        known_unit = vendor_of(type_name).stamp_unit if is_timestamp else ""
        self._unit_ns = NS_PER_UNIT[known_unit or settings.stamp_unit]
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
