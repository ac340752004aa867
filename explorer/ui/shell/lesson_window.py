"""A second window for a lesson or a model answer, so that the open work is never touched."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent

from explorer.core import Forest, History
from explorer.formats.memory_limit import DEFAULT_ENGINE
from explorer.lab.teaching.lesson_actions import Stage
from explorer.lab.teaching.lesson_file import Lesson
from explorer.ui.shell.main_window import Window
from explorer.ui.shell.space import PanelColumn
from explorer.ui.teaching.lesson_panel import LessonPanel
from explorer.ui.teaching.window_state import set_stage
from explorer.ui.toolkit.keyboard import with_keys
from explorer.ui.toolkit.widgets import set_title

# Nothing here is journalled, so the commands that open or save work are hidden.
# So is "origin", because lessons quote positions from 0.
_HIDDEN_COMMANDS = (
    "new",
    "open",
    "import git",
    "recover",
    "clear recent",
    "save",
    "example ",
    "origin",
)


class LessonWindow(Window):
    """A window beside the user's own, in which nothing is journalled or stored."""

    closed = Signal()

    def __init__(self, owner: Window) -> None:
        self.lesson_panel: LessonPanel | None = None
        super().__init__(History(Forest(DEFAULT_ENGINE)).root, owner.settings, owner.teaching)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptDrops(False)
        autosave = self.documents.autosave
        autosave.active = False
        autosave.blockSignals(True)  # or it would retitle the window, and call it unsaved
        for command, action in self.commands:
            if command.key.startswith(_HIDDEN_COMMANDS):
                action.setVisible(False)
        self.menus["Open recent"].menuAction().setVisible(False)
        self.commands["quit"].setText("Close this window")
        self.session.set_origin(0)
        self.keystrokes.version_per_key = False
        self.stepper.animated = owner.stepper.animated
        self.stepper.predicting = False  # a lesson's words expect the steps to be shown
        self._owner = owner
        self._copy_theme_from_owner()
        # The application has one palette, so the two windows keep one theme.
        owner.theme.changed.connect(self._copy_theme_from_owner)
        self.theme.changed.connect(self._copy_theme_to_owner)
        self.resize(owner.size())
        self._arrange()

    def teach(self, lesson: Lesson, following: str = "") -> None:
        """`following` is the key of the command that starts the next lesson, if there is one."""
        if self.lesson_panel is None:
            leave = self.commands["quit"]
            leave.setText("Leave the lesson")
            leave.setIconText("Leave")
            leave.setToolTip(with_keys("Leave the lesson, for your own work (Ctrl+Q)"))
            self.lesson_panel = panel = LessonPanel(self)
            panel.usual_height = 275
            panel.finished.connect(self.close)
            self.versions.hint.hide()
            self.versions.player.hide()
            left = PanelColumn(
                Qt.DockWidgetArea.LeftDockWidgetArea, [panel, self.versions], self.versions
            )
            self.panel_heights.manage(left, {panel: lambda: True})
            self._arrange()
        set_title(self, f"Lesson: {lesson.title}")
        self.lesson_panel.begin(lesson, following)
        self.documents.banner.say(lesson.remark)
        self.text.setFocus()

    def present(self, title: str, stage: Stage) -> None:
        set_title(self, title)
        set_stage(self, stage)
        self.documents.banner.say(f"{title}.", "Back to the exercises", self.close)
        self.steps_bar.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shut_down()
        self.closed.emit()

    def _store(self) -> None:
        """The stored layout and choices are those of the user's own window."""

    def _arrange(self) -> None:
        super()._arrange()
        if (panel := self.lesson_panel) is not None:
            left = Qt.DockWidgetArea.LeftDockWidgetArea
            self.addDockWidget(left, panel)
            self.addDockWidget(left, self.versions)
            panel.show()
            self.resizeDocks([panel], [300], Qt.Orientation.Horizontal)

    def _copy_theme_from_owner(self) -> None:
        _copy_theme(self._owner, self)

    def _copy_theme_to_owner(self) -> None:
        _copy_theme(self, self._owner)


def _copy_theme(source: Window, target: Window) -> None:
    ours, theirs = source.theme, target.theme
    if (ours.choice, ours.presenting) != (theirs.choice, theirs.presenting):
        theirs.choice, theirs.presenting = ours.choice, ours.presenting
        theirs.apply()
        target.commands.refresh()
