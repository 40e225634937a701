"""Time as people write it: counts of a unit, dates, and times of day.

Each becomes seconds as text, since a float would round the last digits of a nanosecond stamp.
A cell that holds no time becomes an empty text.
"""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import lru_cache, partial

import numpy as np

from rot_bridge.logs.table.cells import MINUS, json_numbers
from rot_bridge.messages.stamps import NS_PER_S
from rot_bridge.rotation.maths import Ints

Reading = Callable[[list[str]], list[str]]
"""Gives the seconds that a column's cells stand for. It takes them in the table's order."""

UNIT_DECIMALS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
UNIT_SECONDS = {unit: Decimal(1).scaleb(-decimals) for unit, decimals in UNIT_DECIMALS.items()} | {
    "min": Decimal(60),
    "h": Decimal(3600),
    "days": Decimal(86400),
}
UNIT_WORDS = {
    word: unit
    for unit, spellings in {
        "s": "s sec secs second seconds",
        "ms": "ms msec millis millisecond milliseconds",
        "us": "us \N{MICRO SIGN}s \N{GREEK SMALL LETTER MU}s usec micros microsecond microseconds",
        "ns": "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
        "min": "min minute minutes",
        "h": "h hour hours",
        "days": "day days",
    }.items()
    for word in spellings.split()
}

_MOST_DIGITS = 40
_MOST_SECONDS = 9 * 10**9  # As nanoseconds, more do not fit in 64 bits.
_ROUNDING_NS = 1e-6  # A float may hold 0.3 s as a little less.
_NANOSECOND = UNIT_SECONDS["ns"]
_PLAIN = re.compile(r"(?:(?:[1-9][0-9]{0,27}|0)(?:\.[0-9]{1,28})?\n)*")
_WITH_UNIT = re.compile(rf"([-+]?\d{{1,20}}(?:[.,]\d{{1,18}})?)\s?({'|'.join(UNIT_WORDS)})")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_UNIX_EPOCH = date(1970, 1, 1)

# A written time is parted into its minute, its seconds, their decimals and what follows. Few rows
# start a new minute, so that only those need a calendar.
_SECONDS = re.compile(
    r"^(?:([^:\n]*:[0-5]\d):([0-5]\d|60)(?:(?:[.,]|[: ](?=\d{3}\b))(\d{1,18}))?)?(.*)$", re.M
)
_SECONDS_OF_MINUTES = re.compile(r"^(?:(\d{1,4}):([0-5]\d)[.,](\d{1,18}))?(.*)$", re.M)
_MINUTE = re.compile(
    rf"(?:(\d{{1,4}})[-/. ](\d\d?|{'|'.join(_MONTHS)})[-/. ](\d{{1,4}})(?:[t_/-]|,? +))?"
    r"(?P<h>\d{1,4}):(?P<m>\d\d)\|\s?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)?"
    r"(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?",
    re.I,
)


def parse_unit(text: str) -> Decimal:
    """Return the seconds in one count of ``--time-unit``."""
    word = text.strip().lower()
    seconds = UNIT_SECONDS.get(UNIT_WORDS.get("day" if word == "d" else word, "")) or _ratio(text)
    if seconds is None:
        raise ValueError(
            f"--time-unit takes {', '.join(UNIT_SECONDS)}, or the seconds in one tick, such as "
            f"0.0001 or 1/32768; got {text.strip()!r}"
        )
    return seconds


def parse_rate(text: str) -> float:
    rate = _ratio(text)
    if rate is None or rate > NS_PER_S:
        raise ValueError(
            f"--rate-hz takes the rows in one second, such as 100 or 29.97; got {text.strip()!r}"
        )
    return float(rate)


def _ratio(text: str) -> Decimal | None:
    above, slash, below = text.partition("/")
    top, bottom = _number(above), _number(below if slash else "1")
    return top / bottom if top and bottom and top > 0 and bottom > 0 else None


def _number(text: str) -> Decimal | None:
    """Return a finite number of a size that a time could have, or None."""
    try:
        value = Decimal(text)
    except InvalidOperation:
        return None
    return value if value.is_finite() and abs(value.adjusted()) < _MOST_DIGITS else None


