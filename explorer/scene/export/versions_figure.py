"""The history as a figure of bounded size: cards, the list, or the Overview."""

import math
from copy import copy
from dataclasses import replace

import numpy as np

from explorer.core.interface import ledger
from explorer.scene.export import slide_page
from explorer.scene.export.figure import (
    MARGIN,
    Figure,
    Look,
    as_slide,
    header,
    header_width,
    translated,
)
from explorer.scene.primitives import TYPE, Mark, Network, Text, mono_width, safe_width
from explorer.scene.versions.cards import HIGHEST, LINK_KEY, NARROWEST, WIDEST, Cards
from explorer.scene.versions.drawing import draw_versions
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.overview import Dots, dot_view
from explorer.scene.versions.placement import SMALL, Placement, Viewport
from explorer.scene.versions.routes import link_marks
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.scene.words import count, title

MOST_LINES = 60
_TOP = 40
_OVERVIEW = 900, 1100
_SLIDE_TOP, _SLIDE_NOTE = slide_page.TITLE_ROW + 3, 18
_SLIDE_LEVEL = 58  # the least height of a card with the gap below it
_SLIDE_LIST = 0.88  # the scale at which the list's titles have the least type


def versions_figure(outline: Outline, display: HistoryDisplay, look: Look) -> Figure:
    """Cards for a small history, else the list. The size and scale of `display` are ignored."""
    if outline.rows > SMALL:
        return list_figure(outline, display, look)
    tree = Placement(outline, upright=True)
    if look.slide and not _cards_on_slide(tree):
        return list_figure(outline, display, look)
    return _tree_figure(tree, display, look)


def overview_figure(outline: Outline, display: HistoryDisplay, look: Look) -> Figure:
    """The whole tree: cards if they are few, else dots with the labels that fit."""
    return _tree_figure(Placement(outline), display, look)


def _tree_figure(tree: Placement, display: HistoryDisplay, look: Look) -> Figure:
    outline, small, palette = tree.outline, tree.centred, look.palette
    display = replace(display, scale=1.0, lit=None)
    (columns, rows), heading = tree.cells, _heading(outline, display)
    linked = bool(ledger(outline.history).links)
    least = header_width(heading, [])
    if linked:
        least = max(least, safe_width(LINK_KEY, 12) + 3 * MARGIN + 20)
    drawn: list[Mark]
    width: float
    if look.slide:
        width, height = slide_page.WIDTH, _slide_height(linked)
        cards = _cards_on_slide(tree)
    elif small:
        width, height = max(least, columns * WIDEST + 2 * MARGIN), rows * HIGHEST
        cards = Viewport(width, height, WIDEST, HIGHEST, (width - columns * WIDEST) / 2)
    else:
        width, height = max(least, _OVERVIEW[0]), min(_OVERVIEW[1], 18 * rows + 24)
        cards = None
    if cards:
        drawn = Cards(tree, cards, display).marks(palette, look.numbering, _measure)
    else:
        dots = Dots(tree, dot_view(tree, width, height, 1.0), display)
        drawn = dots.ground(palette) + dots.marks(palette, look.numbering, _measure)
    top = _SLIDE_TOP if look.slide else _TOP
    marks = slide_page.title_marks(heading, palette) if look.slide else header(heading, [], palette)
    marks += translated(drawn, 0, top)
    height += top + 8
    if linked:
        marks += link_marks([(MARGIN, height), (MARGIN + 26, height)], False, palette, 5)
        marks.append(Text(MARGIN + 34, height, LINK_KEY, palette.muted, 12, 0))
        height += 20
    listed = _folded_to_fit(outline, display, unfolded=outline.rows <= SMALL)
    network = _network(listed, _lines(listed), display, look)
    remarks = [f"A dashed arrow reads: {LINK_KEY}."] if linked else []
    figure = Figure(math.ceil(width), math.ceil(height), marks, palette, heading, remarks, network)
    return as_slide(figure) if look.slide else figure


def _slide_height(noted: bool) -> float:
    return slide_page.HEIGHT - _SLIDE_TOP - (_SLIDE_NOTE if noted else 4)


def _cards_on_slide(tree: Placement) -> Viewport | None:
    """None unless every card fits."""
    (columns, rows), height = tree.cells, _slide_height(bool(ledger(tree.outline.history).links))
    wide, tall = min(WIDEST, slide_page.INSIDE / columns), min(HIGHEST, height / rows)
    if not tree.centred or wide < NARROWEST or tall < _SLIDE_LEVEL:
        return None
    corner = (slide_page.WIDTH - columns * wide) / 2, (height - rows * tall) / 2
    return Viewport(slide_page.WIDTH, height, wide, tall, *corner)


