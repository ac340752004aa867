"""Painting marks with Qt."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.ui.toolkit.theme import font


@lru_cache(maxsize=512)
def _pen(colour: str | None, width: float, dashed: bool) -> QPen:
    if colour is None:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(QColor(colour), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashed:
        pen.setDashPattern([3.5 / width, 3 / width])
    return pen


@lru_cache(maxsize=512)
def _brush(colour: str | None) -> QBrush:
    return QBrush(QColor(colour)) if colour else QBrush()


@lru_cache(maxsize=256)
def _font(size: int, bold: bool, mono: bool) -> tuple[QFont, QFontMetricsF, float]:
    made = font(size, bold=bold, mono=mono)
    metrics = QFontMetricsF(made)
    return made, metrics, (metrics.ascent() - metrics.descent()) / 2


def width_of(text: str, size: float, *, bold: bool = False, mono: bool = False) -> float:
    return _font(round(size), bold, mono)[1].horizontalAdvance(text)


def paint(painter: QPainter, marks: Iterable[Mark]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for mark in marks:
        if isinstance(mark, Line):
            _line(painter, mark)
        elif isinstance(mark, Shape):
            _shape(painter, mark)
        else:
            _text(painter, mark)


def _line(painter: QPainter, line: Line) -> None:
    painter.setPen(_pen(line.colour, line.width, line.dashed))
    points = [QPointF(x, y) for x, y in line.points]
    if line.curved:
        path = QPainterPath(points[0])
        for at in range(1, len(points), 3):
            path.cubicTo(*points[at : at + 3])
        painter.strokePath(path, painter.pen())
    elif len(points) == 2:
        painter.drawLine(points[0], points[1])
    else:
        painter.drawPolyline(points)


def _shape(painter: QPainter, shape: Shape) -> None:
    painter.setPen(_pen(shape.outline, shape.width, shape.dashed))
    painter.setBrush(_brush(shape.fill))
    if shape.kind == "circle":
        painter.drawEllipse(QPointF(shape.x, shape.y), shape.rx, shape.ry)
    elif shape.kind in ("box", "pill"):
        box = QRectF(shape.x - shape.rx, shape.y - shape.ry, 2 * shape.rx, 2 * shape.ry)
        painter.drawRoundedRect(box, shape.rounding, shape.rounding)
    else:
        painter.drawPolygon([QPointF(x, y) for x, y in shape.corners()])


def _text(painter: QPainter, mark: Text) -> None:
    made, metrics, drop = _font(round(mark.size), mark.bold, mark.mono)
    text = mark.text
    if mark.room:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, mark.room)
    if not text.isascii():
        text = "\u202d" + text  # positions run left to right, whatever the script
    painter.setFont(made)
    painter.setPen(_pen(mark.colour, 1.0, False))
    left = mark.x - mark.anchor * metrics.horizontalAdvance(text) if mark.anchor else mark.x
    painter.drawText(QPointF(left, mark.y + drop), text)
