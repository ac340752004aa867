"""What teaching needs of a window. It may not import the shell, which makes the windows."""

from typing import Protocol

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QWidget

from explorer.lab.teaching.lesson_actions import Stage
from explorer.lab.teaching.lesson_file import Lesson
from explorer.ui.files.documents import Documents
from explorer.ui.state.query import Query
from explorer.ui.state.session import Session
from explorer.ui.state.stepper import Stepper
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.structure.node_panel import NodePanel
from explorer.ui.structure.panel import StructurePanel
from explorer.ui.text.panel import TextPanel
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.jobs import Jobs
from explorer.ui.toolkit.page_stack import Pages
from explorer.ui.toolkit.theme import Theme
from explorer.ui.versions.panel import VersionsPanel


class WindowWithLessons(Protocol):
    """A window that has a Lessons menu."""

    documents: Documents
    jobs: Jobs
    theme: Theme

    @property
    def widget(self) -> QMainWindow: ...


class WindowParts(WindowWithLessons, Protocol):
    """The state that a lesson reads and sets, and the widgets that it points at."""

    session: Session
    query: Query
    stepper: Stepper
    filters: VersionFilters
    commands: Commands
    menus: dict[str, QMenu]
    panels: list[QDockWidget]
    structure: StructurePanel
    inspector: NodePanel
    text: TextPanel
    versions: VersionsPanel

    @property
    def centre(self) -> Pages: ...
    def landmarks(self) -> dict[str, QWidget]: ...


class TeachingWindow(WindowWithLessons, Protocol):
    """A window that shows a lesson or a model answer."""

    @property
    def closed(self) -> SignalInstance: ...
    def teach(self, lesson: Lesson, following: str = "") -> None: ...
    def present(self, title: str, stage: Stage) -> None: ...
