"""A panel for each angle, over one time axis that ends at the present.

Drawing the axes takes matplotlib far longer than drawing the curves. So the axes stand still, are
drawn only when a range has to change, and the curves are drawn onto a copy of them.
"""

from collections.abc import Sequence
from math import degrees
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from rot_bridge.plots.angle_axis import angle_label, angle_range, set_angle_range
from rot_bridge.plots.style import NEAR_LOCK as SHADE
from rot_bridge.plots.style import RESTART as RING
from rot_bridge.ros.view.panel.trace import ANGLES, NEAR_LOCK, RESTART, TIME
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.rotation.via_transforms3d import Array

_MARGIN = 0.12
_LEAST_FILL = 0.6  # A range is kept while it holds the curves, and they need this much of it.
_LEFT_PX, _RIGHT_PX, _TOP_PX, _BOTTOM_PX = 105, 15, 30, 48


class Curve(NamedTuple):
    """What to draw of one input."""

    rows: Array
    """Of its trace."""
    style: dict[str, str]


class Chart(FigureCanvasQTAgg):
    """A Qt widget."""

    def __init__(self) -> None:
        super().__init__(Figure(figsize=(8, 6)))  # type: ignore[no-untyped-call]
        self.panels = [_Panel(axes) for axes in self.figure.subplots(3, sharex=True)]
        first, last = self.panels[0], self.panels[-1]
        last.axes.set_xlabel("time (s)")
        first.axes.legend(
            [first.axes.fill([], [], **SHADE)[0], first.rings],
            ["near gimbal lock", "turn count restarted"],
            loc="lower right",
            bbox_to_anchor=(1, 1),
            borderaxespad=0,
            ncol=2,
            frameon=False,
        )
        self._meaning: tuple[EulerSequence, bool, float] | None = None
        self._background: Any = None
        self.mpl_connect("draw_event", self._on_axes_drawn)
        self.mpl_connect("resize_event", self._keep_margins)
        self.show_curves([], 0.0, SEQUENCES["sxyz"], in_degrees=True, span_s=1.0)

    def show_curves(
        self,
        curves: Sequence[Curve],
        now_s: float,
        sequence: EulerSequence,
        in_degrees: bool,
        span_s: float,
    ) -> None:
        """Show the last so many seconds."""
        is_new = self._meaning != (sequence, in_degrees, span_s)
        self._meaning, needs_axes = (sequence, in_degrees, span_s), is_new
        for index, panel in enumerate(self.panels):
            if is_new:
                panel.axes.set(ylabel=angle_label(sequence, index, in_degrees), xlim=(-span_s, 0))
            panel.set_curves(curves, index, now_s, degrees(1) if in_degrees else 1.0)
            needs_axes |= panel.fit(in_degrees, afresh=is_new)
        if needs_axes or self._background is None:
            self._background = None
            self.draw_idle()  # type: ignore[no-untyped-call]
        else:
            self.restore_region(self._background)  # type: ignore[no-untyped-call]
            self._draw_curves()
            self.update()

    def _on_axes_drawn(self, _: object) -> None:
        self._background = self.copy_from_bbox(self.figure.bbox)  # type: ignore[no-untyped-call]
        self._draw_curves()

    def _draw_curves(self) -> None:
        for panel in self.panels:
            for artist in (panel.shade, *panel.lines, panel.rings):
                panel.axes.draw_artist(artist)

    def _keep_margins(self, _: object) -> None:
        """Fixed in pixels, so that the panels stay where they are when their ticks change."""
        width, height = (max(100 * inches, 200) for inches in self.figure.get_size_inches())
        self._background = None
        self.figure.subplots_adjust(
            _LEFT_PX / width,
            _BOTTOM_PX / height,
            1 - _RIGHT_PX / width,
            1 - _TOP_PX / height,
            0,
            0.1,
        )
        for panel in self.panels:
            panel.axes.yaxis.set_label_coords(-62 / (width - _LEFT_PX - _RIGHT_PX), 0.5)


class _Panel:
    def __init__(self, axes: Any) -> None:
        self.axes = axes
        self.lines: list[Any] = []
        (self.rings,) = axes.plot([], [], animated=True, **RING)
        self.shade = PolyCollection(
            [], transform=axes.get_xaxis_transform(), animated=True, **SHADE
        )
        axes.add_collection(self.shade, autolim=False)
        axes.grid(alpha=0.3)

    def set_curves(self, curves: Sequence[Curve], index: int, now_s: float, scale: float) -> None:
        while len(self.lines) > len(curves):
            self.lines.pop().remove()
        while len(self.lines) < len(curves):
            self.lines += self.axes.plot([], [], lw=1.5, animated=True, scalex=False, scaley=False)
        boxes, rings = [], [np.empty((0, 2))]
        for line, (rows, style) in zip(self.lines, curves, strict=True):
            time, angle = rows[:, TIME] - now_s, rows[:, ANGLES][:, index] * scale
            line.set_data(time, angle)
            line.set_color(style["color"])
            line.set_linestyle(style["ls"])
            line.set_marker("." if len(rows) < 50 else "")
            edges = np.flatnonzero(np.diff(rows[:, NEAR_LOCK] > 0, prepend=False, append=False))
            for left, right in zip(time[edges[::2]], time[edges[1::2] - 1], strict=True):
                boxes.append([(left, 0), (right, 0), (right, 1), (left, 1)])
            rings.append(np.column_stack([time, angle])[rows[:, RESTART] > 0])
        self.shade.set_verts(boxes)
        self.rings.set_data(*np.concatenate(rings).T)

    def fit(self, in_degrees: bool, afresh: bool) -> bool:
        """Fit the range to the curves if it no longer suits them, and say whether it changed."""
        angles = np.concatenate([[], *(line.get_ydata() for line in self.lines)])
        angles = angles[np.isfinite(angles)]
        if not (len(angles) or afresh):
            return False
        lowest, highest = (angles.min(), angles.max()) if len(angles) else (0.0, 0.0)
        bottom, top = angle_range(lowest, highest, in_degrees, _MARGIN)
        was_bottom, was_top = self.axes.get_ylim()
        holds = was_bottom <= lowest and highest <= was_top
        if holds and top - bottom >= _LEAST_FILL * (was_top - was_bottom) and not afresh:
            return False
        set_angle_range(self.axes, bottom, top, in_degrees)
        return True
