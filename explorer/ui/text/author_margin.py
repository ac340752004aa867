"""The margin that says who last wrote on each line, and when."""

from typing import NamedTuple

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QMouseEvent

from explorer.core.interface import ledger
from explorer.scene.primitives import Line, Mark, Text
from explorer.scene.versions.names import author_name
from explorer.scene.words import shorten
from explorer.ui.text.origin_overlay import OriginTints
from explorer.ui.text.view import TextView
from explorer.ui.toolkit.canvas import Canvas
from explorer.ui.toolkit.paint import width_of

_WIDTH, _TYPE = 178, 11


class LastChange(NamedTuple):
    writer: int  # the newest version that wrote a character of the line
    position: int  # of that character


class AuthorMargin(Canvas):
    """Where there are no lines, each row stands for itself."""

    def __init__(self, view: TextView, origins: OriginTints) -> None:
        super().__init__("Who last wrote on each line", view.theme)
        self.setParent(view)
        self._view, self._origins = view, origins
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # "Who changed this position?" has a key
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()
        view.scrolled.connect(self.update)
        origins.changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(round(_WIDTH * self.theme.scale), 0)

    def changes(self) -> list[LastChange | None]:
        """For each row in view."""
        blame, view = self._origins.blame, self._view
        if blame is None:
            return []
        lines = (row.paragraph if view.gutter.has_lines else row for row in view.rows_in_view())
        spans = [(line.start, line.stop) for line in lines]
        last = {  # once for a line, however many rows it is wrapped over
            span: max((LastChange(w, at) for at, _, w in blame.stretches(*span)), default=None)
            for span in set(spans)
        }
        return [last[span] for span in spans]

    def marks(self) -> list[Mark]:
        palette, size, step = self.theme.palette, _TYPE * self.theme.scale, self._view.rows.height
        marks: list[Mark] = []
        right, above = self.width() - 9, None
        for number, change in enumerate(self.changes()):
            if change is None:
                continue
            top, y, first = number * step, (number + 0.6) * step, change.writer != above
            bar = (right + 6, top + (2 if first else 0)), (right + 6, top + step)
            marks.append(
                Line(bar, self._origins.tint(change.writer, 6.5 if palette.dark else 3.4), 4)
            )
            if first:
                who, when = self._words(change.writer)
                room = right - (width_of(when, size) + 6 if when else 0) - 2
                marks.append(Text(2, y, who, palette.text, size, 0, room=room))
                marks.append(Text(right, y, when, palette.muted, size, 1.0))
                if number:
                    marks.append(Line(((0, top + 0.5), (right, top + 0.5)), palette.guide))
            above = change.writer
        return marks

    def tip_at(self, point: QPoint) -> str:
        change = self._change_at(point)
        about = self._origins.about(change.writer) if change else []
        return "\n".join([*about, "Click to go to that version."]) if about else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        change = self._change_at(event.position().toPoint())
        if change and event.button() == Qt.MouseButton.LeftButton:
            self._origins.go_to_writer(self._origins.session.version, change.position)

    def _change_at(self, point: QPoint) -> LastChange | None:
        changes, number = self.changes(), point.y() // self._view.rows.height
        return changes[number] if 0 <= number < len(changes) else None

    def _words(self, writer: int) -> tuple[str, str]:
        """The author and the day or, without a commit, the version's label and id."""
        columns = ledger(self._origins.session.history)
        if credit := columns.credit.get(writer):
            return shorten(author_name(credit), 40) or f"v{writer}", shorten(credit.date[:10], 10)
        return f"v{writer} {shorten(columns.label.get(writer, ''), 40)}".rstrip(), ""