def _list_slide(outline: Outline, display: HistoryDisplay, look: Look) -> Figure:
    credited, heading = bool(ledger(outline.history).credit), _heading(outline, display)
    display = replace(display, width=slide_page.WIDTH, top=0, lit=None, two_lines=credited)
    display = replace(display, scale=1.0 if credited else _SLIDE_LIST)
    outline = _folded_to_fit(outline, display, most=int(_slide_height(True) / display.row_height))
    lines, palette = _lines(outline), look.palette
    graph = draw_versions(outline, replace(display, lines=len(lines)), palette, look.numbering)
    marks = slide_page.title_marks(heading, palette)
    marks += translated(slide_page.within_room(graph), 0, _SLIDE_TOP)
    if note := _left_out(lines):
        y = slide_page.HEIGHT - _SLIDE_NOTE / 2 - 2
        marks.append(Text(slide_page.EDGE, y, note, palette.muted, TYPE, 0))
    network, size = _network(outline, lines, display, look), (slide_page.WIDTH, slide_page.HEIGHT)
    return as_slide(Figure(*size, marks, palette, heading, [note] if note else [], network))


def _left_out(lines: list[range]) -> str:
    hidden = sum(len(rows) for rows in lines if len(rows) > 1)
    return f"{hidden:,} of them are left out, in the rows marked ⋯." if hidden else ""


def list_figure(outline: Outline, display: HistoryDisplay, look: Look) -> Figure:
    if look.slide:
        return _list_slide(outline, display, look)
    outline = _folded_to_fit(outline, display)
    lines = _lines(outline)
    heading, note = _heading(outline, display), _left_out(lines)
    # Drawn once with room to spare, to learn how much the labels take.
    display = replace(display, width=100_000, top=0, lines=len(lines), scale=1.0, lit=None)
    display = replace(display, two_lines=bool(ledger(outline.history).credit))
    texts = [
        mark
        for mark in draw_versions(outline, display, look.palette, look.numbering)
        if isinstance(mark, Text)
    ]
    labels = max(t.x + _measure(t.text, t.size, t.bold) for t in texts if not t.anchor)
    values = max((safe_width(t.text, t.size) + 12 for t in texts if t.anchor), default=0)
    least = max(header_width(heading, []), safe_width(note, 12) + 2 * MARGIN)
    width = math.ceil(max(labels + values + MARGIN, least))
    graph = draw_versions(outline, replace(display, width=width), look.palette, look.numbering)
    marks = [*header(heading, [], look.palette), *translated(graph, 0, _TOP)]
    height = _TOP + len(lines) * display.row_height + 10
    if note:
        marks.append(Text(MARGIN, height + 6, note, look.palette.muted, 12, 0))
        height += 28
    network = _network(outline, lines, display, look)
    remarks = [note] if note else []
    return Figure(width, math.ceil(height), marks, look.palette, heading, remarks, network)


def _measure(text: str, size: float, bold: bool, mono: bool = False) -> float:
    if mono:
        return mono_width(text, size)
    return safe_width(text, size) * (1.15 if bold else 1)


def _heading(outline: Outline, display: HistoryDisplay) -> str:
    colouring = f" · coloured by {display.colouring.title}" if display.colouring else ""
    return count(outline.rows, "version") + colouring


def _lines(outline: Outline) -> list[range]:
    return [outline.folds.rows_of(line) for line in range(outline.folds.lines(outline.rows))]


def _folded_to_fit(
    outline: Outline, display: HistoryDisplay, unfolded: bool = False, most: int = MOST_LINES
) -> Outline:
    """A copy of at most `most` lines.

    If the present folds leave more, it keeps the forks above the selection and the rows near it.
    """
    outline = copy(outline)
    outline.folds = folds = copy(outline.folds)
    if unfolded:
        folds.clear()
    chosen = [outline.row[v] for v in (display.selected, display.compared) if v is not None]
    for row in chosen:
        folds.unfold(row, row + 1)
    if folds.lines(outline.rows) <= most:
        return outline
    path = outline.path(display.selected)
    turns = np.flatnonzero(np.diff(np.array(outline.lane)[path]))[::-1][: min(10, (most - 7) // 4)]
    forks = [outline.row[v] for v in (*path[turns], *path[turns + 1])]
    kept = np.zeros(outline.rows, np.bool_)
    kept[[0, *chosen, *forks]] = True
    folds.keep_only(kept)
    for distance in range(1, most):
        for row in (chosen[0] - distance, chosen[0] + distance):
            if 0 <= row < outline.rows and folds.lines(outline.rows) <= most - 2:
                folds.unfold(row, row + 1)
    return outline


def _network(outline: Outline, lines: list[range], display: HistoryDisplay, look: Look) -> Network:
    """A folded row is one vertex, below the parent of its first version."""
    network, columns = Network(), ledger(outline.history)

    def line_of(version: int) -> int:
        return outline.folds.line_of(outline.row[version])

    for line, rows in enumerate(lines):
        number = outline.order[rows[0]]
        if len(rows) > 1:
            network.vertices.append((f"⋯ {count(len(rows), 'version')}", "version", "ghost"))
        else:
            words = title(outline.history.versions[number], look.numbering)
            star = "★ " if number in columns.bookmarks else ""
            network.vertices.append((f"v{number}  {star}{words}", "version", "shared"))
            links = filter(outline.shows, columns.links.get(number, ())[:4])
            network.arcs += ((line_of(other), line, 0, True) for other in links)
        if number:
            network.arcs.append((line_of(outline.parent[number]), line, 0, False))
    network.lit.add(line_of(display.selected))
    return network
