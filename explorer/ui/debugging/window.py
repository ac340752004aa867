"""Debug my code: the verdict on a user's file, its source, and its failing edit as steps."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QSplitter

from explorer.core.interface import engine_traits
from explorer.formats.export import replace_file
from explorer.formats.memory_limit import OFFERED_ENGINES
from explorer.lab.debugging import source_file
from explorer.lab.debugging.report import DebugStep, is_log
from explorer.scene.words import visible
from explorer.ui.debugging.drop_question import ask_to_debug, may_be_debugged
from explorer.ui.debugging.figures import DebugFigures
from explorer.ui.debugging.operations_view import OperationsView
from explorer.ui.debugging.source_view import SourceView
from explorer.ui.debugging.steps_view import ReportPlayer, StepsView
from explorer.ui.debugging.verdict_view import VerdictView
from explorer.ui.debugging.watched_file import WatchedFile
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.dialogs import (
    ask,
    choose_files,
    choose_target,
    dropped_paths,
    sentence,
)
from explorer.ui.toolkit.override_guard import guard_overrides
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import (
    Scroller,
    ShortLabel,
    button,
    column,
    frame,
    icon,
    label,
    named,
    row,
    set_title,
    tooltip,
)

_NOTICE_MS = 6000


class DebugWindow(QMainWindow):
    """It knows nothing of the open history, so it cannot touch it."""

    closed = Signal()

    def __init__(self, theme: Theme, folder: Path) -> None:
        guard_overrides()
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowIcon(icon())
        self.setAcceptDrops(True)
        self.theme, self._first_folder = theme, folder
        self.file = WatchedFile(self)
        self.commands = commands = Commands(self)
        commands.add(*self._commands())
        self._buttons = {
            command.key: button(action, "link" if command.key in ("run", "stop") else "pill")
            for command, action in commands
            if command.key != "close"
        }
        self.player = ReportPlayer(self)
        self.figures = DebugFigures(self, self.player, self.file.jobs, self._notify)
        commands.add(*self.figures.commands())
        self.steps = StepsView(self.player, theme, commands)
        self.source = SourceView(theme)
        self.name = ShortLabel(look="hint")
        self.source_name = ShortLabel(look="hint")
        self.verdict = VerdictView(self.file, theme, commands)
        self.operations = OperationsView(self.file, theme)
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.progress.setFixedSize(140, 10)
        self.variables = named(label(look="mono", wrap=True), "Your variables")
        self.stack = ShortLabel(look="hint")
        self._compose()
        self._notice = QTimer(self, interval=_NOTICE_MS, singleShot=True)
        self._notice.timeout.connect(self._show_name)
        self.file.changed.connect(self._show_verdict)
        for signal in (self.file.jobs.changed, self.file.jobs.progressed):
            signal.connect(self._show_progress)
        self.operations.selected.connect(self._show_steps)
        self.player.changed.connect(self._show_moment)
        theme.changed.connect(self._restyle)
        room = self.screen().availableSize()
        self.resize(max(900, min(1400, room.width())), max(600, min(820, room.height() - 36)))
        self._restyle()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.player.show_report(None)
        self.file.shut_down()
        self.closed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if may_be_debugged(dropped_paths(event)):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if may_be_debugged(paths := dropped_paths(event)):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            ask_to_debug(self, paths[0], partial(self.file.open, paths[0]), {})

    def choose_file(self) -> None:
        title = "Run my Python file, or read a tree log"
        choose_files(self, title, self._folder, lambda paths: self.file.open(paths[0]))

    def _compose(self) -> None:
        buttons = self._buttons
        files = (buttons[key] for key in ("open", "starter", "mistakes", "old version"))
        engines = (buttons[f"engine {engine}"] for engine in OFFERED_ENGINES)
        running = self.progress, buttons["stop"], buttons["run"]
        self._export = button(self.commands["figure export"], "link")
        tools = row(*files, self.name, self._export, *running, *engines)
        self._values = Scroller(column(self.variables, None), "Values of your variables")
        self._locals = frame(
            "plain", column(row(label("Variables", "title"), self.stack), self._values, spacing=2)
        )
        code = column(self.source_name, self.source, self._locals)
        code.setStretchFactor(self.source, 1)
        self._code = frame("card", code, (6, 6, 6, 6))
        self._body = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._body.addWidget(self._code)
        self._body.addWidget(self.steps)
        self._body.setStretchFactor(1, 1)
        self._body.setSizes([500, 850])
        self._lower = frame("middle", row(self.operations, self._body, spacing=8))
        layout = column(
            frame("card", tools, (6, 4, 6, 4)),
            self.verdict,
            self._lower,
            None,
            spacing=8,
        )
        layout.setStretchFactor(self._lower, 1000)
        self.setCentralWidget(frame("middle", layout, (8, 8, 8, 8)))

    def _commands(self) -> list[Command]:
        file = self.file

        def engine(key: str, title: str) -> Command:
            use = partial(file.use, key)
            return Command(f"engine {key}", title, None, use, checked=lambda: file.engine == key)

        def source(key: str, title: str, run: Callable[[], None], keys: str = "") -> Command:
            return Command(key, title, None, run, keys, short=title)

        starter = partial(self._write_template, "starter", "my_balancing.py")
        mistakes = partial(self._write_template, "three_mistakes", "three_mistakes.py")
        old_version = partial(self._write_template, "old_version", "old_version.py")
        return [
            source("starter", "New starter file…", starter, "Ctrl+N"),
            source("open", "Open my file…", self.choose_file, "Ctrl+O"),
            source("mistakes", "Three mistakes to find…", mistakes),
            source("old version", "A corrupted version to find…", old_version),
            Command("run", "Run again", None, file.run, "F5", lambda: file.path),
            Command("stop", "Stop", None, file.stop, "Esc", lambda: self._running),
            Command("close", "Close", None, self.close, "Ctrl+W | Ctrl+Q"),
            *(engine(key, engine_traits(key).title) for key in OFFERED_ENGINES),
        ]

    @property
    def _running(self) -> bool:
        return any(not job.cancelled for job in self.file.jobs.running)

    @property
    def _folder(self) -> Path:
        return self.file.path.parent if self.file.path else self._first_folder

    def _write_template(self, template: str, name: str) -> None:
        def write(path: Path) -> None:
            try:
                replace_file(path, lambda stream: stream.write(source_file.template(template)))
            except OSError as error:
                ask(self, "Not saved", sentence(error), {"OK": None})
            else:
                self.file.open(path)

        choose_target(self, "Save the file, and run it", self._folder / name, "Python files", write)

    def _notify(self, words: str) -> None:
        self.name.setText(visible(words))
        self.name.setToolTip(tooltip(words))
        self._notice.start()

    def _restyle(self) -> None:
        self.setStyleSheet(self.theme.style_sheet() + "QSplitter::handle { background: none }")
        self._values.setFixedHeight(round(92 * self.theme.scale))
        self._show_verdict()

    def _show_name(self) -> None:
        path = self.file.path
        # With its folder, since a class hands in many files of one name.
        name = visible(str(Path(path.parent.name, path.name))) if path else ""
        set_title(self, (f"{name} – " if name else "") + "Debug my code")
        again = (
            "is read again whenever it changes"
            if path and is_log(path)
            else "runs again whenever you save it"
        )
        self.name.setText(f"{visible(path.name)} {again}" if path else "")
        self.name.setToolTip(tooltip(str(path or "")))

    def _show_verdict(self) -> None:
        report = self.file.report
        self._show_name()
        for engine in OFFERED_ENGINES:
            self._buttons[f"engine {engine}"].setVisible(bool(report and not report.own_tree))
        self._lower.setVisible(report is not None)
        self._lower.setEnabled(not self.file.is_outdated)
        self.operations.refresh()
        self.operations.setVisible(bool(self.operations.versions))
        self._show_steps()
        in_use = (part.hasFocus() for part in (self.source, self.operations.field))
        if self.player.steps and not self.file.is_outdated and not any(in_use):
            self.steps.timeline.setFocus()
        self._show_progress()

    def _show_steps(self) -> None:
        """Of the failing edit, or of the operation on the selected card."""
        report = steps = self.file.report
        if report and report.cards:
            version = self.operations.version
            steps = version.card.steps if version and version.card else None
        is_typed = report and steps and steps.fault and steps.message != report.message
        self.verdict.tell(steps if is_typed else report)
        if steps is not self.player.report:
            self.player.show_report(steps)
        has_steps = bool(report and (report.cards or (report.moments and not report.is_unloadable)))
        for part in (self.steps, self._locals, self._export):
            part.setVisible(has_steps)
        if report and report.is_log:
            self._locals.hide()
        self._show_moment()

    def _show_progress(self) -> None:
        running = self._running
        for part in (self.progress, self._buttons["stop"]):
            part.setVisible(running)
        self._buttons["run"].setVisible(not running)
        if running:
            self.progress.setValue(round(100 * (self.file.jobs.running[-1].fraction or 0)))
        self.commands.refresh()

    def _show_moment(self) -> None:
        moment, report = self.player.moment, self.player.report or self.file.report
        file = moment.file if moment else report.file if report else ""
        self.source.set_source(report.source_of(file) if report else "")
        self.source_name.setText(
            visible(Path(file).name if file else report.path.name if report else "")
        )
        self.source_name.setVisible(bool(report and len(report.sources) > 1))
        unloadable = bool(report and report.is_unloadable and not moment)
        self.source.light(
            moment.line if moment else report.line if report and unloadable else None,
            unloadable or bool(moment and moment.wrong),
            moment.others if moment else (),
        )
        self.stack.setText(_calls(moment.stack) if moment else "")
        self.variables.setText(_values(moment) if moment else "")


def _calls(stack: tuple[str, ...]) -> str:
    if len(stack) > 5:
        stack = (stack[0], f"… {len(stack) - 3:,} more", *stack[-2:])
    return "in " + " › ".join(stack) if stack else ""


def _values(moment: DebugStep) -> str:
    width = min(16, max((len(name) for name, _ in moment.variables), default=0))
    lines = [f"{name:{width}} = {value}" for name, value in moment.variables]
    printed = [f"printed: {line}" for line in moment.printed.splitlines()[-20:]]
    return "\n".join(map(visible, lines + printed)) or "None of your code is running at this step."
