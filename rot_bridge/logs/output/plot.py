"""The figure: one panel for each angle, with the stretches near gimbal lock shaded."""

import io
import textwrap
from array import array
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from rot_bridge.advice import printable
from rot_bridge.logs.rows import Rows
from rot_bridge.plots import (
    CURVES,
    NEAR_LOCK,
    RESTART,
    angle_label,
    angle_range,
    is_gap,
    set_angle_range,
    stretches,
)
from rot_bridge.rotation.maths import Array
from rot_bridge.rotation.quaternion import Triple
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.settings.stream import Settings

SIGNATURE = b"Plotted by rot_bridge"
"""Stands in the metadata, of the formats that have some."""

_SIGNED_AS = {"png": "Software", **dict.fromkeys(("svg", "pdf", "ps", "eps"), "Creator")}
_STYLE = {"text.usetex": False, "font.size": 10, "agg.path.chunksize": 10_000}
_BEHIND: tuple[dict[str, Any], ...] = (
    {"color": "#d1495b", "lw": 0.7},
    {"color": "#5cb87a", "lw": 3},
)
_LEGEND_CHARACTERS, _TITLE_CHARACTERS = 100, 70  # As many as fit across the figure.
_TITLE_LINES = 3


class Polyline(NamedTuple):
    """A curve, ready to draw. A row of NaN lifts the pen."""

    time: Array
    angles: Array
    others: dict[str, Array]
    near_lock: list[tuple[float, float]]
    """The start and the length of each stretch."""
    restarts: list[int]
    """The rows at which the turn count restarted."""


class Curve:
    """Collects samples, as compactly as floats allow."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._values = array("d")  # Rows of time, three angles, near lock, restarts, other angles.
        self._others: Collection[str] = ()

    def add(
        self, time: float, angles: Triple, near_lock: bool, others: Mapping[str, Triple] = {}
    ) -> None:
        """Add a sample. Other angles, given by name for every sample or none, are drawn behind."""
        self._values.extend((time, *angles, near_lock, 0, *chain(*others.values())))
        self._others = others.keys()

    def extend(self, times: Array, angles: Array, near_lock: Any, restarts: Any) -> None:
        """Add samples. ``restarts`` is how often the turn count has started afresh by each."""
        self._values.frombytes(np.column_stack([times, angles, near_lock, restarts]).tobytes())

    def trace(self) -> Polyline:
        """Break the curve at each gap and restart, so that no line is drawn where no data is."""
        samples = np.asarray(self._values).reshape(-1, 6 + 3 * len(self._others))
        steps = np.nan_to_num(np.diff(samples[:, 0]))
        usual_step = float(np.median(steps)) if len(steps) else 0.0
        leaps = (np.flatnonzero(is_gap(steps, usual_step)) + 1).tolist()
        # A count that falls again was raised by a wild stamp.
        lasting = np.minimum.accumulate(samples[::-1, 5])[::-1]
        restarts = set((np.flatnonzero(np.diff(lasting)) + 1).tolist())
        breaks = sorted({*leaps, *restarts})

        rows = np.insert(samples, np.array(breaks, dtype=int), np.nan, axis=0)
        time = rows[:, 0]
        near_lock = (time[each] for each in stretches(rows[:, 4] > 0))
        return Polyline(
            time,
            rows[:, 1:4],
            {name: rows[:, 6 + 3 * i : 9 + 3 * i] for i, name in enumerate(self._others)},
            [(times[0], times[-1] - times[0]) for times in near_lock],
            [row + inserted for inserted, row in enumerate(breaks, 1) if row in restarts],
        )


def check_format(path: Path) -> None:
    """Raise ValueError if matplotlib cannot write a file of this name."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"cannot plot to {path.name!r}: end the name in .png, .svg or .pdf")


