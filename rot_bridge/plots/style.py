"""The colours and the marks."""

from itertools import product
from typing import Any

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
