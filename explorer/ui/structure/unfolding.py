"""Which parts of the structure's picture the user has opened, and the ways to open more."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer

from explorer.core import NodeView
from explorer.core.interface import left_size, next_new_node
from explorer.scene.structure.dag_choice import Neighbourhood
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.tree.glyphs import Glyph, Half
from explorer.scene.tree.nodes import Place
from explorer.ui.state.stepper import Stepper
from explorer.ui.structure.edit_canvas import EditCanvas

_MOST_LEVELS = 60  # that one double-click unfolds


class Unfolding(QObject):
    """`redraw` draws the picture with the new folds, and keeps a glyph in place if given one."""

    def __init__(self, stepper: Stepper, view: EditCanvas, redraw: Callable[..., None]) -> None:
        super().__init__(view)
        self._stepper, self.session, self.view, self._redraw = (
            stepper,
            stepper.session,
            view,
            redraw,
        )
        self.folds = ManualFolds()
        view.toggled.connect(self._toggle)
        view.half_opened.connect(self._open_half)
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._pause.timeout.connect(self._open_selection)
        self.session.selected.connect(self._pause.start)
        self.session.revealed.connect(self._reveal)

    def open_next_new(self) -> None:
        session, glyph = self.session, self.view.current
        version = session.version
        following = partial(next_new_node, version, version.strings[session.name or ""])
        here = (glyph.position, glyph.node.size) if glyph else (-1, 0)
        if found := following(here) or following((-1, 0)):
            node, start = found
            self._stepper.rest()
            if self.view.scene.is_dag:
                self.folds = ManualFolds(((node, -1),), reveal=(start, start + node.size - 1))
                self.view.reset_zoom()
                self._redraw()
            elif self.view.scene.graph:
                self._reveal(start + left_size(node))
            else:
                self._open_at(node, start)
            ours = (g for g in self.view.scene.glyphs if g.string == session.name)
            same = (g for g in ours if g.node == node and (g.start == start or not g.placed))
            glyph = next(same, None)
            if glyph or self.view.scene.is_dag:  # where a short symbol may have no box
                stand_in = glyph or self.view.scene.glyphs[0]
                self.view.current = replace(stand_in, place=Place(0, node, start))
                session.select(start + node.size, start, node)
            if glyph:
                self.view.bring_into_view(glyph)

    def show_symbol(self, around: Neighbourhood) -> None:
        """Bring a symbol into the picture. The DAG must also show all the rules that use it."""
        (node, start), glyphs = around.symbols[0], self.view.scene.glyphs
        drawn = [glyph for glyph in glyphs if glyph.node == node and not glyph.skipped]
        if self.view.scene.is_dag:
            users = {g.node for g in glyphs if any(h.place.node == node for h in g.halves)}
            folded = any(half.folded for glyph in drawn for half in glyph.halves)
            if self.view.around or folded or not drawn or len(users) < around.users:
                self.folds, self.view.around = ManualFolds(), around
                self._redraw()
        elif all(glyph.folded for glyph in drawn):
            self._open_at(node, start)
        if glyph := next((glyph for glyph in self.view.scene.glyphs if glyph.node == node), None):
            self.view.current = glyph
            self.view.bring_into_view(glyph)

    def _open_half(self, glyph: Glyph[NodeView], half: Half[NodeView]) -> None:
        self.folds = self.folds.open([(half.place.node, -1), glyph.key])
        self._redraw(glyph)

    def _open_at(self, node: NodeView, start: int) -> None:
        """Make one occurrence of a node what the picture is folded around."""
        if not self.view.scene.graph:
            self.folds = ManualFolds(((node, start),))
        self.view.reset_zoom()
        self._redraw()

    def _open_selection(self) -> None:
        """A folded DAG has no triangle to light for a range, so it opens around the range.

        So does a folded cell that the arrow keys have moved the caret into.
        """
        session, scene, (start, stop) = self.session, self.view.scene, self.session.span
        ours = (cell.cell for cell in scene.cells if self.view.is_selected_string(cell))
        if self.view.hasFocus() and any(low < session.caret < high for low, high in ours):
            self.folds = replace(self.folds, reveal=(session.caret,))
            self._redraw()
        ends, folded = (start, stop - 1), any(g.folded and not g.placed for g in scene.glyphs)
        folded = folded and not self.view.around
        if folded and start < stop and session.node is None and self.folds.reveal != ends:
            self.folds = replace(self.folds, reveal=ends)
            self._redraw()

    def _reveal(self, position: int) -> None:
        self.view.reset_zoom()
        self.folds = replace(self.folds, reveal=(position,), closed=frozenset())
        self._redraw()
        ours = (g for g in self.view.scene.glyphs if self.view.is_selected_string(g))
        if glyph := next(
            (g for g in ours if g.cell == (position, position + 1) and g.node.char), None
        ):
            self.view.bring_into_view(glyph)

    def _toggle(self, glyph: Glyph[NodeView]) -> None:
        if glyph.node.size > 1:
            folds = self.folds
            if glyph.skipped:
                self.folds = folds.open(glyph.skipped[-_MOST_LEVELS:])
            else:
                self.folds = (folds.unfold if glyph.folded else folds.fold)(glyph.key)
            self._redraw(glyph)
            self.view.current = self.view.twin_of(glyph)
