"""The label, the range and the ticks of a panel that shows an angle."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import pi
from typing import Any

from matplotlib.ticker import AutoLocator, FuncFormatter, MultipleLocator, ScalarFormatter

from rot_bridge.rotation.sequence import EulerSequence

_LEAST_RANGE_DEG = 1.0  # Any narrower, and the rounding of a quaternion would look like motion.
_LEAST_STEP_DEG = 45
_MOST_STEPS = 7


def angle_label(sequence: EulerSequence, index: int, in_degrees: bool) -> str:
    """Name one angle of a sequence, its unit and its axis."""
    name, _, axis = sequence.angle_meanings[index].partition(" ")
    return f"{name} ({'deg' if in_degrees else 'rad'})\n{axis}"


def angle_range(
    lowest: float, highest: float, in_degrees: bool, margin: float = 0.05
) -> tuple[float, float]:
    """Return the range that shows these angles, with this share of it to spare on each side."""
    span = max(highest - lowest, _LEAST_RANGE_DEG * (1.0 if in_degrees else pi / 180))
    middle, half = (lowest + highest) / 2, (0.5 + margin) * span
    return middle - half, middle + half


def set_angle_range(panel: Any, bottom: float, top: float, in_degrees: bool) -> None:
    """Show this range, with the ticks at simple parts of a turn if it is wide."""
    per_degree = 1.0 if in_degrees else pi / 180
    panel.set_ylim(bottom, top)
    panel.yaxis.set_major_locator(AutoLocator())
    panel.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    range_deg = (top - bottom) / per_degree
    if range_deg >= 2 * _LEAST_STEP_DEG:
        step_deg = next(step for step in _steps_deg() if range_deg <= _MOST_STEPS * step)
        panel.yaxis.set_major_locator(MultipleLocator(step_deg * per_degree))
        if not in_degrees:
            panel.yaxis.set_major_formatter(FuncFormatter(_in_terms_of_pi))


def _steps_deg() -> Iterator[int]:
    yield from (_LEAST_STEP_DEG, 90, 180)
    yield from (360 * turns * 10**power for power in count() for turns in (1, 2, 5))


def _in_terms_of_pi(angle_rad: float, _: object) -> str:
    times, over = Fraction(round(4 * angle_rad / pi), 4).as_integer_ratio()
    if not times:
        return "0"
    sign = "\N{MINUS SIGN}" if times < 0 else ""
    return f"{sign}{abs(times) if abs(times) > 1 else ''}π{f'/{over}' if over > 1 else ''}"
