"""Painting marks with Qt."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QStaticText,
)
from PySide6.QtWidgets import QWidget

from explorer.scene.primitives import Line, Mark, Shape, Text
from explorer.scene.symbols import seated
from explorer.ui.toolkit.theme import font

_RECURRING = 4  # characters; a text this short is likely to be drawn again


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
def _font(size: int, bold: bool, mono: bool) -> tuple[QFont, QFontMetricsF, float, float]:
    """The font, its metrics, and its baseline's distance from its middle and from its top."""
    made = font(size, bold=bold, mono=mono)
    metrics = QFontMetricsF(made)
    return made, metrics, (metrics.ascent() - metrics.descent()) / 2, metrics.ascent()


@lru_cache(maxsize=4096)
def _typeset(text: str, size: int, bold: bool, mono: bool, room: float) -> tuple[str, float]:
    """The text as it is drawn, elided to `room`, and its width."""
    metrics = _font(size, bold, mono)[1]
    if not text.isascii():
        text = "\u202d" + seated(text)  # positions run left to right, whatever the script
    if room and metrics.horizontalAdvance(text) > room:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
    return text, metrics.horizontalAdvance(text)


@lru_cache(maxsize=2048)
def _shaped(text: str, face: tuple[int, bool, bool]) -> QStaticText:
    """A QStaticText caches glyphs for one font only, so `face` is part of the cache's key."""
    made = QStaticText(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    return made


def width_of(text: str, size: float, *, bold: bool = False, mono: bool = False) -> float:
    return _typeset(text, round(size), bold, mono, 0.0)[1]


def paint(painter: QPainter, marks: Iterable[Mark]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    mark_painter = _MarkPainter(painter)
    for mark in marks:
        if isinstance(mark, Line):
            mark_painter.line(mark)
        elif isinstance(mark, Shape):
            mark_painter.shape(mark)
        else:
            mark_painter.text(mark)


class _MarkPainter:
    """Sets the pen, brush and font only when they change, since calls into Qt are slow."""

    def __init__(self, painter: QPainter) -> None:
        self._painter = painter
        self._on_screen = isinstance(painter.device(), QWidget)
        self._pen: object = None
        self._fill: object = ()
        self._face: object = None

    def line(self, line: Line) -> None:
        painter = self._painter
        self._set_pen((line.colour, line.width, line.dashed))
        points = line.points
        if line.curved:
            path = QPainterPath(QPointF(*points[0]))
            for at in range(1, len(points), 3):
                first, second, end = points[at : at + 3]
                if first == points[at - 1] and second == end:
                    path.lineTo(*end)
                else:
                    path.cubicTo(*first, *second, *end)
            painter.strokePath(path, painter.pen())
        elif len(points) == 2:
            painter.drawLine(QLineF(*points[0], *points[1]))
        else:
            painter.drawPolyline([QPointF(x, y) for x, y in points])

    def shape(self, shape: Shape) -> None:
        painter, (kind, x, y, rx, ry, fill, outline, width, dashed, _) = self._painter, shape
        self._set_pen((outline, width, dashed))
        if fill != self._fill:
            self._fill = fill
            painter.setBrush(_brush(fill))
        if kind == "circle":
            painter.drawEllipse(QRectF(x - rx, y - ry, 2 * rx, 2 * ry))
        elif kind in ("box", "pill"):
            rounding = shape.rounding
            painter.drawRoundedRect(QRectF(x - rx, y - ry, 2 * rx, 2 * ry), rounding, rounding)
        else:
            painter.drawConvexPolygon([QPointF(x, y) for x, y in shape.corners()])

    def text(self, mark: Text) -> None:
        painter, face = self._painter, (round(mark.size), mark.bold, mark.mono)
        made, _, drop, ascent = _font(*face)
        if face != self._face:
            self._face = face
            painter.setFont(made)
        self._set_pen((mark.colour, 1.0, False))
        text, width = _typeset(mark.text, *face, mark.room)
        left, base = mark.x - mark.anchor * width, mark.y + drop
        # Static text is placed by its top, which other scripts' fonts may raise.
        if self._on_screen and len(text) <= _RECURRING and text.isascii():
            painter.drawStaticText(QPointF(left, base - ascent), _shaped(text, face))
        else:
            painter.drawText(QPointF(left, base), text)

    def _set_pen(self, pen: tuple[str | None, float, bool]) -> None:
        if pen != self._pen:
            self._pen = pen
            self._painter.setPen(_pen(*pen))
