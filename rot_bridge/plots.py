"""What the figures of ``log`` and the plugin share: colours, marks, labels and ticks."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from math import ceil, floor, log10, pi
from typing import Any

from rot_bridge.rotation.maths import runs_of
from rot_bridge.rotation.sequence import EulerSequence

_GAP_S, _GAP_STEPS = 1.0, 20
_COLOURS = "#0b5cad", "#d95f02", "#1b9e77", "#c2408f", "#555555", "#56b4e9", "#8c6d1f", "#7b52c7"

CURVES = [{"color": colour, "ls": dashes} for dashes, colour in product(("-", "--", ":"), _COLOURS)]
"""How to draw the first curve, the second, and so on."""

NEAR_LOCK: dict[str, Any] = {
    "color": "#f6c85f",
    "alpha": 0.45,
    "linewidth": 0.8,  # So that a stretch of one sample still shows.
}
RESTART: dict[str, Any] = {
    "ls": "",
    "marker": "o",
    "color": "black",
    "markerfacecolor": "none",
    "markersize": 8,
}
_LEAST_RANGE_DEG = 1.0  # Any narrower, and the rounding of a quaternion would look like motion.
_LEAST_STEP_DEG = 45
MOST_STEPS = 7
_NAMES = {"x": "roll", "y": "pitch", "z": "yaw"}


def is_gap(step_s: Any, usual_step_s: float) -> Any:
    """Say whether no line may be drawn across this step in time, or across each of an array."""
    return (step_s > max(_GAP_S, _GAP_STEPS * usual_step_s)) | (step_s < -_GAP_S)


def stretches(flags: Any) -> list[slice]:
    """Return each stretch in which an array of booleans is true."""
    return [run for run in runs_of(flags) if flags[run.start]]


def angle_names(sequence: EulerSequence) -> list[str]:
    """Name each angle after its axis, unless the sequence uses an axis twice."""
    return list(sequence.labels) if sequence.proper else [_NAMES[a] for a in sequence.name[1:]]


def angle_label(sequence: EulerSequence, index: int, in_degrees: bool) -> str:
    """Name one angle of a sequence, its unit and its axis."""
    unit, kind = "deg" if in_degrees else "rad", "rotating" if sequence.rotating else "fixed"
    return f"{angle_names(sequence)[index]} ({unit})\nabout {kind} {sequence.name[1 + index]}"


def angle_range(
    lowest: float, highest: float, in_degrees: bool, margin: float = 0.05
) -> tuple[float, float]:
    """Return the range that shows these angles, with this share of it to spare on each side."""
    span = max(highest - lowest, _LEAST_RANGE_DEG * (1.0 if in_degrees else pi / 180))
    middle, half = (lowest + highest) / 2, (0.5 + margin) * span
    return middle - half, middle + half


def angle_ticks(
    bottom: float, top: float, in_degrees: bool, most_steps: int = MOST_STEPS
) -> dict[float, str]:
    """Return the ticks of a range with their labels: at simple parts of a turn, if it is wide."""
    per_degree = 1.0 if in_degrees else pi / 180
    range_deg = (top - bottom) / per_degree
    is_wide = range_deg >= 2 * _LEAST_STEP_DEG
    if is_wide:
        step = per_degree * next(each for each in _steps_deg() if range_deg <= most_steps * each)
    else:
        least = (top - bottom) / most_steps
        decade = 10.0 ** floor(log10(least))
        step = next((each * decade for each in (1, 2, 5) if each * decade >= least), 10 * decade)
    ticks = [step * n for n in range(ceil(bottom / step), floor(top / step) + 1)]
    if is_wide and not in_degrees:
        return {tick: _in_terms_of_pi(tick) for tick in ticks}
    decimals = max(0, -floor(log10(step)))
    return {tick: f"{tick:.{decimals}f}".replace("-", "\N{MINUS SIGN}") for tick in ticks}


def set_angle_range(panel: Any, bottom: float, top: float, in_degrees: bool) -> None:
    """Show this range and its ticks on matplotlib's axes."""
    ticks = angle_ticks(bottom, top, in_degrees)
    panel.set(yticks=list(ticks), yticklabels=list(ticks.values()), ylim=(bottom, top))


def _steps_deg() -> Iterator[int]:
    yield from (_LEAST_STEP_DEG, 90, 180)
    yield from (360 * turns * 10**power for power in count() for turns in (1, 2, 5))


def _in_terms_of_pi(angle_rad: float) -> str:
    times, over = Fraction(round(4 * angle_rad / pi), 4).as_integer_ratio()
    if not times:
        return "0"
    sign = "\N{MINUS SIGN}" if times < 0 else ""
    return f"{sign}{abs(times) if abs(times) > 1 else ''}π{f'/{over}' if over > 1 else ''}"
