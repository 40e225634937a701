"""How a curve is drawn: its colour, its marks, and where it breaks."""

from itertools import pairwise, product
from typing import Any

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


def is_gap(step_s: Any, usual_step_s: float) -> Any:
    """Say whether no line may be drawn across this step in time, or across each of an array."""
    return (step_s > max(_GAP_S, _GAP_STEPS * usual_step_s)) | (step_s < -_GAP_S)


def stretches(flags: Any) -> list[slice]:
    """Return each stretch in which an array of booleans is true."""
    changes = ((flags[1:] != flags[:-1]).nonzero()[0] + 1).tolist()
    pieces = pairwise([0, *changes, len(flags)]) if len(flags) else ()
    return [slice(start, end) for start, end in pieces if flags[start]]