def nanoseconds(seconds: list[str]) -> Ints:
    """Return 64-bit integers; or Python's, if a time is too large for those. No time gives 0."""
    text = ",".join(seconds)
    if text.count(".") < len(seconds):
        text = ",".join([each if "." in each else f"{each or 0}.0" for each in seconds])
    parts = json_numbers(text.replace(".", ",0.").encode(), 2 * len(seconds))
    if parts is not None and "-" not in text and parts.max(initial=0) < _MOST_SECONDS:
        whole, fraction = parts[::2].astype(np.int64), parts[1::2] * NS_PER_S
        return np.asarray(whole * NS_PER_S + (fraction + _ROUNDING_NS).astype(np.int64))
    exact = [int(Decimal(each or 0) * NS_PER_S) for each in seconds]
    fits = max(map(abs, exact), default=0) < _MOST_SECONDS * NS_PER_S
    return np.array(exact, np.int64 if fits else object)


def at_rate(rate_hz: float, rows: range) -> list[str]:
    counts = np.rint(np.arange(rows.start, rows.stop) * 1e9 / rate_hz).tolist()
    return counted([f"{count:.0f}" for count in counts], _NANOSECOND)


def counted(cells: list[str], unit_s: Decimal, decimal_comma: bool = False) -> list[str]:
    """Read numbers of a unit."""
    text = "\n".join([*cells, ""])
    text = text.replace(".", "?").replace(",", ".") if decimal_comma else text
    shift = -unit_s.adjusted()
    if unit_s.as_tuple().digits == (1,) and shift >= 0 and _PLAIN.fullmatch(text):
        plain = text.split() if decimal_comma else cells
        if text.count("\n") == len(cells):  # Most times need no more than their point moved.
            if not shift:
                return plain
            parts = [cell.partition(".") for cell in plain]
            return [f"{a[:-shift] or 0}.{a[-shift:].zfill(shift)}{b}" for a, _, b in parts]

    group = "." if decimal_comma else ","
    grouped = re.compile(rf"\s*[1-9]\d{{0,2}}([{group}'\s]\d{{3}})+(?!\d)")
    is_endless = len(unit_s.as_tuple().digits) > 20  # Such as 1/60.

    def seconds(cell: str) -> str:
        cell = re.sub(rf"[{group}'\s]", "", cell) if grouped.match(cell) else cell
        count = _number((cell.replace(",", ".") if decimal_comma else cell).replace(MINUS, "-"))
        if count is None:
            return ""
        time = count * unit_s
        return f"{round(time / _NANOSECOND) * _NANOSECOND if is_endless else time:f}"

    return list(map(seconds, cells))


def added(first: list[str], second: list[str]) -> list[str]:
    pairs = zip(first, second, strict=True)
    return [f"{Decimal(a) + Decimal(b):f}" if a and b else "" for a, b in pairs]


def since_1970(seconds: list[str]) -> list[str]:
    """Make Unix time of a spreadsheet's, which starts in 1899 and is kept to the millisecond."""
    return [each and f"{Decimal(each) - 25_569 * 86_400:.3f}" for each in seconds]


def written(cells: list[str]) -> tuple[Callable[[], Reading], str] | None:
    """Return what makes a reading of times that are no plain numbers, and what they are taken for.

    Raises ValueError if the day cannot be told from the month.
    """
    parts = _parted(_SECONDS, cells)
    minutes = {
        cell: _MINUTE.fullmatch(f"{p[0]}|{p[3]}") for cell, p in zip(cells, parts, strict=True)
    }
    if dates := {cell.strip(): match for cell, match in minutes.items() if match and match[1]}:
        first, minute_start = next(iter(dates.values())), partial(_minute, _is_day_first(dates))
        meaning = "dates, as Unix time" + (
            "" if first["sign"] or first["utc"] else " (taken for UTC)"
        )
        return partial(_Dial, _SECONDS, minute_start), meaning
    if any(minutes.values()):
        meaning = "times of day, as seconds from midnight"
        return partial(_Dial, _SECONDS, partial(_minute, None), 86400), meaning
    if any(minute for minute, *_ in _parted(_SECONDS_OF_MINUTES, cells)):
        return partial(_Dial, _SECONDS_OF_MINUTES, _minute_of_hour, 3600), "minutes and seconds"
    if any(_with_units(cells)):
        return lambda: _with_units, "in the unit beside each number"
    return None


