"""The two tracks to click on: the steps of one film, and the edits of a group."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip

from explorer.scene.primitives import Mark
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.timeline.track import HEIGHT, Track
from explorer.ui.state.stepper import Stepper
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Picture, draw_focus, tooltip

_KEYS = {
    Qt.Key.Key_Left: "step back",
    Qt.Key.Key_Right: "step on",
    Qt.Key.Key_PageUp: "previous chapter",
    Qt.Key.Key_PageDown: "next chapter",
    Qt.Key.Key_Up: "previous edit",
    Qt.Key.Key_Down: "next edit",
    Qt.Key.Key_Home: "first step",
    Qt.Key.Key_End: "last step",
    Qt.Key.Key_Space: "play",
}


class _TrackView(Picture):
    def __init__(self, name: str, stepper: Stepper, theme: Theme) -> None:
        super().__init__(name, self._marks)
        self.stepper, self.theme = stepper, theme
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(60)
        theme.changed.connect(self._size)
        stepper.changed.connect(self.update)

    @property
    def track(self) -> Track:
        return Track(self._count(), self.width(), self.theme.scale, width_of)

    def x_of(self, index: int) -> float:
        return self.track.x_of(index)

    def about(self, index: int) -> str:
        raise NotImplementedError

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            about = self.about(self.track.index_at(event.pos().x()))
            QToolTip.showText(event.globalPos(), tooltip(about), self)
            return True
        return super().event(event)

    def _count(self) -> int:
        raise NotImplementedError

    def _marks(self, width: int, height: int) -> list[Mark]:
        raise NotImplementedError

    def _size(self) -> None:
        self.setFixedHeight(round(HEIGHT * self.theme.scale))


class Timeline(_TrackView):
    """A click on a title goes to the start of its chapter, and one below it to that step."""

    def __init__(self, stepper: Stepper, theme: Theme, commands: Commands) -> None:
        super().__init__("Timeline of steps", stepper, theme)
        self.commands = commands
        self._pressed = QPointF()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def about(self, index: int) -> str:
        contents, veil = self.stepper.contents, self.stepper.veil
        if contents is None:
            return ""
        if veil is not None and index >= veil:
            return "These steps are hidden until you have made your prediction."
        title, sentence = contents.chapter_at(index).title, contents.film.script(index).sentence
        return f"Step {index + 1:,} · {title}\n{sentence}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, stepper = event.position(), self.stepper
        if contents := stepper.contents:
            index, veil = self.track.index_at(self._pressed.x()), stepper.veil
            if veil is not None and index >= veil:
                stepper.run_to(index)
            elif self.track.on_titles(self._pressed.y()):
                stepper.go(contents.chapter_at(index).start)
            else:
                stepper.go(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        stepper, index = self.stepper, self.track.index_at(event.position().x())
        dragged = abs(event.position().x() - self._pressed.x()) > 3  # and not a shaky click
        if dragged:
            self._pressed = QPointF(-10_000, 0)
        if (veil := stepper.veil) is not None:
            index = min(index, veil - 1)
        if stepper.film and dragged and index != stepper.index:
            stepper.go(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := _KEYS.get(Qt.Key(event.key())):
            self.commands[command].trigger()
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.hasFocus():
            with QPainter(self) as painter:
                draw_focus(painter, self, self.theme.palette.line)

    def _count(self) -> int:
        return len(self.stepper.film) if self.stepper.film else 1

    def _marks(self, width: int, height: int) -> list[Mark]:
        stepper = self.stepper
        if stepper.contents is None:
            return []
        here = stepper.index + bool(stepper.question) if stepper.frame else None
        return self.track.steps(stepper.contents, here, stepper.veil, self.theme.palette)


class EditsTrack(_TrackView):
    """An edit may take a while to trace, so a drag goes only to where it ends."""

    def __init__(self, stepper: Stepper, theme: Theme) -> None:
        super().__init__("Edits of the group", stepper, theme)

    def about(self, index: int) -> str:
        film = self.stepper.film
        if not isinstance(film, EditFilm):
            return ""
        return f"Edit {index + 1:,}: {film.numbering.describe(film.series.edits[index])}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.stepper.contents:
            self.stepper.go_to_edit(self.track.index_at(event.position().x()))

    def _count(self) -> int:
        return self.stepper.contents.edits if self.stepper.contents else 1

    def _marks(self, width: int, height: int) -> list[Mark]:
        contents = self.stepper.contents
        return self.track.edits(contents.number, self.theme.palette) if contents else []
