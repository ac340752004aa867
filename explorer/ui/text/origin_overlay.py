"""The selected string, tinted by the version that wrote each stretch."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from explorer.core import Version
from explorer.core.interface import Blame, Origins, ledger
from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.words import credited, title
from explorer.ui.state.session import Session
from explorer.ui.text.view import Highlight, TextView
from explorer.ui.toolkit.widgets import tooltip

_KEY = "Click text to go to its writer"
_SHADES = 24


class OriginTints(QObject):
    changed = Signal()

    def __init__(self, session: Session, view: TextView) -> None:
        super().__init__(view)
        self.session, self.view = session, view
        self.shown = False
        self._for_margin = False
        self.blame: Blame | None = None
        self._origins: Origins | None = None
        self._writer: int | None = None  # of the character under the pointer
        self._pressed: QPoint | None = None
        view.viewport().setMouseTracking(True)
        view.viewport().installEventFilter(self)
        view.highlights.insert(0, self.highlights)
        session.replaced.connect(self._forget)
        session.shown.connect(self._update)

    def toggle(self) -> None:
        self.shown = not self.shown
        self._forget()
        self._update()
        self.changed.emit()

    def serve_margin(self, wanted: bool) -> None:
        """Keep `blame` up to date while the tints are off, too."""
        self._for_margin = wanted
        self._update()

    @property
    def caption(self) -> str:
        if self._writer is not None:
            return " · ".join(self.about(self._writer))
        return _KEY if self.shown else ""

    def highlights(self, low: int, high: int) -> Iterator[Highlight]:
        """The hue follows the writer's id. Neighbours in age differ in strength."""
        for start, stop, writer in (
            self.blame.stretches(low, high) if self.blame and self.shown else ()
        ):
            strength = 2.8 if writer == self._writer else (1.7 if writer % 2 else 1)
            yield start, stop, self.tint(writer, strength)

    def tint(self, writer: int, strength: float) -> str:
        age = (writer - 1) / max(1, self.session.version.id - 1)
        return self._colour(round(_SHADES * age) / _SHADES, strength)

    def key(self, width: int, height: int) -> list[Mark]:
        ink, y, size = self.view.theme.palette.muted, height / 2, 12
        scale = [Shape("box", 29 + 8 * k, y, 4, 6, self._colour(k / 6, 1.7)) for k in range(7)]
        return [Text(21, y, "old", ink, size, 1.0), *scale, Text(85, y, "new", ink, size, 0)]

    def _colour(self, age: float, strength: float) -> str:
        """From blue by purple to orange, since green is an edit's text and yellow a match."""
        dark = self.view.theme.palette.dark
        light = 0.15 + 0.06 * strength if dark else 0.99 - 0.09 * strength
        return QColor.fromHslF((0.55 + 0.53 * age) % 1, 0.5 if dark else 0.8, light).name()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kinds = QEvent.Type
        if self.blame is None or not self.shown:
            return False
        if isinstance(event, QHelpEvent) and self._writer is not None:
            words = tooltip("\n".join(self.about(self._writer)))
            QToolTip.showText(event.globalPos(), words, self.view)
            return True
        if event.type() == kinds.Leave:
            self._point(None)
        elif isinstance(event, QMouseEvent):
            point = event.position().toPoint()
            at = self.view.position_at(point, True)
            self._point(next((writer for *_, writer in self.blame.stretches(at, at + 1)), None))
            if event.type() == kinds.MouseButtonPress:
                plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
                self._pressed = point if plain and not self.session.picking() else None
            elif event.type() == kinds.MouseButtonRelease:
                still = self._pressed is not None and (point - self._pressed).manhattanLength() < 4
                if still and self._writer is not None:  # once the editor has had the click
                    QTimer.singleShot(0, self, partial(self.go_to_writer, self.session.version, at))
        return False

    def about(self, number: int) -> list[str]:
        history = self.session.history
        words = f"Written in v{number}  {title(history.versions[number], self.session.numbering)}"
        return list(filter(None, [words, credited(ledger(history).credit.get(number))]))

    def go_to_writer(self, version: Version, at: int) -> None:
        session = self.session

        def done(origin: tuple[Version, str, int]) -> None:
            writer, name, position = origin

            def show() -> None:
                session.show(session.history.versions[writer.id], name)
                session.select(position + 1, position)

            session.jobs.present(f"That text was written in v{writer.id}", show)

        if version is session.version and at < session.length:
            work = partial(version.origin, session.name or "", at)
            session.jobs.compute("Following the position back", "origin", work, done)

    def _point(self, writer: int | None) -> None:
        if writer != self._writer:
            self._writer = writer
            self.view.viewport().update()
            self.changed.emit()

    def _forget(self) -> None:
        self._origins = None

    def _update(self) -> None:
        session = self.session
        session.jobs.cancel("origins")
        if self.blame:
            self._found(None)
        if (self.shown or self._for_margin) and session.name is not None:
            self._origins = self._origins or Origins(session.history)
            work = partial(self._origins.of, session.version, session.name)
            session.jobs.compute("Finding who wrote it", "origins", work, self._found)

    def _found(self, blame: Blame | None) -> None:
        self.blame, self._writer = blame, None
        self.view.viewport().update()
        self.changed.emit()