class _Dial:
    """Reads written times. With a period, it counts on past each midnight or full hour."""

    def __init__(
        self, form: re.Pattern[str], minute: Callable[[str, str], int | None], period_s: int = 0
    ) -> None:
        self._form, self._minute, self._period_s = form, lru_cache(maxsize=64)(minute), period_s
        self._turns = self._last = 0

    def __call__(self, cells: list[str]) -> list[str]:
        times, last_minute, last_seconds, last_rest = [], None, None, None
        for minute, seconds, decimals, rest in _parted(self._form, cells):
            if seconds != last_seconds or minute != last_minute or rest != last_rest:
                last_minute, last_seconds, last_rest = minute, seconds, rest
                start = self._start_of(minute, rest)
                whole = "" if start is None else str(start + int(seconds))
            if start is None or not decimals:
                times.append(whole)
            elif start < 0:
                times.append(f"{int(whole) + Decimal(f'0.{decimals}'):f}")
            else:
                times.append(f"{whole}.{decimals}")
        return times

    def _start_of(self, minute: str, rest: str) -> int | None:
        start = self._minute(minute, rest)
        if start is None or not self._period_s:
            return start
        step, self._last = (start - self._last) / self._period_s, start
        if -1 <= step < -0.5:
            self._turns += 1
        elif self._turns and step > 0.95:  # A late row from before midnight.
            self._turns -= 1
        return start + self._turns * self._period_s


def _parted(form: re.Pattern[str], cells: list[str]) -> list[tuple[str, str, str, str]]:
    text = "\n".join(map(str.strip, cells))
    if text.count("\n") >= len(cells):  # A cell has a line break.
        text = "\n".join(" ".join(cell.split()) for cell in cells)
    return form.findall(text) if cells else []


def _minute_of_hour(minute: str, rest: str) -> int | None:
    return int(minute) * 60 if minute and not rest else None


def _minute(day_first: bool | None, minute: str, rest: str) -> int | None:
    """Return the Unix time of a minute; or with no order of day and month, that since midnight."""
    match = _MINUTE.fullmatch(f"{minute}|{rest}")
    if not match or bool(match[1]) == (day_first is None):
        return None
    hours = int(match["h"])
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "pm")
    seconds = hours * 3600 + int(match["m"]) * 60
    if day_first is None:
        return seconds
    day, month, year = match.group(1, 2, 3)
    if len(day) == 4:
        day, year = year, day
    elif not (day_first or month.isalpha()):
        day, month = month, day
    try:
        month_number = _MONTHS.index(month.lower()) + 1 if month.isalpha() else int(month)
        days = (date(int(year), month_number, int(day)) - _UNIX_EPOCH).days
    except ValueError:
        return None
    zone_s = int(match["zone_h"] or 0) * 3600 + int(match["zone_m"] or 0) * 60
    zone_s *= -1 if match["sign"] == "-" else 1
    return days * 86400 + seconds - zone_s if len(year) == 4 else None


def _is_day_first(dates: dict[str, re.Match[str]]) -> bool:
    for first, second, third in (match.group(1, 2, 3) for match in dates.values()):
        if len(first) == 4 or second.isalpha():
            return True
        if len(third) == 4 and max(int(first), int(second)) > 12:
            return int(first) > 12
    swap = "day and month" if len(third) == 4 else "day, month and year"
    raise ValueError(
        f"the {swap} of the date {[*dates][-1]!r} could swap: write dates as YYYY-MM-DD, or pass "
        "--rate-hz with the rows in one second"
    )


def _with_units(cells: Iterable[str]) -> list[str]:
    matches = (_WITH_UNIT.fullmatch(cell.strip().replace(",", ".")) for cell in cells)
    return [f"{Decimal(m[1]) * UNIT_SECONDS[UNIT_WORDS[m[2]]]:f}" if m else "" for m in matches]
