"""The two modes of the Versions panel: a list, and a tree of cards."""

import math
from dataclasses import replace

from PySide6.QtCore import QPoint, QRect, QRectF
from PySide6.QtWidgets import QAbstractScrollArea

from explorer.core.interface import ledger
from explorer.scene.primitives import Mark
from explorer.scene.versions.cards import Cards, card_size
from explorer.scene.versions.drawing import draw_versions
from explorer.scene.versions.overview import card_view, clamped
from explorer.scene.versions.placement import Placement, Viewport
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.theme import Theme
from explorer.ui.versions.gestures import measure


class ViewMode:
    def __init__(self, area: QAbstractScrollArea, filters: VersionFilters, theme: Theme) -> None:
        self.area, self.filters, self.session, self.theme = area, filters, filters.session, theme


class ListMode(ViewMode):
    """Scrolls by lines."""

    def sheet(self) -> HistoryDisplay:
        sheet, viewport = self.filters.sheet(self.theme.scale), self.area.viewport()
        sheet = replace(sheet, two_lines=bool(ledger(self.session.history).credit))
        lines = int(viewport.height() / sheet.row_height) + 2
        top = self.area.verticalScrollBar().value()
        return replace(sheet, width=viewport.width(), top=top, lines=lines)

    def marks(self) -> list[Mark]:
        session = self.session
        return draw_versions(session.outline, self.sheet(), self.theme.palette, session.numbering)

    def box_of(self, version: int) -> QRect:
        outline, sheet = self.session.outline, self.sheet()
        top = sheet.y(outline.folds.line_of(outline.row[version]) - 0.5)
        return QRectF(4, top, sheet.width - 8, sheet.row_height).toRect()

    def rows_at(self, point: QPoint) -> range:
        sheet, outline = self.sheet(), self.session.outline
        line = sheet.top + int(point.y() // sheet.row_height)
        inside = 0 <= line < outline.folds.lines(outline.rows)
        return outline.folds.rows_of(line) if inside else range(0)

    def version_at(self, point: QPoint) -> int | None:
        rows = self.rows_at(point)
        return self.session.outline.order[rows[0]] if len(rows) == 1 else None

    def link_at(self, point: QPoint) -> tuple[int, int] | None:
        return None  # links cross the rows, whose own tooltips explain them

    def measure(self) -> None:
        outline, bar = self.session.outline, self.area.verticalScrollBar()
        page = max(1, int(self.area.viewport().height() // self.sheet().row_height))
        bar.setRange(0, max(0, outline.folds.lines(outline.rows) - page))
        bar.setPageStep(page)
        bar.setSingleStep(1)
        self.area.horizontalScrollBar().setRange(0, 0)

    def bring(self, version: int) -> None:
        outline, bar = self.session.outline, self.area.verticalScrollBar()
        line, page = outline.folds.line_of(outline.row[version]), bar.pageStep()
        if not -1 <= line - bar.value() <= page:
            bar.setValue(line - page // 2)
        bar.setValue(max(min(bar.value(), line), line - page + 1))


class CardMode(ViewMode):
    """Scrolls by pixels."""

    placed: Placement | None = None

    @property
    def tree(self) -> Placement:
        if self.placed is None or not self.placed.is_of(self.session.outline):
            self.placed = Placement(self.session.outline, upright=True)
        return self.placed

    def view(self) -> Viewport:
        area = self.area
        # Sized as if there were no scroll bars, or showing one could take away the need for it.
        room, shown = area.maximumViewportSize(), area.viewport().size()
        view = card_view(self.tree, room.width() - 10, room.height(), self.theme.scale)
        x, y = -area.horizontalScrollBar().value(), -area.verticalScrollBar().value()
        view = replace(view, width=shown.width(), height=shown.height(), x=x, y=y)
        return clamped(self.tree, view, cards=True)

    def cards(self) -> Cards:
        return Cards(self.tree, self.view(), self.filters.sheet(self.theme.scale))

    def marks(self) -> list[Mark]:
        return self.cards().marks(self.theme.palette, self.session.numbering, measure)

    def beyond(self) -> tuple[int, int]:
        """How many cards are cut or hidden on the left, and on the right."""
        view = self.view()
        lefts = view.x + self.tree.slot[self.tree.shown] * view.cell_width
        return int((lefts < -5).sum()), int((lefts + view.cell_width > view.width + 5).sum())

    def box_of(self, version: int) -> QRect:
        view = self.view()
        x, y = self.tree.point(view, version)
        w, h = card_size(self.tree, view, self.theme.scale)
        return QRectF(x - w, y - h, 2 * w, 2 * h).toRect()

    def version_at(self, point: QPoint) -> int | None:
        return self.cards().version_at(point.x(), point.y())

    def link_at(self, point: QPoint) -> tuple[int, int] | None:
        return self.cards().link_at(point.x(), point.y())

    def measure(self) -> None:
        view, (columns, rows) = self.view(), self.tree.cells
        for bar, whole, page in (
            (self.area.horizontalScrollBar(), columns * view.cell_width, view.width),
            (self.area.verticalScrollBar(), rows * view.cell_height, view.height),
        ):
            bar.setRange(0, max(0, math.floor(whole - page)))
            bar.setPageStep(int(page))
            bar.setSingleStep(24)

    def bring(self, version: int) -> None:
        view = self.view()
        x, y = self.tree.point(view, version)
        for bar, at, cell, page in (
            (self.area.horizontalScrollBar(), x, view.cell_width, view.width),
            (self.area.verticalScrollBar(), y, view.cell_height, view.height),
        ):
            if not cell / 2 - 4 <= at <= page - cell / 2 + 4:
                bar.setValue(round(bar.value() + at - page / 2))
