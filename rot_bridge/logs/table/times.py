"""The time of each row, from a column or from a steady rate."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from operator import add, mul

from rot_bridge.logs.table.cells import Table, cell_at
from rot_bridge.logs.table.clocks import Clock, number, numbers

_NANOSECOND = Decimal("1e-9")


@dataclass(kw_only=True)
class Times:
    """Gives a row's time exactly: a float would round the last digits of a nanosecond stamp."""

    description: str = ""
    index: int | None = None
    """Its column."""
    nanoseconds_index: int | None = None
    """For a ROS stamp, which is spread over two columns."""
    remark: str = ""
    """What a plot must say of it."""

    def seconds(self, cells: list[str], count: int) -> Decimal | None:
        """Return the time of a row that follows ``count`` others, or None if it has none."""
        raise NotImplementedError

    def of_column(self, cells: list[str], nanoseconds: list[str], count: int) -> list[Decimal]:
        """As ``seconds``, for many rows at once; or nothing, unless they all have a plain time."""
        return []


@dataclass
class Counted(Times):
    """A column of numbers."""

    table: Table
    unit_s: Decimal = Decimal(1)

    def __post_init__(self) -> None:
        self._endless = len(self.unit_s.as_tuple().digits) > 20  # Such as 1/60.

    def seconds(self, cells: list[str], count: int) -> Decimal | None:
        """Return the row's number, in seconds."""
        plain = self.table.plain_large_number
        time = number(plain(cell_at(cells, self.index)))
        if time is None or self.nanoseconds_index is None:
            return None if time is None else self._scale(time)
        nanoseconds = number(plain(cell_at(cells, self.nanoseconds_index)))
        return None if nanoseconds is None else time + nanoseconds * _NANOSECOND

    def of_column(self, cells: list[str], nanoseconds: list[str], count: int) -> list[Decimal]:
        """Return the numbers, in seconds."""
        times = numbers(self.table.plain_column(cells))
        if self.nanoseconds_index is not None:
            parts = numbers(self.table.plain_column(nanoseconds))
            return list(map(add, times, map(mul, parts, repeat(_NANOSECOND))))
        if self.unit_s == 1:
            return times
        return list(
            map(self._scale, times) if self._endless else map(mul, times, repeat(self.unit_s))
        )

    def _scale(self, time: Decimal) -> Decimal:
        return _to_nanosecond(time * self.unit_s) if self._endless else time * self.unit_s


@dataclass
class Written(Times):
    """A column of dates or times of day."""

    clock: Clock

    def seconds(self, cells: list[str], count: int) -> Decimal | None:
        """Return what the row's cell stands for."""
        return self.clock(cell_at(cells, self.index))


@dataclass
class Steady(Times):
    """Rows at a steady rate, from 0."""

    rate_hz: Decimal

    def seconds(self, cells: list[str], count: int) -> Decimal | None:
        """Return the time by the count alone."""
        return _to_nanosecond(count / self.rate_hz)

    def of_column(self, cells: list[str], nanoseconds: list[str], count: int) -> list[Decimal]:
        """Return the times by the count alone."""
        return [_to_nanosecond(each / self.rate_hz) for each in range(count, count + len(cells))]


def _to_nanosecond(seconds: Decimal) -> Decimal:
    return round(seconds / _NANOSECOND) * _NANOSECOND
