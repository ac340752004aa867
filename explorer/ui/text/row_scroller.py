"""The base of the views that scroll by whole rows of text, and the washes behind that text."""

from PySide6.QtGui import QColor, QTextLayout, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QAbstractSlider


class RowScroller(QAbstractScrollArea):
    """The wheel and the bar's steps move by rows, whatever the bar's own unit is."""

    def __init__(self) -> None:
        super().__init__()
        self._turn = 0
        self.verticalScrollBar().actionTriggered.connect(self._bar_moved)

    @property
    def page(self) -> int:
        raise NotImplementedError

    def scroll_by(self, rows: int) -> None:
        raise NotImplementedError

    def follow_bar(self, position: int) -> None:
        """The bar's handle was dragged there."""
        raise NotImplementedError

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turn -= event.angleDelta().y() * min(3, self.page)
        rows = int(self._turn / 120)
        self._turn -= 120 * rows
        self.scroll_by(rows)

    def _bar_moved(self, action: int) -> None:
        kinds = QAbstractSlider.SliderAction
        steps = {
            kinds.SliderSingleStepAdd: 1,
            kinds.SliderSingleStepSub: -1,
            kinds.SliderPageStepAdd: self.page,
            kinds.SliderPageStepSub: -self.page,
        }
        if kinds(action) in steps:
            self.scroll_by(steps[kinds(action)])
        else:
            self.follow_bar(self.verticalScrollBar().sliderPosition())


def washed(start: int, stop: int, colour: str) -> QTextLayout.FormatRange:
    """A background for a range of a layout, in Qt's UTF-16 units."""
    span = QTextLayout.FormatRange()
    span.start, span.length = start, stop - start
    span.format.setBackground(QColor(colour))
    return span
