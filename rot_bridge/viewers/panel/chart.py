"""A panel for each angle, over one time axis that ends at the present."""

from collections.abc import Sequence
from copy import deepcopy
from math import degrees
from typing import Any

import numpy as np
from matplotlib.backends.qt_compat import QtCore, QtGui, QtWidgets

from rot_bridge.plots import MOST_STEPS, angle_label, angle_range, angle_ticks
from rot_bridge.rotation.sequence import SEQUENCES, EulerSequence
from rot_bridge.viewers.panel.strip import PenTrace, Scale, Strip, paint_ring, paint_shade
from rot_bridge.viewers.panel.trace import HIGHEST, LOWEST

_MARGIN = 0.12
_LEAST_FILL = 0.6  # A range is kept while it holds the curves, and they need this much of it.
_LEFT_PX, _RIGHT_PX, _TOP_PX, _BOTTOM_PX, _BETWEEN_PX = 105, 15, 30, 48, 18
_TEXT_PX, _TICK_PX, _LEAST_STEP_PX = 14, 5, 18
_GRID = QtGui.QColor(0, 0, 0, 24)
_Align = QtCore.Qt.AlignmentFlag


class Panel(QtWidgets.QWidget):  # type: ignore[misc]
    """The curves of one angle and their grid. A widget, so that it repaints without the axes."""

    def __init__(self, index: int) -> None:
        super().__init__()
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._index = index
        self.label = ""
        self.strip = Strip(index, [], Scale(1, 1, 1.0, 1.0, 0.0, 0.0))
        self.angle_ticks: dict[int, str] = {}
        self.time_ticks: dict[int, str] = {}
        """The labels, by their pixels."""

    def show_curves(
        self, curves: Sequence[PenTrace], now_s: float, label: str, in_degrees: bool, span_s: float
    ) -> None:
        limits = self._limits(curves, now_s - span_s)
        scale = Scale(self.width(), self.height(), self.devicePixelRatioF(), span_s, *limits)
        if (curves, scale, label) != (self.strip.curves, self.strip.scale, self.label):
            self.strip, self.label = Strip(self._index, curves, scale), label
            self._place_ticks(scale, in_degrees)
            self.parentWidget().update()
        if self.strip.advance(now_s):
            self.update()

    def paintEvent(self, _: object) -> None:  # noqa: N802
        painter = QtGui.QPainter(self)
        painter.drawPixmap(self.rect(), self.strip.paper)
        for y in self.angle_ticks:
            painter.fillRect(0, y, self.width(), 1, _GRID)
        for x in self.time_ticks:
            painter.fillRect(x, 0, 1, self.height(), _GRID)
        painter.end()

    def _limits(self, curves: Sequence[PenTrace], start_s: float) -> tuple[float, float]:
        """Return the range as it is while that suits the curves, and else one that does."""
        bottom, top = self.strip.scale.bottom, self.strip.scale.top
        traces = [rows for curve in curves if len(rows := curve.trace.since(start_s))]
        if not traces:
            return (bottom, top) if bottom < top else angle_range(0.0, 0.0, False, _MARGIN)
        lowest = min(np.fmin.reduce(rows[:, LOWEST.start + self._index]) for rows in traces)
        highest = max(np.fmax.reduce(rows[:, HIGHEST.start + self._index]) for rows in traces)
        best_bottom, best_top = angle_range(lowest, highest, False, _MARGIN)
        is_filled = best_top - best_bottom >= _LEAST_FILL * (top - bottom)
        holds = bottom < lowest and highest < top
        return (bottom, top) if holds and is_filled else (best_bottom, best_top)

    def _place_ticks(self, scale: Scale, in_degrees: bool) -> None:
        unit = degrees(1) if in_degrees else 1.0
        most_steps = max(2, min(MOST_STEPS, scale.height_px // _LEAST_STEP_PX))
        ticks = angle_ticks(scale.bottom * unit, scale.top * unit, in_degrees, most_steps)
        self.angle_ticks = {int(scale.y(angle / unit)): text for angle, text in ticks.items()}
        step_s = next((each for each in (2, 5) if scale.span_s <= 6 * each), 10)
        self.time_ticks = {
            round(scale.x(scale.span_s - ago_s)): f"\N{MINUS SIGN}{ago_s}" if ago_s else "0"
            for ago_s in range(0, int(scale.span_s) + 1, step_s)
        }


class Chart(QtWidgets.QWidget):  # type: ignore[misc]
    """The panels, and around them their axes and the legend."""

    def __init__(self) -> None:
        super().__init__()
        self.panels = [Panel(index) for index in range(3)]
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(_LEFT_PX, _TOP_PX, _RIGHT_PX, _BOTTOM_PX)
        column.setSpacing(_BETWEEN_PX)
        for panel in self.panels:
            column.addWidget(panel, 1)
        self._shown: tuple[Any, ...] = [], 0.0, SEQUENCES["sxyz"], True, 10.0

    def show_curves(
        self,
        curves: Sequence[PenTrace],
        now_s: float,
        sequence: EulerSequence,
        in_degrees: bool,
        span_s: float,
    ) -> None:
        self._shown = curves, now_s, sequence, in_degrees, span_s
        for index, panel in enumerate(self.panels):
            label = angle_label(sequence, index, in_degrees)
            panel.show_curves(curves, now_s, label, in_degrees, span_s)

    def freeze(self) -> None:
        """Until the next ``show_curves``, keep to the data as it is now."""
        curves, *rest = self._shown
        self.show_curves([PenTrace(deepcopy(curve.trace), curve.pen) for curve in curves], *rest)

    def resizeEvent(self, _: object) -> None:  # noqa: N802
        """Fit the picture to the new size, even if it is paused."""
        self.show_curves(*self._shown)

    def paintEvent(self, _: object) -> None:  # noqa: N802
        """Paint all that is outside the panels."""
        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), QtGui.QColor("white"))
        painter.setPen(QtGui.QColor("black"))
        font = painter.font()
        font.setPixelSize(_TEXT_PX)
        painter.setFont(font)
        for panel in self.panels:
            _paint_axes(painter, panel)
        _paint_times(painter, self.panels[-1])
        _paint_legend(painter, self.width() - _RIGHT_PX, _TOP_PX / 2)
        painter.end()


