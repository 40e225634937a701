"""An artificial horizon inside a compass, as the body sees them when it looks forward."""

from typing import Any

from matplotlib.backends.qt_compat import QtCore, QtGui, QtWidgets

from rot_bridge.rotation.quaternion import Triple

SKY, GROUND = "#4d94d6", "#9a6b3f"
_OLD_SKY, _OLD_GROUND = "#c8c8c8", "#8e8e8e"
_RIM, _BODY, _NORTH = "#2b2f36", "#ffd23f", "#ff6b5e"

# Lengths are in hundredths of the outer radius.
_BALL = 74
_PER_DEGREE = 1.7
_IN_VIEW_DEG = _BALL / _PER_DEGREE + 5
_CENTRE = QtCore.Qt.AlignmentFlag.AlignCenter


class Horizon(QtWidgets.QWidget):  # type: ignore[misc]
    """Grey unless its attitude is live."""

    def __init__(self) -> None:
        super().__init__()
        self.attitude: Triple | None = None
        self.is_live = False
        self.setMinimumSize(150, 150)
        self.setMaximumHeight(300)

    def show_attitude(self, bank_climb_heading_deg: Triple | None, is_live: bool) -> None:
        if (bank_climb_heading_deg, is_live) != (self.attitude, self.is_live):
            self.attitude, self.is_live = bank_climb_heading_deg, is_live
            self.update()

    def paintEvent(self, _: object) -> None:  # noqa: N802
        painter = QtGui.QPainter(self)
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        painter.translate(self.width() / 2, self.height() / 2)
        painter.scale(*[min(self.width(), self.height()) / 202] * 2)
        _disc(painter, 100, _RIM)
        if self.attitude is None:
            _disc(painter, _BALL, _OLD_SKY)
        else:
            bank, climb, heading = self.attitude
            _paint_ball(painter, bank, climb, self.is_live)
            _paint_compass(painter, heading)
        _paint_body(painter)
        painter.end()


def _paint_ball(painter: Any, bank_deg: float, climb_deg: float, is_live: bool) -> None:
    sky, ground = (SKY, GROUND) if is_live else (_OLD_SKY, _OLD_GROUND)
    painter.save()
    window = QtGui.QPainterPath()
    window.addEllipse(QtCore.QPointF(), _BALL, _BALL)
    painter.setClipPath(window)
    painter.rotate(-bank_deg)
    painter.translate(0, climb_deg * _PER_DEGREE)
    painter.fillRect(QtCore.QRectF(-100, -300, 200, 300), QtGui.QColor(sky))
    painter.fillRect(QtCore.QRectF(-100, 0, 200, 300), QtGui.QColor(ground))
    _set_pen(painter, "white", 1.0, text_px=8)
    in_view = (each for each in range(-90, 91, 10) if abs(each - climb_deg) < _IN_VIEW_DEG)
    for rung_deg in in_view:
        y, half = -rung_deg * _PER_DEGREE, (22 if rung_deg % 20 == 0 else 11) if rung_deg else 100
        painter.drawLine(QtCore.QLineF(-half, y, half, y))
        for x in (-half - 18, half) if rung_deg and rung_deg % 20 == 0 else ():
            painter.drawText(QtCore.QRectF(x, y - 6, 18, 12), _CENTRE, str(abs(rung_deg)))
    painter.restore()
    _set_pen(painter, _RIM, 3)  # Over the edge of the clip, which is not smoothed.
    painter.setBrush(QtCore.Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QtCore.QPointF(), _BALL, _BALL)


def _paint_compass(painter: Any, heading_deg: float) -> None:
    painter.save()
    painter.rotate(-heading_deg)
    for mark_deg in range(0, 360, 10):
        is_cardinal = mark_deg % 90 == 0
        if mark_deg % 90 <= 10:  # Only a cardinal point has a pen of its own.
            _set_pen(painter, "white" if mark_deg else _NORTH, 1.0, 13 if is_cardinal else 8)
        painter.drawLine(QtCore.QLineF(0, -_BALL - 3, 0, -_BALL - (6 if mark_deg % 30 else 8)))
        if mark_deg % 30 == 0:
            text = "NESW"[mark_deg // 90] if is_cardinal else str(mark_deg)
            painter.drawText(QtCore.QRectF(-15, -99, 30, 17), _CENTRE, text)
        painter.rotate(10)
    painter.restore()


def _paint_body(painter: Any) -> None:
    """The wings, and the mark at which the compass is read."""
    _set_pen(painter, _BODY, 3)
    for side in (-1, 1):
        painter.drawLine(QtCore.QLineF(50 * side, 0, 14 * side, 0))
        painter.drawLine(QtCore.QLineF(14 * side, 0, 14 * side, 6))
    _disc(painter, 2.5, _BODY)
    corners = [(0, -_BALL - 5), (-5, 6 - _BALL), (5, 6 - _BALL)]
    painter.drawPolygon(QtGui.QPolygonF([QtCore.QPointF(*each) for each in corners]))


def _disc(painter: Any, radius: float, colour: str) -> None:
    painter.setPen(QtCore.Qt.PenStyle.NoPen)
    painter.setBrush(QtGui.QColor(colour))
    painter.drawEllipse(QtCore.QPointF(), radius, radius)


def _set_pen(painter: Any, colour: str, width: float, text_px: int = 8) -> None:
    painter.setPen(QtGui.QPen(QtGui.QColor(colour), width))
    font = painter.font()
    font.setPixelSize(text_px)
    painter.setFont(font)