class Plot:
    """Collects curves, then draws them over one time axis."""

    def __init__(
        self, title: str, settings: Settings, has_time: bool = True, time_caption: str = ""
    ) -> None:
        self._title, self._settings = title, settings
        self._has_time, self._time_caption = has_time, time_caption
        self._curves: list[Curve] = []

    def new_curve(self, label: str = "") -> Curve:
        """Add an empty curve. One with no label is named after the continuity."""
        self._curves.append(Curve(label))
        return self._curves[-1]

    def collect(self, stream: Iterator[Rows], label: str) -> Iterator[Rows]:
        """Pass a stream's rows on. It gets its curve now, so that the legend keeps their order."""
        curve = self.new_curve(label)

        def collecting() -> Iterator[Rows]:
            for rows in stream:
                times = np.array([float(each or "nan") for each in rows.times])
                curve.extend(times, rows.angles, rows.near_lock, rows.restarts)
                yield rows

        return collecting()

    def save(self, path: Path) -> None:
        """Write the figure in the format that the name's ending asks for."""
        kind = path.suffix[1:].lower()
        signed: Any = (
            {"metadata": {_SIGNED_AS[kind]: SIGNATURE.decode()}} if kind in _SIGNED_AS else {}
        )
        drawing = io.BytesIO()  # matplotlib would hide a full disk behind errors of its own.
        with rc_context(_STYLE):  # type: ignore[arg-type, unused-ignore]
            self._draw().savefig(drawing, format=kind, dpi=130, **signed)
        path.write_bytes(drawing.getbuffer())

    def _draw(self) -> Figure:
        settings, sequence = self._settings, SEQUENCES[self._settings.sequence]
        traces = [curve.trace() for curve in self._curves]
        start = _start(traces) if self._has_time else 0.0
        figure = Figure(figsize=(9, 6), constrained_layout=True)
        panels = figure.subplots(3, sharex=True)
        for index, panel in enumerate(panels):
            self._draw_curves(panel, index, traces, start)
            panel.set_ylabel(angle_label(sequence, index, settings.degrees))
            panel.margins(x=0)
            lowest, highest = panel.dataLim.intervaly if panel.dataLim.height >= 0 else (0.0, 0.0)
            set_angle_range(
                panel, *angle_range(lowest, highest, settings.degrees), settings.degrees
            )
            self._draw_marks(panel, index, traces, start)
            panel.grid(alpha=0.3)
        since = f" since {start:.3f}" if start else ""
        caption = f"; {_plain(self._time_caption)}" if self._time_caption else ""
        panels[-1].set_xlabel(f"time (s){since}{caption}" if self._has_time else "row")
        longest = max(map(len, panels[0].get_legend_handles_labels()[1]), default=0)
        columns = min(4, max(1, _LEGEND_CHARACTERS // (longest + 6)))
        panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=columns, frameon=False)
        figure.align_ylabels()
        figure.suptitle(f"{_wrapped(self._title)} ({sequence.name})")
        return figure

    def _draw_curves(self, panel: Any, index: int, traces: list[Polyline], start: float) -> None:
        for curve, trace, own_style in zip(self._curves, traces, cycle(CURVES)):
            time = trace.time - start
            for (label, angles), style in zip(trace.others.items(), _BEHIND, strict=False):
                panel.plot(time, angles[:, index], label=label, **style)
            # Of curves that agree, the first still shows around those that are drawn over it.
            width = 1.4 if len(traces) == 1 else 2.2 if trace is traces[0] else 1.1
            panel.plot(
                time,
                trace.angles[:, index],
                marker="." if len(time) < 50 else "",
                lw=width,
                label=_plain(curve.label or self._settings.continuity),
                **own_style,
            )

    def _draw_marks(self, panel: Any, index: int, traces: list[Polyline], start: float) -> None:
        if stretches := [(at - start, span) for each in traces for at, span in each.near_lock]:
            panel.broken_barh(
                stretches,
                (0, 1),
                transform=panel.get_xaxis_transform(),
                label=f"within {self._settings.band_deg:g}° of gimbal lock",
                **NEAR_LOCK,
            )
        if restarts := [
            (t.time[row] - start, t.angles[row, index]) for t in traces for row in t.restarts
        ]:
            panel.plot(
                *zip(*restarts, strict=True),
                clip_on=False,  # A rewind often ends on the panel's edge.
                label="turn count restarted",
                **RESTART,
            )


def _start(traces: Iterable[Polyline]) -> float:
    """Return the earliest of the curves' first times."""
    known = (each.time[np.isfinite(each.time)] for each in traces)
    return min((float(times[0]) for times in known if len(times)), default=0.0)


def _wrapped(title: str) -> str:
    """matplotlib wraps only at spaces, and a long name has none."""
    lines = textwrap.wrap(printable(title), _TITLE_CHARACTERS)
    if len(lines) > _TITLE_LINES:  # The end of a name says the most.
        lines = [f"{lines[0]} ...", *lines[1 - _TITLE_LINES :]]
    return "\n".join(map(_plain, lines))


def _plain(name: str) -> str:
    """matplotlib takes "$1 to $2" for mathematics, and leaves "_imu" out of a legend."""
    name = printable(name).replace("$", r"\$")
    return f" {name}" if name.startswith("_") else name
