"""Opening histories: from files, from the examples, from a journal, or empty."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from explorer.core import Forest, History, Version
from explorer.core.interface import engine_traits
from explorer.formats import loader, rule_syntax
from explorer.formats.memory_limit import DEFAULT_ENGINE, replay_on
from explorer.formats.readers.grammars import building
from explorer.formats.workspace import file as workspace
from explorer.formats.workspace import journal
from explorer.formats.workspace.journal import AbandonedJournal, Journal, Origin
from explorer.scene.versions.outline import Outline
from explorer.ui.files import recipes
from explorer.ui.files.autosave import Autosave, FileInUse
from explorer.ui.files.export_commands import Exports
from explorer.ui.files.locks import LockHolder
from explorer.ui.files.options_form import ask_options
from explorer.ui.files.recent_files import OpenRequest, RecentFiles
from explorer.ui.files.recovery import TAKEOVER_WARNING, Recovery
from explorer.ui.files.remedies import Remedies
from explorer.ui.files.save_commands import Saver
from explorer.ui.state.session import Session
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.dialogs import Answer, Banner, ask, choose_files, sentence
from explorer.ui.toolkit.jobs import SAVE_CHANNEL
from explorer.ui.toolkit.places import Bar, MenuGroup
from explorer.ui.toolkit.widgets import set_title

_ARRAY = f"Shown on the {DEFAULT_ENGINE} engine, since an array has no nodes to draw"
_OLD_FORMAT = (
    "This workspace is in format 1. Save rewrites it in the much smaller format 2, which earlier "
    "releases cannot open; Save As leaves it as it is"
)


@dataclass(frozen=True)
class _Opened:
    """A history that has been read, and where it came from."""

    version: Version
    origin: Origin
    remarks: Sequence[str] = ()
    request: OpenRequest | None = None  # for reading it again in another encoding
    workspace_copy: Origin | None = None  # a workspace file with the same versions, if there is one
    recipe: object = None  # for importing the same versions again


class Documents(QObject):
    """Replaces the open history by another, asking first if work would be lost."""

    opened = Signal(object)  # the path that the history was read from, or None

    def __init__(self, session: Session, window: QWidget, settings: QSettings) -> None:
        super().__init__(window)
        self.session, self.window, self.settings = session, window, settings
        self.autosave = Autosave(session)
        self.recent = RecentFiles(settings)
        self.saver = Saver(self.autosave, self.recent, window)
        self.banner = Banner()
        self._remedies = Remedies(self.banner, window, self.open)
        self._closing = False
        self.recovery = Recovery(self.saver, self._recover)
        self.autosave.rewritten.connect(self._offer_reload)
        self.autosave.warned.connect(self.banner.say)
        self.autosave.changed.connect(self._show_state)
        session.text_refused.connect(self._copy_refused_text)
        self._refused_text = ""

    def commands(self) -> list[Command]:
        def choosing(title: str, chosen: Callable[[list[Path]], object], many: bool = True) -> None:
            choose_files(self.window, title, self.recent.folder(), chosen, many)

        def git(paths: list[Path]) -> None:
            self.open(OpenRequest(tuple(paths), format="git"))

        def with_options(paths: list[Path]) -> None:
            ask_options(self.window, self.open, OpenRequest(tuple(paths)))

        def importing(key: str, title: str, run: Callable[[], object]) -> Command:
            return Command(key, title, MenuGroup.IMPORT, run, enabled=self.session.unlocked)

        new = partial(self.start, "Untitled", lambda forest: History(forest).root)
        choose = partial(choosing, "Open", self.open_files)
        options = partial(choosing, "Open with options", with_options)
        tracked = partial(choosing, "Choose a file that git tracks", git, False)
        saver = self.saver
        return [
            Command("new", "New", MenuGroup.OPEN, new, "Ctrl+N", self.session.unlocked),
            Command(
                "open",
                "Open…",
                MenuGroup.OPEN,
                choose,
                "Ctrl+O",
                self.session.unlocked,
                short="Open",
                bar=Bar.FILES,
            ),
            importing("open with options", "Open with options…", options),
            importing("import git", "Import a file's git history…", tracked),
            Command("clear recent", "Clear the list", MenuGroup.RECENT, self.recent.clear),
            importing("recover", "Recover unsaved work…", self.recovery.look),
            Command("save", "Save", MenuGroup.SAVE, saver.save, "Ctrl+S", bar=Bar.FILES),
            Command("save as", "Save As…", MenuGroup.SAVE, saver.save_as, "Ctrl+Shift+S"),
            Command("save clean copy", "Save a clean copy…", MenuGroup.SAVE, saver.save_clean_copy),
            *Exports(saver).commands(),
        ]

    def list_recent(self, menu: QMenu) -> None:
        self.recent.fill(menu, self.open, not self.session.jobs.locked)

    def start(self, title: str, make: Callable[[Forest], Version], engine: str = "") -> None:
        forest = Forest(engine or self.session.history.forest.engine)
        self.saver.confirm(lambda: self._load(title, lambda: _Opened(make(forest), Origin(title))))

    def start_from_rules(self, text: str) -> None:
        """No file holds what was typed, so it counts as unsaved work."""

        def make() -> _Opened:
            history = History(Forest(building.ENGINE))
            version = history.apply(history.root, rule_syntax.parse(text).edit)
            remark = building.balancing_remark(version)
            return _Opened(version, Origin("Untitled"), [remark] if remark else [])

        self.saver.confirm(partial(self._load, "the grammar", make, self.autosave.mark_unsaved))

    def open_files(self, paths: Sequence[Path]) -> None:
        self.open(OpenRequest(tuple(paths)))

    def open(self, request: OpenRequest) -> None:
        self.saver.confirm(partial(self._read, request))

    def start_up(self, request: OpenRequest) -> None:
        """At start-up: offer to recover from a crash, and open the files if the user does not."""
        self.recovery.offer_all(
            lambda _: self._open_over_example(request) if request.paths else None
        )

    def _open_over_example(self, request: OpenRequest) -> None:
        notice = f"Opening {request.title}. Until then, this is an example."

        def ended() -> None:
            if not self.session.jobs.locked and self.banner.text.text() == notice:
                self.banner.say("")

        self.open(request)
        self.banner.say(notice)
        self.session.jobs.ended.connect(ended)
        ended()

    def may_close(self) -> bool:
        """False while the user is asked about unsaved work; the answer may then close it."""
        jobs = self.session.jobs
        if jobs.locked or jobs.saving:  # it may be about to add versions, or to save them
            for job in jobs.running:
                job.cancelled |= job.channel != SAVE_CHANNEL
            jobs.finish()
        if self._closing:
            return True
        self.autosave.check_file()
        if not self.autosave.unsaved:
            return True
        self.saver.confirm(self._close)
        return False

    def _close(self) -> None:
        self.autosave.unsaved, self._closing = False, True
        self.window.close()

    def _copy_refused_text(self, text: str) -> None:
        """Put refused text on the clipboard, after any refused text that is still there."""
        clipboard = QGuiApplication.clipboard()
        if text != (held := clipboard.text()):  # a paste is there already
            self._refused_text = (held if held == self._refused_text else "") + text
            clipboard.setText(self._refused_text)
        self.banner.say("The text that could not be added is on the clipboard.")

    def _show_state(self) -> None:
        set_title(self.window, self.autosave.origin.title + ("*" if self.autosave.unsaved else ""))

    def _load(
        self,
        title: str,
        make: Callable[[], _Opened],
        then: Answer = None,
        refused: Callable[[Exception], object] | None = None,
    ) -> None:
        """Nothing of the open history is given up before `make` has succeeded."""
        autosave = self.autosave

        def work() -> tuple[_Opened, Outline, Journal]:
            made = make()
            history = made.version.history
            outline = Outline(history)
            return (
                made,
                outline,
                autosave.prepare(history, made.origin, made.workspace_copy, made.recipe),
            )

        def opened(result: tuple[_Opened, Outline, Journal]) -> None:
            made, outline, prepared = result
            remarks = [f"{remark[:1].upper()}{remark[1:].rstrip('.')}." for remark in made.remarks]
            holder = None
            try:
                if made.origin.file:
                    autosave.claim(made.origin.file)
            except FileInUse as error:
                holder = error.holder
                prepared.origin = Origin(f"Copy of {made.origin.title}")
                remarks.append(f"{error}. This is a copy, which Save will ask you to name.")
            autosave.expect(prepared)
            self.session.open(outline, made.version.id)
            self.banner.say(
                "\n".join(remarks), *self._remedies.for_remarks(made.request, made.remarks)
            )
            self.opened.emit(made.request.paths[-1] if made.request else made.origin.file)
            if then:
                then()
            if holder and holder.elsewhere:
                self._offer_file(made.origin, holder)

        if self.session.editable():
            autosave.lock_journals()
            self.session.jobs.start(f"Opening {title}", "history", work, opened, refused)

    def _offer_file(self, origin: Origin, holder: LockHolder) -> None:
        def take() -> None:
            assert origin.file is not None
            holder.evict()
            self.autosave.claim(origin.file)
            self.banner.say("")
            self.autosave.adopt(origin)

        ask(
            self.window,
            "Open on another computer",
            f"{origin.file} is held by {holder}. {TAKEOVER_WARNING}",
            {"&Take over": partial(self.saver.take_over, take, lambda: None), "Use a copy": None},
        )

    def _read(self, request: OpenRequest, then: Answer = None) -> None:
        def make() -> _Opened:
            file = Path(os.path.realpath(request.paths[-1]))
            stamp = journal.stamp_of(file)  # before reading, so that a later change is noticed
            recipe = recipes.recipe_for(request)
            loaded = loader.read(
                request.paths,
                engine=request.engine,
                format=request.format,
                encoding=request.encoding,
                reference=request.reference,
                sequences=request.sequences,
                samples=request.samples,
                region=request.region,
            )
            workspace_copy = (
                Origin(request.title, file, stamp) if loaded.format == "workspace" else None
            )
            origin = workspace_copy or Origin(request.title)
            history, remarks = loaded.history, loaded.remarks
            if not engine_traits(history.forest).has_nodes:
                history = replay_on(history, DEFAULT_ENGINE)
                remarks = [*remarks, _ARRAY]
            if request.encoding and not workspace_copy:
                remarks = [*remarks, f"The text is read as {request.encoding}, as you chose"]
            if workspace_copy and workspace.is_format_1(file):
                remarks = [*remarks, _OLD_FORMAT]
            # The journal copies a workspace, and cannot tell whether a repository has changed.
            if loaded.format in {"workspace", "git"}:
                recipe = None
            return _Opened(history.versions[-1], origin, remarks, request, workspace_copy, recipe)

        def remember() -> None:
            self.recent.add(request.absolute())
            if then:
                then()

        if self.autosave.active:
            self._load(request.title, make, remember, partial(self._not_read, request))
        else:
            self._load(request.title, make)

    def _not_read(self, request: OpenRequest, error: Exception) -> None:
        edits = self.autosave.edits

        def retry(load: Callable[[], object]) -> None:
            """Ask about unsaved work again if the user edited during the failed attempt."""
            if edits == self.autosave.edits:
                load()
            else:
                self.saver.confirm(load)

        def read(changed: OpenRequest) -> None:
            retry(partial(self._read, changed))

        text = sentence(error)
        answers: dict[str, Answer] = {}
        if isinstance(error, workspace.Damaged) and error.recovered:
            salvage = partial(self._salvage, request, error.recovered)
            answers["&Recover those versions"] = partial(retry, salvage)
        answers |= self._remedies.for_error(request, error, read)
        answers["Cancel" if answers else "OK"] = None
        ask(self.window, f"Cannot open {request.title}", text, answers)

    def _salvage(self, request: OpenRequest, history: History) -> None:
        """Open what could be read, with no file, so that Save cannot overwrite the damaged one."""
        title, last = f"{request.paths[-1].stem} (recovered)", history.versions[-1]
        remark = f"Recovered versions 0 to {last.id}. Save them under a new name"
        self._load(
            title, lambda: _Opened(last, Origin(title), [remark]), self.autosave.mark_unsaved
        )

    def _recover(self, left: AbandonedJournal, release: Callable[[], object]) -> None:
        def make() -> _Opened:
            path, recipe = left.path, left.recipe
            history = recipes.recover(path, recipe) if recipe else workspace.read(path)
            return _Opened(history.versions[-1], left.origin)

        def adopted() -> None:
            if self.autosave.mark_unsaved():
                journal.remove(left.path)
            release()

        def refused(error: Exception) -> None:
            release()
            self._not_read(OpenRequest((left.path,)), error)

        self.saver.confirm(partial(self._load, left.origin.title, make, adopted, refused))

    def _offer_reload(self, file: Path) -> None:
        def reload() -> None:
            session, number = self.session, self.session.version.id
            newest = number == len(session.history.versions) - 1

            def go_back() -> None:
                if not newest and number < len(session.outline) and session.outline.shows(number):
                    before = partial(session.show, session.history.versions[number])
                    session.jobs.present(f"Before reloading, you were at v{number}", before)

            read = partial(self._read, OpenRequest((file,)), go_back)
            if self.autosave.worked_on:
                answers = {"Save &As…": partial(self.saver.save_as, read), "&Discard": read}
                text = f"Your edits are not in the new {file.name}. Save them elsewhere first?"
                ask(self.window, "Unsaved work", text, {**answers, "Cancel": None})
            else:
                read()

        self.banner.say(
            f"{file} has been changed or replaced by another program. "
            "Reload it in place of the versions shown here, or use Save As to keep them.",
            "Reload",
            reload,
        )
