"""The figure: one panel for each angle, with the stretches near gimbal lock shaded."""

from array import array
from collections.abc import Collection, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.rotation.via_transforms3d import Array
from rot_bridge.settings.stream import Settings

_STYLE = {"text.usetex": False, "font.size": 10, "agg.path.chunksize": 10_000}
_CURVE, _SHADE = "#0b5cad", "#f6c85f"
_BEHIND: tuple[dict[str, Any], ...] = (
    {"color": "#d1495b", "lw": 0.7},
    {"color": "#5cb87a", "lw": 3},
)


def check_format(path: Path) -> None:
    """Raise ValueError if matplotlib cannot write a file of this name."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot plot to {path.name!r}: end the name in .png, .svg or .pdf")


class Plot:
    """Collects the angles of one stream, then draws them."""

    def __init__(self, title: str, settings: Settings, has_time: bool = True) -> None:
        self._title, self._settings, self._has_time = title, settings, has_time
        self._values = array("d")  # Rows of time, three angles, near lock, any further angles.
        self._comparisons: Collection[str] = ()

    def add(
        self, time: float, angles: Triple, near_lock: bool, others: Mapping[str, Triple] = {}
    ) -> None:
        """Add a sample. Other angles, given by name for every sample or none, are drawn behind."""
        self._values.extend((time, *angles, near_lock, *chain(*others.values())))
        self._comparisons = others.keys()

    def save(self, path: Path) -> None:
        """Write the figure in the format that the name's ending asks for."""
        with rc_context(_STYLE):  # type: ignore[arg-type, unused-ignore]
            self._draw().savefig(path, dpi=130)

    def _draw(self) -> Figure:
        settings, sequence = self._settings, SEQUENCES[self._settings.sequence]
        values = _with_breaks(np.asarray(self._values).reshape(-1, 5 + 3 * len(self._comparisons)))
        start = next(iter(values[np.isfinite(values[:, 0]), 0]), 0.0) if self._has_time else 0.0
        time, near_lock = values[:, 0] - start, values[:, 4] > 0
        edges = np.flatnonzero(np.diff(near_lock, prepend=False, append=False)).reshape(-1, 2)
        stretches = [(time[first], time[end - 1] - time[first]) for first, end in edges]

        figure = Figure(figsize=(9, 6), constrained_layout=True)
        panels = figure.subplots(3, sharex=True)
        for index, panel in enumerate(panels):
            for place, (label, style) in enumerate(zip(self._comparisons, _BEHIND, strict=False)):
                panel.plot(time, values[:, 5 + 3 * place + index], label=label, **style)
            marker = "." if len(time) < 50 else ""
            curve = values[:, 1 + index]
            panel.plot(time, curve, marker=marker, color=_CURVE, lw=1.4, label=settings.continuity)
            if stretches:
                panel.broken_barh(
                    stretches,
                    (0, 1),
                    transform=panel.get_xaxis_transform(),
                    color=_SHADE,
                    alpha=0.45,
                    linewidth=0.8,  # So that a stretch of one sample still shows.
                    label=f"within {settings.band_deg:g}° of gimbal lock",
                )
            name, _, axis = sequence.angle_meanings[index].partition(" ")
            panel.set_ylabel(f"{name} ({settings.unit})\n{axis}")
            if settings.degrees and np.nanmax(curve) - np.nanmin(curve) > 180:
                panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1.8, 3.6, 7.2, 9]))
            panel.ticklabel_format(useOffset=False)
            panel.grid(alpha=0.3)
            panel.margins(x=0)
        since = f" since {start:.3f}" if start else ""
        panels[-1].set_xlabel(f"time (s){since}" if self._has_time else "row")
        panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=4, frameon=False)
        figure.align_ylabels()
        # A name such as "$1 to $2" must not be read as mathematics.
        title = self._title.encode(errors="replace").decode().replace("$", r"\$")
        figure.suptitle(f"{title} ({sequence.name})")
        return figure


def _with_breaks(rows: Array) -> Array:
    """Lift the pen at each gap and each rewind, so that no line is drawn where no data is."""
    steps = np.nan_to_num(np.diff(rows[:, 0]))
    longest = max(1.0, 20 * float(np.median(steps))) if len(steps) else 1.0
    return np.insert(rows, np.flatnonzero((steps > longest) | (steps < -1.0)) + 1, np.nan, axis=0)
