"""The Overview page: the entire version tree, zoomable, with a minimap."""

import numpy as np
from PySide6.QtCore import QLine, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.versions.overview import Overview, Sample
from explorer.scene.versions.search import NO_VALUE, RAMP
from explorer.scene.words import title
from explorer.ui.state.version_filters import MEASURES, VersionFilters
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.paint import paint, width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Picture, button

_MINIMAP, _MARGIN, _TALLEST_ROW = 70, 10, 30


class OverviewView(QWidget):
    def __init__(self, filters: VersionFilters, theme: Theme) -> None:
        super().__init__()
        self.filters, self.session, self.theme = filters, filters.session, theme
        self.top, self.span = 0.0, 1.0  # in rows
        self._overview: Overview | None = None
        self._minimap: QPixmap | None = None
        self._grip: QPoint | None = None
        self._dragged = False
        self.setAccessibleName("Overview of all versions")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.session.shown.connect(self._follow)
        for signal in (filters.changed, theme.changed):
            signal.connect(self._repaint)

    @property
    def overview(self) -> Overview:
        known, outline = self._overview, self.session.outline
        if known is None or known.outline is not outline or known.rows != len(outline):
            whole = known is None or known.outline is not outline or self.span >= known.rows
            known = self._overview = Overview(outline)
            self._minimap = None
            if whole:
                self.top, self.span = 0.0, max(known.rows, self.height() / _TALLEST_ROW)
        return known

    def look(self, top: float, span: float) -> None:
        rows, least = self.overview.rows, self.height() / _TALLEST_ROW
        self.span = max(least, min(span, rows))
        self.top = max(0.0, min(top, rows - self.span))
        self.update()

    def zoom(self, factor: float, y: float | None = None) -> None:
        """About a height in pixels, or else about the selection if it is in view."""
        chosen = self.y_of(self.session.outline.row[self.session.version.id])
        share = (
            y if y is not None else chosen if 0 <= chosen <= self.height() else self.height() / 2
        ) / self.height()
        row = self.top + share * self.span
        self.look(self.top, self.span / factor**2)
        self.look(row - share * self.span, self.span)

    def show_all(self) -> None:
        self.look(0, self.overview.rows)

    def y_of(self, row: float) -> float:
        return _MARGIN + (row + 0.5 - self.top) * (self.height() - 2 * _MARGIN) / self.span

    def paintEvent(self, event: QPaintEvent) -> None:
        overview, palette, height = self.overview, self.theme.palette, self.height()
        width = self.width() - _MINIMAP - _MARGIN
        labelled = height / self.span >= 13 * self.theme.scale
        sample = overview.sample(int(self.top), int(self.top + self.span) + 1, height)
        with QPainter(self) as painter:
            x0, dx = self._tree(
                painter, sample, width * (0.55 if labelled else 1) - _MARGIN, self.top, self.span
            )
            outline, size = self.session.outline, 12 * self.theme.scale
            marks: list[Mark] = []
            for number in map(int, sample.versions if labelled else ()):
                left = x0 + outline.depth[number] * dx + 13
                text = (
                    f"v{number}  {title(outline.history.versions[number], self.session.numbering)}"
                )
                marks.append(
                    Text(
                        left,
                        self.y_of(outline.row[number]),
                        text,
                        palette.text,
                        size,
                        0,
                        room=width - left,
                    )
                )
            number = self.session.version.id
            marks.append(
                Shape(
                    "circle",
                    x0 + outline.depth[number] * dx,
                    self.y_of(outline.row[number]),
                    7.5,
                    7.5,
                    None,
                    palette.accent,
                    2.5,
                )
            )
            paint(painter, marks)
            self._draw_minimap(painter)

    def _tree(
        self, painter: QPainter, sample: Sample, width: float, top: float, span: float
    ) -> tuple[float, float]:
        """Returns the x of depth 0 and the width of a generation."""
        height, colouring = self.height(), self.filters.colouring
        inside = sample.depths[sample.rows <= top + span]
        least = int(inside.min()) - 1
        dx = min(40.0, (width - _MARGIN) / (int(inside.max()) - least))
        x0 = _MARGIN - least * dx
        xs = (x0 + sample.depths * dx).astype(int).tolist()
        lefts = (x0 + np.maximum(0, sample.depths - 1) * dx).astype(int).tolist()
        ys, tops = (
            np.clip(_MARGIN + (rows + 0.5 - top) * (height - 2 * _MARGIN) / span, -20, height + 20)
            .astype(int)
            .tolist()
            for rows in (sample.rows, sample.parent_rows)
        )
        painter.setPen(QColor(self.theme.palette.line))
        painter.drawLines(
            [QLine(x, a, x, b) for x, a, b in zip(lefts, tops, ys, strict=True) if b - a > 1]
        )
        if dx > 2:
            painter.drawLines([QLine(a, y, b, y) for a, b, y in zip(lefts, xs, ys, strict=True)])
        shades = colouring.shades(sample.versions).tolist() if colouring else [-2] * len(xs)
        high = max(1, min(4, int(height / span / 2.5)))
        wide = max(high, min(9, int(dx / 2.5)) if high < 3 else 0)
        dots: dict[int, list[QRect]] = {}
        for x, y, shade in zip(xs, ys, shades, strict=True):
            dots.setdefault(shade, []).append(QRect(x - wide, y - high, 2 * wide + 1, 2 * high + 1))
        painter.setPen(Qt.PenStyle.NoPen)
        for shade, boxes in dots.items():
            painter.setBrush(QColor((*RAMP, self.theme.palette.muted, NO_VALUE)[shade]))
            painter.drawRects(boxes)
        return x0, dx

    def _draw_minimap(self, painter: QPainter) -> None:
        rows, palette, left = self.overview.rows, self.theme.palette, self.width() - _MINIMAP
        ratio = self.devicePixelRatioF()
        if self._minimap is None or self._minimap.height() != round(self.height() * ratio):
            self._minimap = QPixmap(round(_MINIMAP * ratio), round(self.height() * ratio))
            self._minimap.setDevicePixelRatio(ratio)
            self._minimap.fill(QColor(palette.field))
            with QPainter(self._minimap) as inner:
                self._tree(
                    inner, self.overview.sample(0, rows, self.height()), _MINIMAP - 10, 0, rows
                )
        painter.drawPixmap(left, 0, self._minimap)
        scale = self.height() / rows
        painter.setPen(QColor(palette.accent))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(
            QRectF(
                left + 0.5,
                self.top * scale + 0.5,
                _MINIMAP - 1,
                max(3, min(self.span, rows) * scale - 1),
            )
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip, self._dragged = event.position().toPoint(), False
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._grip is None:
            return
        if self._grip.x() >= self.width() - _MINIMAP:
            self._dragged = True
            self.look(point.y() * self.overview.rows / self.height() - self.span / 2, self.span)
        elif self._dragged or abs(point.y() - self._grip.y()) > 4:
            self.look(
                self.top - (point.y() - self._grip.y()) * self.span / self.height(), self.span
            )
            self._grip, self._dragged = QPoint(self._grip.x(), point.y()), True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        session, row = (
            self.session,
            int(
                self.top
                + (event.position().y() - _MARGIN) * self.span / (self.height() - 2 * _MARGIN)
            ),
        )
        if self._grip is not None and not self._dragged and 0 <= row < len(session.outline):
            comparing = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            (session.compare if comparing else session.show)(
                session.history.versions[session.outline.order[row]]
            )
        self._grip = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.2 ** (event.angleDelta().y() / 120), event.position().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {
            Qt.Key.Key_Up: -0.1,
            Qt.Key.Key_Down: 0.1,
            Qt.Key.Key_PageUp: -1.0,
            Qt.Key.Key_PageDown: 1.0,
        }
        if Qt.Key(event.key()) in step:
            self.look(self.top + step[Qt.Key(event.key())] * self.span, self.span)
        else:
            event.ignore()

    def _follow(self) -> None:
        if self.isVisible():
            row = self.session.outline.row[self.session.version.id]
            self.look(
                self.top if 0 <= row - self.top < self.span else row - self.span / 2, self.span
            )
        elif self._overview and self._overview.outline is not self.session.outline:
            self._overview = None  # so that it does not keep a closed history alive

    def _repaint(self) -> None:
        self._minimap = None
        self.update()


class OverviewPage(Page):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__("Overview")
        self.filters, self.theme = filters, theme
        self.view = OverviewView(filters, theme)
        self.key = Picture("Colour key", self._draw_key)
        self.key.setFixedHeight(26)
        tabs = [button(commands[f"colour {measure}"], "tab") for measure in ("nothing", *MEASURES)]
        self.compose(
            commands,
            [*tabs, *(button(commands[key]) for key in ("fit", "zoom out", "zoom in"))],
            self.key,
            self.view,
        )
        filters.changed.connect(self.key.update)

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        colouring, ink, y, size = (
            self.filters.colouring,
            self.theme.palette.muted,
            height / 2,
            12 * self.theme.scale,
        )
        if colouring is None:
            return [
                Text(
                    0,
                    y,
                    "Versions run down and generations across. Scroll to zoom, drag to pan.",
                    ink,
                    size,
                    0,
                    room=width,
                )
            ]
        low, high = colouring.ends()
        lead = f"{colouring.title}:  {low:,}"
        left = width_of(lead, size) + 14
        swatches = [Shape("box", left + 14 * k, y, 7, 6, colour) for k, colour in enumerate(RAMP)]
        return [
            Text(0, y, lead, ink, size, 0),
            *swatches,
            Text(left + 14 * len(RAMP), y, f"{high:,}  (by rank)", ink, size, 0),
        ]