def _paint_axes(painter: Any, panel: Panel) -> None:
    width, height = panel.width(), panel.height()
    painter.save()
    painter.translate(panel.pos())
    painter.drawRect(-1, -1, width + 1, height + 1)
    for x in panel.time_ticks:
        painter.drawLine(x, height, x, height + _TICK_PX)
    for y, text in panel.angle_ticks.items():
        painter.drawLine(-1 - _TICK_PX, y, -1, y)
        _write(painter, -2 * _TICK_PX, y, text, _Align.AlignRight)
    painter.rotate(-90)
    _write(painter, -height / 2, 1.5 * _TEXT_PX - _LEFT_PX, panel.label, _Align.AlignHCenter)
    painter.restore()


def _paint_times(painter: Any, panel: Panel) -> None:
    left, bottom = panel.x(), panel.y() + panel.height()
    for x, text in panel.time_ticks.items():
        _write(painter, left + x, bottom + 16, text, _Align.AlignHCenter)
    _write(painter, left + panel.width() / 2, bottom + 35, "time (s)", _Align.AlignHCenter)


def _paint_legend(painter: Any, right: float, y: float) -> None:
    painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
    ring_x = _write(painter, right, y, "zeroed or restarted", _Align.AlignRight).left() - 16
    shade_x = _write(painter, ring_x - 24, y, "near gimbal lock", _Align.AlignRight).left() - 34
    paint_shade(painter, QtCore.QRectF(shade_x, y - 5, 24, 10))
    paint_ring(painter, QtCore.QPointF(ring_x, y))


def _write(painter: Any, x: float, y: float, text: str, align: Any) -> Any:
    """Write beside or around a point, and return the box that the text takes."""
    flags = align | _Align.AlignVCenter
    box = painter.boundingRect(QtCore.QRectF(x, y, 0, 0), flags, text)
    painter.drawText(box, flags, text)
    return box
