"""The Structure panel: the selected string as a tree or a grammar, with its legend."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QSplitter, QStackedWidget

from explorer.core import NodeView
from explorer.core.interface import engine_traits
from explorer.scene import words
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.picture import Structure, signs_of
from explorer.scene.structure.pointing import band_of
from explorer.scene.structure.request import Mode, StructureRequest, pair_of
from explorer.scene.structure.selection import highlights_for
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.signs import LegendEntry
from explorer.ui.state.stepper import Stepper
from explorer.ui.structure.canvas import SceneView
from explorer.ui.structure.edit_canvas import EditCanvas
from explorer.ui.structure.legend import Legend
from explorer.ui.structure.rule_table import RuleView
from explorer.ui.structure.selection_bar import SelectionBar
from explorer.ui.structure.step_canvas import StepCanvas
from explorer.ui.structure.unfolding import Unfolding
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.picker import Picker
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import ShortLabel, button, column, menu_text, row

_CARET_HINT = "Click between two letters and type, or drag along them to select."
_RANGE_HINT = "Drag the selection to a gap, or onto a version."
_SEQUENCE_HINT = "The numbers are sites of the reference. Click between two letters and type."
_NO_SITES_HINT = "@ marks a position in the string. The sites are not known yet."
_DAG_HINT = "Right-click a rule for its neighbourhood."


class StructurePanel(QFrame):
    def __init__(self, stepper: Stepper, theme: Theme, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("card")
        session, query = stepper.session, stepper.query
        self.session, self.query, self.stepper = session, query, stepper
        self.theme, self.commands = theme, commands
        self.mode = Mode.VERSION
        self.derivation = self.dag = False
        self.pair: tuple[str, str] | None = None  # the strings that are compared
        self._structure: Structure | None = None  # of the scene on show
        self.entries: list[LegendEntry] = []
        self._compared: int | None = None
        self._proposal: tuple[int, int, int | None] | None = None
        self.view = EditCanvas(session, theme)
        self.unfolding = Unfolding(stepper, self.view, self._redraw)
        self.title = ShortLabel(look="title")
        self.legend = Legend("Legend", theme)
        self.signs = Legend("Key to the signs", theme, small=True)
        self.frames = StepCanvas(stepper, theme)
        self._canvases = QStackedWidget()
        self._canvases.addWidget(self.view)
        self._canvases.addWidget(self.frames)
        self.rules = RuleView(session, theme)
        self.rules.hide()
        self.listing = False
        self.splitter = QSplitter(childrenCollapsible=False, handleWidth=3)
        self.splitter.addWidget(self._canvases)
        self.splitter.addWidget(self.rules)
        self.splitter.setStretchFactor(0, 1)
        commands.add(*self._commands())
        self._unfolded = button(commands["derivation"], "pill")
        self._dag = button(commands["dag"], "pill")
        self._paired = button(commands["two strings"], "pill")
        self._listed = button(commands["rules"], "pill")
        self._differences = button(commands["page differences"], "pill")
        tabs = [button(commands[f"mode {mode.name}"], "tab") for mode in Mode]
        tabs.append(button(commands["page sharing"], "tab"))
        tools = [button(commands[key]) for key in ("fit", "zoom out", "zoom in")]
        head = row(self.title, *tabs, self._differences, *tools, spacing=3)
        key = row(self.legend, self._paired, self._dag, self._unfolded, self._listed, spacing=3)
        key.setStretchFactor(self.legend, 1)
        layout = column(head, key, self.splitter, self.signs, spacing=2)
        layout.setContentsMargins(12, 6, 10, 4)
        layout.setStretchFactor(self.splitter, 1)
        self.setLayout(layout)
        self.view.refocused.connect(self._redraw)
        self.view.resized.connect(self._refit)
        theme.changed.connect(self._refit)
        self.bar = SelectionBar(self, self.view, self.signs, commands)
        self.view.growth.enabled = lambda: stepper.animated
        self.rules.neighbourhood_found.connect(self.unfolding.show_symbol)
        self.rules.widened.connect(self._make_room_for_rules)
        session.replaced.connect(self._unpair)
        session.shown.connect(self._shown)
        session.selected.connect(self._highlight)
        session.selected.connect(self._refresh_signs)
        session.sites_followed.connect(self._refresh_signs)
        self._counter = QTimer(self, singleShot=True, interval=60)
        self._counter.timeout.connect(self.count_now)
        session.proposed.connect(self._propose)
        query.changed.connect(self._highlight)
        stepper.changed.connect(self._refresh_header)
        self.frames.laid_out.connect(self._refresh_legend)
        session.edited.connect(lambda _: self._refresh_header())

    @property
    def canvas(self) -> SceneView | StepCanvas:
        return self.frames if self.stepper.frame else self.view

    def _commands(self) -> list[Command]:
        def is_mode(mode: Mode) -> bool:
            return self.mode is mode and not self.stepper.frame

        def mode(key: int, mode: Mode) -> Command:
            run, checked = partial(self.set_mode, mode), partial(is_mode, mode)
            name, keys = f"mode {mode.name}", f"Ctrl+{key}"
            return Command(name, mode.value, MenuGroup.PICTURE, run, keys, checked=checked)

        def switch(key: str, title: str, short: str, keys: str, run: Callable[[], None]) -> Command:
            def enabled() -> bool:
                return self._is_grammar() and (key != "derivation" or self.mode is not Mode.SHARED)

            checked = partial(getattr, self, "listing" if key == "rules" else key)
            return Command(key, title, MenuGroup.PICTURE, run, keys, enabled, checked, short)

        def unfold() -> None:
            self._switch(not self.derivation, False)

        def dag() -> None:
            self._switch(False, not self.dag)

        return [
            *(mode(key, each) for key, each in enumerate(Mode, 1)),
            switch("derivation", "Unfold the grammar into a tree", "As tree", "Ctrl+U", unfold),
            switch("dag", "Draw the grammar as a DAG", "DAG", "Ctrl+Alt+U", dag),
            Command(
                "neighbourhood",
                "Neighbourhood of the rule, in the DAG",
                MenuGroup.PICTURE,
                self._surround,
                enabled=lambda: self._is_grammar() and self.session.node is not None,
            ),
            Command(
                "two strings",
                "What two strings share…",
                MenuGroup.PICTURE,
                self._choose_pair,
                enabled=lambda: len(self.session.version.strings) > 1,
                checked=lambda: self.mode is not Mode.VERSION and pair_of(self.request()),
                short="Two strings",
            ),
            switch("rules", "Table of rules", "Rules", "Ctrl+Shift+T", self._switch_rules),
            Command(
                "next new",
                "Next new node",
                MenuGroup.GO,
                self.unfolding.open_next_new,
                "Ctrl+Alt+N",
                lambda: any(e.count for e in self.entries[:3]),
            ),
        ]

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self.pair = None if mode is Mode.VERSION else self.pair
        self.view.reset_zoom()
        self.stepper.rest()
        self.rebuild()

    def request(self) -> StructureRequest:
        session = self.session
        before = {glyph.node: glyph.x for glyph in self.view.scene.glyphs if not glyph.placed}
        return StructureRequest(
            session.version,
            session.name,
            self.mode,
            session.compared,
            self.derivation,
            self.unfolding.folds,
            before,
            self.view.zoom_range,
            self.dag,
            self.view.room,
            self.view.around,
            self.pair,
        )

    def rebuild(self, keep: Glyph[NodeView] | None = None) -> None:
        request, jobs = self.request(), self.session.jobs
        pair = pair_of(request)
        self.pair = None if self.mode is Mode.VERSION else pair
        other = self.session.compared
        beside = "Side by side" if pair else Mode.BESIDE.value
        self.commands["mode BESIDE"].setText(
            menu_text(f"With {words.called(other, 10)}" if other else beside)
        )

        def work() -> tuple[Structure, Scene[NodeView]]:
            structure = Structure(request)
            return structure, structure.scene()

        def built(result: tuple[Structure, Scene[NodeView]]) -> None:
            self._show(*result, keep)
            self._refit()
            self.view.growth.picture_shown()
            if result[0].costly_to_count:  # typing and browsing do not wait for that walk
                self._counter.start()
            else:
                self.count_now()

        self._counter.stop()
        jobs.cancel("legend")
        self._structure = None
        self._counted([])
        self.view.scene = Scene[NodeView](message="Comparing the versions…")
        self.view.update()
        jobs.compute("Drawing", "structure", work, built)

    def count_now(self) -> None:
        if self._structure:
            self.session.jobs.compute(
                "Counting nodes", "legend", self._structure.legend, self._counted
            )

    def _redraw(self, keep: Glyph[NodeView] | None = None) -> None:
        """After a change of folding, which leaves the legend as it is."""
        if self.mode is Mode.VERSION:
            structure = Structure(self.request())
        elif self._structure:
            structure = self._structure.refolded(self.request())
        else:
            self.rebuild(keep)
            return
        self._show(structure, structure.scene(), keep)
        self.view.growth.picture_shown()

    def _refit(self) -> None:
        """A picture is folded to the canvas, so another size needs another picture."""
        view, shown = self.view, self._structure and self._structure.request
        current = view.current
        stale = not shown or shown.version is not self.session.version
        if shown and not stale and shown.room != view.room:
            self._redraw(current)
            view.current = current and view.twin_of(current)

    def _show(
        self, structure: Structure, scene: Scene[NodeView], keep: Glyph[NodeView] | None
    ) -> None:
        self._structure = structure
        self.view.single_tree = self.mode is Mode.VERSION
        self.view.show_scene(scene, keep)
        self._highlight()
        self._refresh_header()

    def _shown(self) -> None:
        session = self.session
        compared = session.compared.id if session.compared else None
        if compared is not None and compared != self._compared and self.mode is Mode.VERSION:
            self.mode = Mode.BESIDE
        self._compared = compared
        self._differences.setVisible(compared is not None)
        self.rules.setVisible(self.listing and self._is_grammar())
        shown = self._structure
        if shown and shown.request.version is not session.version:
            self.pair = None
        elif (
            shown and self.pair and session.name != shown.request.name and session.name in self.pair
        ):
            # A click on the other string of a pair leaves the picture as it is.
            shown.request = replace(shown.request, name=session.name)
            self._highlight()
            return
        self.unfolding.folds = ManualFolds()
        self.view.reset_zoom()
        self.rebuild()

    def _unpair(self) -> None:
        self.pair = None

    def _choose_pair(self) -> None:
        session = self.session
        version, ours = session.version, session.name or ""
        names = [name for name in version.strings if name != ours]

        def picked(k: int) -> None:
            if session.version is version:
                session.compare(None)
                self.pair, self.unfolding.folds = (names[k], ours), ManualFolds()
                self.derivation, self.dag = False, self._is_grammar()
                self.set_mode(Mode.SHARED if self._is_grammar() else Mode.BESIDE)
                self.commands.refresh()

        titles = [words.shorten(name, 200) for name in names]
        hint = f"Compare {words.shorten(ours, 24)} with…"
        Picker(self, hint, titles, picked).show_at(self._paired)

    def _switch(self, derivation: bool, dag: bool) -> None:
        self.derivation, self.dag, self.unfolding.folds = derivation, dag, ManualFolds()
        (start, stop), node = self.session.span, self.session.node
        if dag and start < stop:
            self.unfolding.folds = ManualFolds(
                ((node, -1),) if node else (), reveal=(start, stop - 1)
            )
        self.stepper.rest()
        self.view.reset_zoom()
        self.rebuild()

    def _is_grammar(self) -> bool:
        return engine_traits(self.session.history.forest).has_rules

    def _switch_rules(self) -> None:
        self.listing = not self.listing
        self.rules.setVisible(self.listing)
        self._make_room_for_rules()

    def _make_room_for_rules(self) -> None:
        whole = self.splitter.width()
        width = min(self.rules.wanted_width, whole - self.view.minimumWidth())
        if self.listing:
            self.splitter.setSizes([whole - width, width])

    def _surround(self) -> None:
        session, node = self.session, self.session.node
        if node is not None:
            session.go_to_selection()
            session.select(session.span[1], session.span[0], node)
            if not self.dag:
                self._switch(False, True)
            self.rules.find_neighbourhood(node)

    def _propose(self, proposal: tuple[int, int, int | None] | None) -> None:
        self._proposal = proposal
        self._highlight()

    def _highlight(self) -> None:
        session, scene = self.session, self.view.scene
        (version, name, *span), node, carets = session.selection, session.node, []
        string = session.history.versions[version].strings.get(name)
        if self._proposal:
            start, stop, to = self._proposal
            span, node = [max(0, start), min(stop, session.length)], None
            carets = [at for at in (start if start == stop else None, to) if at is not None]
        highlights = highlights_for(
            scene, version, name, string.root if string else None, (span[0], span[1]), node
        )
        highlights.carets.extend(carets)
        if node and (band := band_of(self.view.selected_glyph)):
            highlights.bands.append(band)
        for end, (version, name, offset) in self.query.ends.items():
            for glyph in scene.cells:
                low, high = glyph.cell
                if low <= offset < high and (glyph.version, glyph.string) == (version, name):
                    key = glyph.home if glyph.part and glyph.home else glyph
                    highlights.tags[key] = highlights.tags.get(key, "") + end
        self.view.highlight(highlights)

    def _counted(self, entries: list[LegendEntry]) -> None:
        self.entries = entries
        self._refresh_header()

    def _refresh_legend(self) -> None:
        picture = self.frames.picture if self.stepper.frame else None
        self.legend.set_entries(picture.legend if picture else self.entries)

    def _refresh_signs(self) -> None:
        scene, (*_, start, stop) = self.view.scene, self.session.selection
        hint = LegendEntry("", None, _RANGE_HINT if start < stop else _CARET_HINT)
        if self.session.in_sequence and start == stop:
            hint = LegendEntry("", None, _SEQUENCE_HINT if self.session.sites else _NO_SITES_HINT)
        if scene.is_dag:
            hint = LegendEntry("", None, _DAG_HINT)
        self.signs.set_entries([*signs_of(scene), *([hint] if scene.cells or scene.is_dag else [])])

    def _refresh_header(self) -> None:
        session, film, frame = self.session, self.stepper.film, self.stepper.frame
        names = list(self._structure.pair or self._structure.names) if self._structure else []
        drawn = ", ".join(words.shorten(name, 60) for name in names or [session.name or ""])
        name = "" if session.name is None else f" · {drawn}"
        self.title.setText(
            f"{film.title} · steps" if film and frame else words.called(session.version) + name
        )
        self._refresh_legend()
        self._refresh_signs()
        self.signs.setVisible(not frame)
        self._paired.setVisible(len(session.version.strings) > 1 and not frame)
        switches = self._is_grammar() and not frame  # a step's legend is long, as is a pair's
        self._dag.setVisible(switches)
        self._listed.setVisible(switches)
        self._unfolded.setVisible(switches and not (self.pair and self.mode is Mode.SHARED))
        if self._canvases.currentWidget() is not self.canvas:
            focused = self._canvases.currentWidget() is self.window().focusWidget()
            self._canvases.setCurrentWidget(self.canvas)
            if focused:
                self.canvas.setFocus()
            self.bar.refresh()
