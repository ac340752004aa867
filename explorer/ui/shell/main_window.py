"""The main window. It only wires the panels together and remembers where they were."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from explorer.core import Version
from explorer.scene.words import Numbering
from explorer.ui.console.panel import ConsolePanel
from explorer.ui.export.figure_commands import Figures
from explorer.ui.files.documents import Documents
from explorer.ui.query.panel import QueryPanel
from explorer.ui.shell import basic_commands
from explorer.ui.shell.central_pages import CentralPages
from explorer.ui.shell.debug_commands import debugging_commands
from explorer.ui.shell.examples_menu import example_commands
from explorer.ui.shell.grammar_form import GrammarCommand
from explorer.ui.shell.help_menu import help_commands
from explorer.ui.shell.key_routing import KeyRouting
from explorer.ui.shell.menus import Menus
from explorer.ui.shell.reading_layout import ReadingLayout, ReadingPanels
from explorer.ui.shell.simulate_form import simulate_command
from explorer.ui.shell.space import LAYOUT, PanelColumn, PanelHeights
from explorer.ui.shell.status_bar import StatusBar
from explorer.ui.state.discards import Discards
from explorer.ui.state.history_watcher import HistoryWatcher
from explorer.ui.state.keystroke_edits import KeystrokeEdits
from explorer.ui.state.query import Query
from explorer.ui.state.session import Session
from explorer.ui.state.stepper import Stepper
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.steps.commands import step_commands
from explorer.ui.steps.panel import StepsPanel
from explorer.ui.structure.node_panel import NodePanel
from explorer.ui.teaching.lessons_menu import Teaching
from explorer.ui.teaching.window_parts import TeachingWindow
from explorer.ui.text.docked_forms import DockedForms
from explorer.ui.text.edit_forms import EditForms
from explorer.ui.text.find_commands import Finder
from explorer.ui.text.panel import TextPanel
from explorer.ui.text.recombine_form import RecombineForm
from explorer.ui.text.version_forms import VersionForms
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.dialogs import dropped_paths
from explorer.ui.toolkit.form import FormDock
from explorer.ui.toolkit.jobs import Jobs
from explorer.ui.toolkit.override_guard import guard_overrides
from explorer.ui.toolkit.page_stack import READING, STRUCTURE
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import column, frame, icon, message_box
from explorer.ui.versions.panel import VersionsPanel

_TITLE_BAR = 36
_AT_THE_SELECTION = (
    *(MenuGroup.CLIPBOARD, MenuGroup.SELECTION, MenuGroup.EDITS),
    *(MenuGroup.QUERIES, MenuGroup.ENDS),
)
_Area = Qt.DockWidgetArea


class Window(QMainWindow):
    def __init__(
        self,
        version: Version,
        settings: QSettings,
        teaching: Teaching | Callable[["Window"], TeachingWindow],
    ) -> None:
        """`teaching` makes the lesson windows of this one; a lesson window gets its owner's."""
        guard_overrides()
        super().__init__()
        self.setWindowTitle("FeAVL Explorer")
        self.setWindowIcon(icon())
        self.settings = settings
        self.theme = theme = Theme(self)
        self.jobs = Jobs(self)
        self.session = session = Session(version, self.jobs, self)
        self.query = Query(session)
        self.keystrokes = KeystrokeEdits(session)
        self.filters = VersionFilters(session)
        self.history_watcher = HistoryWatcher(session)
        self.discards = Discards(session)
        self.finder = Finder(session, self, lambda text: self.centre.findings.search(text))
        self.stepper = stepper = Stepper(self.query)
        stepper.changed.connect(lambda: self.filters.hide_rotations(bool(stepper.question)))
        self.documents = Documents(session, self, settings)
        if not isinstance(teaching, Teaching):
            teaching = Teaching(self, partial(teaching, self))
        self.teaching = teaching
        self.form_dock = FormDock(self)
        forms = DockedForms(session, self.form_dock)
        self.edit_forms = EditForms(forms)
        self.version_forms = VersionForms(
            forms, lambda version, name: self.centre.differences.show_against(version, name)
        )
        self.commands = commands = Commands(self)
        commands.add(
            *self.documents.commands(),
            GrammarCommand(self.documents).command(),
            *example_commands(self.documents),
            *basic_commands.editing(self.keystrokes, self.discards),
            *basic_commands.querying(self.query),
            *basic_commands.viewing(session, theme),
            *step_commands(stepper),
            *self.filters.commands(),
            *self.discards.commands(),
            *self.finder.commands(),
            *self.teaching.commands(self),
            *help_commands(self),
            *debugging_commands(stepper, self),
            simulate_command(session, self),
            *self.edit_forms.commands(),
            RecombineForm(forms).command(),
            *self.version_forms.commands(),
        )
        self.centre = CentralPages(stepper, self.filters, theme, commands)
        self.structure, self.steps_bar = self.centre.structure, self.centre.steps_bar
        self.versions = VersionsPanel(self.filters, theme, commands)
        self.text = TextPanel(self.keystrokes, stepper, theme, commands)
        self.inspector = NodePanel(stepper)
        self.steps = StepsPanel(stepper, theme, commands)
        self.query_panel = QueryPanel(self.query, theme, commands)
        self.console = ConsolePanel(self.keystrokes, self.history_watcher, commands)
        self.panels: list[QDockWidget] = [
            self.versions,
            self.text,
            self.inspector,
            self.steps,
            self.query_panel,
        ]
        self.form_dock.home = self.text.editor
        keys = KeyRouting(self.form_dock, self.text.editor, self.text)
        keys.watch(self, *self.panels)
        self.structure.view.keyed.connect(keys.send)
        self.structure.view.drags.targets |= {
            self.versions.view.viewport(): self.versions.view.string_at,
            self.text.chooser: lambda _: (session.version.id, session.name),
        }
        commands.starting.connect(self._go_to_selection)
        self.panel_heights = PanelHeights(self, stepper, self.centre, self.text)
        self._share_the_right_column()
        self.status = StatusBar(self.documents.autosave, commands)
        self.reading = ReadingLayout(
            self.centre, self.documents, self.query, self.panel_heights, self._reading_panels()
        )
        middle = column(self.documents.banner, self.reading.offer, self.centre, spacing=8)
        middle.setStretchFactor(self.centre, 1)
        self.setCentralWidget(frame("middle", middle))
        self.setStatusBar(self.status)
        self.centre.takes_keys[READING] = self.text.editor
        self.centre.holders.report_to(self.status)
        figures = Figures(
            self.structure, self.versions.view, self.centre.sharing, self.documents, self
        )
        commands.add(*figures.commands(), *self._commands())
        self.menus = Menus(self, commands, theme).by_title
        for signal in (
            session.selected,
            session.noticed,
            session.gestured,
            self.query.changed,
            self.jobs.changed,
            stepper.changed,  # which follows `session.shown` too
            self.centre.turned,
            self.filters.changed,
            self.filters.refolded,
        ):
            signal.connect(commands.refresh)
        self.menus["Window"].aboutToShow.connect(commands.refresh)
        recent = self.menus["Open recent"]
        recent.aboutToShow.connect(partial(self.documents.list_recent, recent))
        session.proposed.connect(self._show_proposal)
        self.query.changed.connect(self.structure.bar.refresh)
        self.setAcceptDrops(True)
        self.jobs.refused.connect(self._refused)
        theme.changed.connect(self._restyle)
        self._restore()
        session.show_again()
        self.text.editor.setFocus()

    @property
    def widget(self) -> QMainWindow:
        """Itself, for teaching: a protocol cannot say that it is also a Qt class."""
        return self

    def landmarks(self) -> dict[str, QWidget]:
        """The panels, by the names that lessons point at them with."""
        return {
            "versions": self.versions,
            "structure": self.structure,
            "legend": self.structure.legend,
            "text": self.text,
            "node": self.inspector,
            "steps": self.steps,
            "timeline": self.steps_bar,
            "query": self.query_panel,
        }

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.documents.may_close():
            self.shut_down()
        else:
            event.ignore()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if urls and all(url.isLocalFile() for url in urls):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the source would delete
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := dropped_paths(event):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.teaching.take_drop(self, paths, partial(self.documents.open_files, paths))

    def shut_down(self) -> None:
        """Stop all work and store the settings."""
        self.form_dock.dismiss()
        self.stepper.halt()
        self.history_watcher.stop()
        self.centre.closing.emit()
        self.jobs.cancel()
        self.jobs.finish()
        self.documents.autosave.shut_down()
        if self.teaching.window is self:
            self.teaching.shut_down()
        self._store()

    def _store(self) -> None:
        layout, dragged = self.reading.structure_layout()
        for key, value in {
            "geometry": self.saveGeometry(),
            "layout": layout,
            "dragged": " ".join(sorted(dragged)),
            "theme": self.theme.choice,
            "large": self.theme.presenting,
            "origin": self.session.numbering.origin == 1,
            "animate": self.stepper.animated,
            "predict": self.stepper.predicting,
            "per key": self.keystrokes.version_per_key,
        }.items():
            self.settings.setValue(key, value)

    def _commands(self) -> list[Command]:
        def toggle(panel: QDockWidget) -> Command:
            title = panel.windowTitle()
            return Command(
                f"panel {title}",
                title,
                MenuGroup.PANELS,
                partial(self._toggle, panel),
                checked=lambda: not panel.isHidden(),
            )

        stops = {
            "Versions": self.versions.view,
            "Structure": self.structure.view,
            "Steps": self.steps_bar.timeline,
            "Text": self.text.editor,
            "Query": self.query_panel.fields["A"],
            "Node": self.inspector.scroller,
        }
        return [
            Command("quit", "Quit", MenuGroup.QUIT, self.close, "Ctrl+Q"),
            Command("reset layout", "Reset the layout", MenuGroup.LAYOUT, self._reset_layout),
            *map(toggle, self.panels),
            Command(
                "console",
                "Python console",
                MenuGroup.PANELS,
                self._toggle_console,
                "Ctrl+Shift+Y",
                checked=lambda: not self.console.isHidden(),
            ),
            *(
                Command(
                    f"focus {title}",
                    f"{title} panel",
                    MenuGroup.FOCUS,
                    partial(self._focus, widget),
                    f"Alt+{key}",
                )
                for key, (title, widget) in enumerate(stops.items(), 1)
            ),
        ]

    def _share_the_right_column(self) -> None:
        node, steps, asked, query = self.inspector, self.steps, self.query_panel, self.query
        self.panel_heights.manage(
            PanelColumn(_Area.RightDockWidgetArea, [self.form_dock, node, steps, asked], steps),
            {
                steps: lambda: self.stepper.frame,
                asked: lambda: query.picking or query.ends,
                node: lambda: self.session.node and not self.stepper.frame,
            },
        )
        for signal, panel in (
            (self.stepper.changed, steps),
            (query.changed, asked),
            (self.session.selected, node),
        ):
            signal.connect(partial(self.panel_heights.put_first, panel))

    def _reading_panels(self) -> ReadingPanels:
        return ReadingPanels(
            self.versions, self.text, self.query_panel, (self.inspector, self.steps)
        )

    def _go_to_selection(self, command: Command) -> None:
        if command.place in _AT_THE_SELECTION:
            self.session.go_to_selection()

    def _show_proposal(self, proposal: object) -> None:
        if proposal and self.stepper.frame:  # it is marked on the version, not on a step
            self.commands["stop stepping"].trigger()

    def _toggle(self, panel: QDockWidget) -> None:
        panel.setVisible(panel.isHidden())
        panel.raise_()

    def _toggle_console(self) -> None:
        self._toggle(self.console)
        if self.console.isHidden():
            self.text.editor.setFocus()
        else:
            self.console.setFocus()
            heights = [self.text.height_within(0), round(155 * self.theme.scale)]
            self.resizeDocks([self.text, self.console], heights, Qt.Orientation.Vertical)
        self.panel_heights.refit()

    def _focus(self, widget: QWidget) -> None:
        for panel in self.panels:
            if panel is widget or panel.isAncestorOf(widget):
                panel.show()
                panel.raise_()
        if self.centre.isAncestorOf(widget):
            self.centre.turn_to(STRUCTURE)
        (self.structure.canvas if widget is self.structure.view else widget).setFocus()

    def _reset_layout(self) -> None:
        home = self.centre.home
        self.centre.turn_to(STRUCTURE)
        self._arrange()
        self.centre.turn_to(home)

    def _arrange(self) -> None:
        self.setContentsMargins(8, 0, 8, 0)
        self.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        for panel, area in (
            (self.versions, _Area.LeftDockWidgetArea),
            (self.text, _Area.BottomDockWidgetArea),
            (self.form_dock, _Area.RightDockWidgetArea),
            (self.inspector, _Area.RightDockWidgetArea),
            (self.steps, _Area.RightDockWidgetArea),
            (self.query_panel, _Area.RightDockWidgetArea),
        ):
            panel.setFloating(False)
            self.addDockWidget(area, panel)
            panel.show()
        self.console.setFloating(False)
        self.splitDockWidget(self.text, self.console, Qt.Orientation.Vertical)
        self.console.hide()
        self.form_dock.setVisible(self.form_dock.form is not None)
        left = 300 if self.width() > 1300 else 280
        self.resizeDocks([self.versions, self.inspector], [left, 320], Qt.Orientation.Horizontal)
        self.panel_heights.reset()

    def _restore(self) -> None:
        settings = self.settings
        self.theme.recall(settings)
        self.keystrokes.version_per_key = bool(settings.value("per key", False, bool))
        self.session.numbering = Numbering(
            int(bool(settings.value("origin", False, bool))), by_site=True
        )
        self.stepper.animated = bool(settings.value("animate", True, bool))
        self.stepper.predicting = bool(settings.value("predict", False, bool))
        self.theme.apply()
        room = self.screen().availableSize()
        if room.width() < 1024:  # no real screen, as when taking a screenshot without a display
            self.resize(1280, 720)
        else:
            self.resize(min(1440, room.width()), min(860, room.height() - _TITLE_BAR))
        self._arrange()
        geometry, layout = settings.value("geometry"), settings.value("layout")
        if isinstance(geometry, QByteArray) and isinstance(layout, QByteArray):
            self.restoreGeometry(geometry)
            if self.restoreState(layout, LAYOUT):
                self.panel_heights.dragged = set(str(settings.value("dragged", "")).split())

    def _restyle(self) -> None:
        self.setStyleSheet(self.theme.style_sheet())

    def _refused(self, title: str, error: Exception) -> None:
        cause = str(error) or "there is not enough memory"
        message_box(self, title, f"{title} failed: {cause}").open()
        self.commands.refresh()
