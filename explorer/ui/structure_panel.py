"""The Structure panel: the selected string as a tree or a DAG, with its legend."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFrame, QMenu

from explorer.formats.addresses import Address
from explorer.scene import words
from explorer.scene.draw_structure import role_marks
from explorer.scene.folding import Folding
from explorer.scene.lighting import lights_for
from explorer.scene.marks import Mark, Text
from explorer.scene.model import Glyph, Scene
from explorer.scene.structure import Entry, Mode, Request, Structure, counterpart_name
from explorer.ui.commands import EDITS, QUERIES, Command, Commands, pop_up
from explorer.ui.paint import width_of
from explorer.ui.query import Query
from explorer.ui.scene_view import SceneView
from explorer.ui.session import Session
from explorer.ui.theme import Theme
from explorer.ui.widgets import Picture, ShortLabel, button, column, row


class StructurePanel(QFrame):
    def __init__(self, session: Session, query: Query, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("card")
        self.session, self.query, self.theme, self.commands = session, query, theme, commands
        self.mode = Mode.VERSION
        self.derivation = False
        self.entries: list[Entry] = []
        self._folding = Folding()
        self._compared: int | None = None
        self.view = SceneView(session, theme)
        self.title = ShortLabel(look="title")
        self.legend = Picture("Legend", self._draw_legend)
        commands.add(*self._commands())
        self._unfolded = button(commands["derivation"], "pill")
        tabs = [button(commands[f"mode {mode.name}"], "tab") for mode in Mode]
        tools = [button(commands[key]) for key in ("fit", "zoom out", "zoom in")]
        head = row(self.title, *tabs, self._unfolded, *tools, spacing=3)
        layout = column(head, self.legend, self.view, spacing=2)
        layout.setContentsMargins(12, 6, 10, 4)
        layout.setStretchFactor(self.view, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.view)
        self.view.chosen.connect(self._choose)
        self.view.toggled.connect(self._toggle)
        self.view.menu_wanted.connect(self._menu)
        session.shown.connect(self._shown)
        session.selected.connect(self._light)
        session.revealed.connect(self._reveal)
        query.changed.connect(self._light)
        theme.changed.connect(self._size_legend)
        self._size_legend()

    def _commands(self) -> list[Command]:
        def is_mode(mode: Mode) -> bool:
            return self.mode is mode

        modes = [
            Command(
                f"mode {m.name}",
                m.value,
                partial(self.set_mode, m),
                f"Ctrl+{k}",
                None,
                partial(is_mode, m),
            )
            for k, m in enumerate(Mode, 1)
        ]
        return [
            *modes,
            Command(
                "derivation",
                "Unfold the grammar into a tree",
                self._switch_derivation,
                "Ctrl+U",
                lambda: (
                    self.session.history.forest.engine == "grammar" and self.mode is not Mode.SHARED
                ),
                lambda: self.derivation,
                short="As tree",
            ),
            Command("fit", "Fit", lambda: self.view.fit(readable=False), "Ctrl+0"),
            Command(
                "zoom in", "Zoom in", lambda: self.view.zoom(1.3), "Ctrl++ | Ctrl+=", short="+"
            ),
            Command("zoom out", "Zoom out", lambda: self.view.zoom(1 / 1.3), "Ctrl+-", short="−"),
        ]

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self.rebuild()

    def request(self) -> Request:
        session = self.session
        before = {glyph.node: glyph.x for glyph in self.view.scene.glyphs if not glyph.placed}
        return Request(
            session.version,
            session.name,
            self.mode,
            session.compared,
            self.derivation,
            self._folding,
            before,
        )

    def rebuild(self, keep: Glyph | None = None) -> None:
        request, jobs = self.request(), self.session.jobs

        def work() -> tuple[Structure, Scene]:
            structure = Structure(request)
            return structure, structure.scene()

        def built(result: tuple[Structure, Scene]) -> None:
            self.view.show_scene(result[1], keep)
            self._light()
            jobs.compute("Counting nodes", "legend", result[0].legend, self._counted)

        jobs.cancel("legend")
        self._counted([])
        self.view.scene = Scene(message="Comparing the versions…")
        self.view.update()
        jobs.compute("Drawing", "structure", work, built)

    def _shown(self) -> None:
        session = self.session
        compared = session.compared.id if session.compared else None
        if compared is not None and compared != self._compared and self.mode is Mode.VERSION:
            self.mode = Mode.BESIDE
        self._compared = compared
        beside = Mode.BESIDE.value if compared is None else f"With v{compared}"
        self.commands["mode BESIDE"].setText(beside)
        name = "" if session.name is None else f" · {words.shorten(session.name, 60)}"
        self.title.setText(f"v{session.version.id}{name}")
        self._unfolded.setVisible(session.history.forest.engine == "grammar")
        self._folding = Folding()
        self.rebuild()

    def _switch_derivation(self) -> None:
        self.derivation = not self.derivation
        self.rebuild()

    def _reveal(self, position: int) -> None:
        self._folding = replace(self._folding, reveal=position, closed=frozenset())
        self.rebuild()
        ours = (g for g in self.view.scene.glyphs if g.version == self.session.version.id)
        if glyph := next((g for g in ours if g.position == position and g.node.char), None):
            self.view.bring_into_view(glyph)

    def _toggle(self, glyph: Glyph) -> None:
        if glyph.node.size > 1:
            self._folding = (self._folding.unfold if glyph.folded else self._folding.fold)(
                glyph.key
            )
            self.rebuild(glyph)
            self.view.current = self.view.twin_of(glyph)

    def _name_in(self, glyph: Glyph) -> str:
        session = self.session
        other = session.history.versions[glyph.version]
        return counterpart_name(session.version, session.name, other) or ""

    def _choose(self, glyph: Glyph | None, character: bool) -> None:
        session = self.session
        if glyph is None:
            session.select(session.caret, session.caret)
            return
        whole = glyph.folded or glyph.node.char is None
        if glyph.version != session.version.id:
            session.select(session.caret, session.caret, glyph.node)
        elif character and not whole:
            session.select(glyph.position + 1, glyph.position, glyph.node)
        else:
            session.select(glyph.stop, glyph.start, glyph.node)
        at = glyph.start if whole else glyph.position
        session.pointed.emit(Address(glyph.version, self._name_in(glyph), at))

    def _menu(self, glyph: Glyph | None, at: QPoint) -> None:
        session, menu = self.session, QMenu(self)
        if glyph is None:
            pop_up(self.commands.fill(menu, (*EDITS, "-", *QUERIES, "-", "fit")), at)
            return
        version, name = session.history.versions[glyph.version], self._name_in(glyph)
        if version is session.version:
            session.select(glyph.stop, glyph.start, glyph.node)
        keys, numbering = (*EDITS, "-", "copy", "paste", "-", *QUERIES), session.numbering
        whose = "" if version is session.version else f" of v{version.id}"
        subjects = []
        if glyph.node.char is not None:
            title = f"Character “{words.sign(glyph.node.char)}” at {numbering.at(glyph.position)}"
            subjects.append((title, (glyph.position, glyph.position + 1)))
        if glyph.node.size > 1:
            title = f"Range {numbering.range(glyph.start, glyph.stop)}"
            subjects.append((title, (glyph.start, glyph.stop)))
        for title, span in subjects:
            self.commands.fill_after(
                menu, title + whose, partial(session.show, version, name, span), keys
            )
        if glyph.node.size > 1:
            menu.addSeparator()
            menu.addAction("Unfold" if glyph.folded else "Fold", partial(self._toggle, glyph))
        pop_up(menu, at)

    def _light(self) -> None:
        session, scene = self.session, self.view.scene
        root = None if session.string is None else session.string.root
        lights = lights_for(scene, session.version.id, root, session.span, session.node)
        for end, (version, name, offset) in self.query.ends.items():
            for glyph in scene.ruler:
                inside = (
                    glyph.start <= offset < glyph.stop if glyph.folded else glyph.position == offset
                )
                if inside and glyph.version == version and self._name_in(glyph) == name:
                    lights.tags[id(glyph)] = lights.tags.get(id(glyph), "") + end
        self.view.light(lights)

    def _counted(self, entries: list[Entry]) -> None:
        self.entries = entries
        self.legend.update()

    def _size_legend(self) -> None:
        self.legend.setFixedHeight(round(26 * self.theme.scale))

    def _draw_legend(self, width: int, height: int) -> list[Mark]:
        texts = [f"{entry.count:,} {entry.words}" for entry in self.entries]
        scale = self.theme.scale
        needed = sum(width_of(text, 12 * scale) + 36 * scale for text in texts)
        scale *= min(1.0, 0.97 * width / max(1.0, needed))
        marks: list[Mark] = []
        x, size = 10 * scale, int(12 * scale)
        for entry, text in zip(self.entries, texts, strict=True):
            marks += role_marks(entry.role, x, height / 2, 7.5 * scale, self.theme.palette)
            marks.append(Text(x + 14 * scale, height / 2, text, self.theme.palette.text, size, 0))
            x += width_of(text, size) + 38 * scale
        return marks
