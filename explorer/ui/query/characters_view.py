"""A comparison by characters: two texts that scroll together, or one that holds both."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from explorer.core import DynamicString
from explorer.scene.diff_rows import INLINE, StringDiff
from explorer.ui.text.view import Highlight, TextView
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import named, row


class CharactersView(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.comparison: StringDiff | None = None
        self.current = 0
        self._syncing = False
        self.views = [
            named(TextView(theme), name)
            for name in ("Reference text", "Compared text", "Both texts")
        ]
        for side, view in enumerate(self.views):
            view.highlights.append(partial(self.highlights, side))
            view.overlays.append(partial(self._mark_current, side))
        for side in (0, 1):
            self.views[side].scrolled.connect(partial(self._sync, side))
        self.setLayout(row(*self.views))
        self.set_inline(False)

    def set_inline(self, inline: bool) -> None:
        for side, view in enumerate(self.views):
            view.setVisible((side == INLINE) == inline)

    def set_merged(self, string: DynamicString | None) -> None:
        self.views[INLINE].set_string(string)

    def reveal(self, difference: int) -> None:
        assert self.comparison is not None
        self.current, self._syncing = difference, True
        for side, view in enumerate(self.views):
            if not view.isHidden():
                view.reveal(self.comparison.spans[side][difference][0])
            view.viewport().update()
        self._syncing = False

    def highlights(self, side: int, low: int, high: int) -> Iterator[Highlight]:
        comparison, palette = self.comparison, self.theme.palette
        if comparison is None:
            return
        for k in comparison.between(side, low, high):
            (start, stop), difference = comparison.spans[side][k], comparison.differences[k]
            seam = start if side == 1 else start + difference.a_stop - difference.a_start
            yield start, seam, palette.error_wash
            yield seam, stop, palette.fresh_wash

    def _sync(self, side: int) -> None:
        if self.comparison and not self._syncing:
            self._syncing = True
            self.views[1 - side].scroll_to(self.comparison.across(side, self.views[side].top))
            self._syncing = False

    def _mark_current(self, side: int, painter: QPainter) -> None:
        """A bar at the start of the current difference, which may be empty on this side."""
        if self.comparison and self.current < len(self.comparison.differences):
            box = self.views[side].caret_box(self.comparison.spans[side][self.current][0])
            if box:
                painter.fillRect(
                    QRectF(box.x() - 1.5, box.y(), 3, box.height()),
                    QColor(self.theme.palette.accent),
                )
