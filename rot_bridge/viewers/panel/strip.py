"""The curves of one angle, on paper that moves to the left as in a strip chart recorder.

Only what is new gets painted, so a frame costs the same however many samples are in view.
"""

from collections.abc import Sequence
from math import ceil, floor, inf
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.qt_compat import QtCore, QtGui

from rot_bridge import plots as style
from rot_bridge.rotation.maths import Array
from rot_bridge.viewers.panel.trace import ANGLES, HIGHEST, LOWEST, NEAR_LOCK, RESTART, TIME, Trace

_Qt = QtCore.Qt
_LINE_PX, _DOT_PX, _RING_PX = 2.0, 3.0, 5.5
_REACH_PX = 8  # Nothing is painted further than this from the point that it stands for.
_APART_PX = 10  # A sample this far from the one before it gets a dot.
_DASHES = {"--": (12, 0.65), ":": (5, 0.45)}  # The period in pixels, and the share that is inked.


class PenTrace(NamedTuple):
    """What to draw of one input."""

    trace: Trace
    pen: Any


class Scale(NamedTuple):
    """What fits on the paper. The angles are in radians."""

    width_px: int
    height_px: int
    pixel_ratio: float
    span_s: float
    bottom: float
    top: float

    def x(self, time_s: Any) -> Any:
        """Return how far along the paper a time is, or each of an array."""
        return time_s * self.width_px / self.span_s

    def y(self, angle: Any) -> Any:
        """Return how far down the paper an angle is, or each of an array."""
        return (self.top - angle) * self.height_px / (self.top - self.bottom)


class Strip:
    """Keeps ``paper`` up to date, with the present at its right edge."""

    def __init__(self, index: int, curves: Sequence[PenTrace], scale: Scale) -> None:
        self.curves, self.scale, self._index = curves, scale, index
        self.paper = QtGui.QPixmap(
            QtCore.QSize(scale.width_px, scale.height_px) * scale.pixel_ratio
        )
        self.paper.setDevicePixelRatio(scale.pixel_ratio)
        self.paper.fill(QtGui.QColor("white"))
        self._end = 0  # How far along the paper its right edge is, in the screen's own pixels.
        self._painted = {curve.trace: (0, -inf) for curve in curves}  # Its points, and its time.

    def advance(self, now_s: float) -> bool:
        """Move on to this time and paint what has come. Say whether the picture has changed."""
        scale, ratio = self.scale, self.scale.pixel_ratio
        end = ceil(scale.x(now_s) * ratio)
        moved, self._end = end - self._end, end
        stale = [scale.x(time_s) for t, (n, time_s) in self._painted.items() if t.points != n]
        if moved:
            self.paper.scroll(-min(moved, self.paper.width()), 0, self.paper.rect())
            stale.append((end - moved) / ratio)
        if not stale:
            return False
        self._painted = {trace: (trace.points, trace.row_time_s) for trace in self._painted}
        start = floor(max((min(stale) - _REACH_PX) * ratio, end - self.paper.width()))
        self._paint(QtCore.QRectF(start / ratio, 0, (end - start) / ratio, scale.height_px))
        return True

    def _paint(self, box: Any) -> None:
        """Paint a piece that reaches to the right edge afresh."""
        start_s = (box.left() - _REACH_PX) / self.scale.x(1.0)
        pieces = [(curve.trace.since(start_s), curve.pen) for curve in self.curves]
        painter = QtGui.QPainter(self.paper)
        painter.translate((self.paper.width() - self._end) / self.scale.pixel_ratio, 0)
        painter.setClipRect(box)
        painter.fillRect(box, QtGui.QColor("white"))
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        for rows, _ in pieces:
            self._paint_shade(painter, rows)
        for rows, pen in pieces:
            self._paint_curve(painter, rows, pen)
        painter.end()

    def _paint_shade(self, painter: Any, rows: Array) -> None:
        for run in style.stretches(rows[:, NEAR_LOCK] > 0):
            left, right = self.scale.x(rows[run, TIME][[0, -1]])
            paint_shade(painter, QtCore.QRectF(left, 0, right - left, self.scale.height_px))

    def _paint_curve(self, painter: Any, rows: Array, pen: Any) -> None:
        for run in style.stretches(np.isfinite(rows[:, ANGLES.start])):
            self._paint_unbroken(painter, rows[run], pen)

    def _paint_unbroken(self, painter: Any, rows: Array, pen: Any) -> None:
        x = self.scale.x(rows[:, TIME])
        y, low, high = (
            self.scale.y(rows[:, each][:, self._index]) for each in (ANGLES, LOWEST, HIGHEST)
        )
        points = list(map(QtCore.QPointF, x.tolist(), y.tolist()))
        painter.setPen(pen)
        painter.drawPolyline(QtGui.QPolygonF(points))
        for row in np.flatnonzero(low - high > 1):
            painter.drawLine(QtCore.QLineF(x[row], low[row], x[row], high[row]))
        _paint_dot(painter, points[0], pen)
        for row in np.flatnonzero(x[1:] - x[:-1] > _APART_PX):
            _paint_dot(painter, points[row + 1], pen)
        if rows[0, RESTART]:
            paint_ring(painter, points[0])


def curve_pen(look: dict[str, str]) -> Any:
    """Return the pen for one of ``style.CURVES``.

    Its dashes go by the time axis, so a curve can be painted piece by piece. Their gaps are pale,
    so a spike cannot hide in one.
    """
    ink = QtGui.QColor(look["color"])
    brush = QtGui.QBrush(ink)
    if look["ls"] in _DASHES:
        period_px, inked = _DASHES[look["ls"]]
        pale = QtGui.QColor(ink.red(), ink.green(), ink.blue(), 85)
        stripes = QtGui.QLinearGradient(0, 0, period_px, 0)
        stripes.setSpread(QtGui.QGradient.Spread.RepeatSpread)
        stripes.setStops([(0.0, ink), (inked, ink), (inked + 0.01, pale), (1.0, pale)])
        brush = QtGui.QBrush(stripes)
    return QtGui.QPen(brush, _LINE_PX)


def _paint_dot(painter: Any, centre: Any, pen: Any) -> None:
    painter.setPen(_Qt.PenStyle.NoPen)
    painter.setBrush(pen.brush())
    painter.drawEllipse(centre, _DOT_PX, _DOT_PX)


def paint_ring(painter: Any, centre: Any) -> None:
    """Mark a zero, or where the turn count restarted."""
    painter.setPen(QtGui.QPen(QtGui.QColor(style.RESTART["color"]), 1.4))
    painter.setBrush(_Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centre, _RING_PX, _RING_PX)


def paint_shade(painter: Any, box: Any) -> None:
    """Mark a stretch near gimbal lock. One of a single sample still shows."""
    colour = QtGui.QColor(style.NEAR_LOCK["color"])
    colour.setAlphaF(style.NEAR_LOCK["alpha"])
    painter.fillRect(box.adjusted(-0.75, 0, 0.75, 0), colour)
