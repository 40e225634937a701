"""The figure: one panel for each angle, with the stretches near gimbal lock shaded."""

from collections.abc import Iterable
from itertools import cycle, product
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from rot_bridge.logs.output.angle_axis import fit_angle_axis
from rot_bridge.logs.output.curve import Curve, Trace
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

_STYLE = {"text.usetex": False, "font.size": 10, "agg.path.chunksize": 10_000}
_COLOURS = ("#0b5cad", "#d95f02", "#1b9e77", "#c2408f", "#555555", "#56b4e9")
_SHADE = "#f6c85f"
_BEHIND: tuple[dict[str, Any], ...] = (
    {"color": "#d1495b", "lw": 0.7},
    {"color": "#5cb87a", "lw": 3},
)
_LEGEND_CHARACTERS = 100  # As many as fit across the figure.


def check_format(path: Path) -> None:
    """Raise ValueError if matplotlib cannot write a file of this name."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot plot to {path.name!r}: end the name in .png, .svg or .pdf")


class Plot:
    """Collects curves, then draws them over one time axis."""

    def __init__(
        self, title: str, settings: Settings, has_time: bool = True, time_remark: str = ""
    ) -> None:
        self._title, self._settings = title, settings
        self._has_time, self._time_remark = has_time, time_remark
        self._curves: list[Curve] = []

    def new_curve(self, label: str = "") -> Curve:
        """Add an empty curve. One with no label is named after the continuity."""
        self._curves.append(Curve(label))
        return self._curves[-1]

    def save(self, path: Path) -> None:
        """Write the figure in the format that the name's ending asks for."""
        with rc_context(_STYLE):  # type: ignore[arg-type, unused-ignore]
            self._draw().savefig(path, dpi=130)

    def _draw(self) -> Figure:
        settings, sequence = self._settings, SEQUENCES[self._settings.sequence]
        traces = [curve.trace() for curve in self._curves]
        start = _start(traces) if self._has_time else 0.0
        figure = Figure(figsize=(9, 6), constrained_layout=True)
        panels = figure.subplots(3, sharex=True)
        for index, panel in enumerate(panels):
            self._draw_curves(panel, index, traces, start)
            name, _, axis = sequence.angle_meanings[index].partition(" ")
            panel.set_ylabel(f"{name} ({settings.unit})\n{axis}")
            panel.margins(x=0)
            fit_angle_axis(panel, settings.degrees)
            self._draw_marks(panel, index, traces, start)
            panel.grid(alpha=0.3)
        since = f" since {start:.3f}" if start else ""
        remark = f"; {_plain(self._time_remark)}" if self._time_remark else ""
        panels[-1].set_xlabel(f"time (s){since}{remark}" if self._has_time else "row")
        longest = max(map(len, panels[0].get_legend_handles_labels()[1]), default=0)
        columns = min(4, max(1, _LEGEND_CHARACTERS // (longest + 6)))
        panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=columns, frameon=False)
        figure.align_ylabels()
        figure.suptitle(f"{_plain(self._title)} ({sequence.name})")
        return figure

    def _draw_curves(self, panel: Any, index: int, traces: list[Trace], start: float) -> None:
        styles = cycle(product(("-", "--", ":"), _COLOURS))
        for curve, trace, (dashes, colour) in zip(self._curves, traces, styles, strict=False):
            time = trace.time - start
            for (label, angles), style in zip(trace.others.items(), _BEHIND, strict=False):
                panel.plot(time, angles[:, index], label=label, **style)
            # Of curves that agree, the first still shows around those that are drawn over it.
            width = 1.4 if len(traces) == 1 else 2.2 if trace is traces[0] else 1.1
            panel.plot(
                time,
                trace.angles[:, index],
                marker="." if len(time) < 50 else "",
                color=colour,
                ls=dashes,
                lw=width,
                label=_plain(curve.label or self._settings.continuity),
            )

    def _draw_marks(self, panel: Any, index: int, traces: list[Trace], start: float) -> None:
        panel.set_ylim(panel.get_ylim())  # The marks are to have no say in the range.
        if stretches := [(at - start, span) for each in traces for at, span in each.near_lock]:
            panel.broken_barh(
                stretches,
                (0, 1),
                transform=panel.get_xaxis_transform(),
                color=_SHADE,
                alpha=0.45,
                linewidth=0.8,  # So that a stretch of one sample still shows.
                label=f"within {self._settings.band_deg:g}° of gimbal lock",
            )
        if restarts := [
            (t.time[row] - start, t.angles[row, index]) for t in traces for row in t.restarts
        ]:
            panel.plot(
                *zip(*restarts, strict=True),
                "o",
                color="black",
                markerfacecolor="none",
                markersize=8,
                clip_on=False,  # A rewind often ends on the panel's edge.
                label="turn count restarted",
            )


def _start(traces: Iterable[Trace]) -> float:
    """Return the earliest of the curves' first times."""
    known = (each.time[np.isfinite(each.time)] for each in traces)
    return min((float(times[0]) for times in known if len(times)), default=0.0)


def _plain(name: str) -> str:
    """matplotlib takes "$1 to $2" for mathematics, and leaves "_imu" out of a legend."""
    name = "".join(each if each.isprintable() else "?" for each in name).replace("$", r"\$")
    return f" {name}" if name.startswith("_") else name
