"""The version graph as a figure of bounded height."""

import math
from copy import copy
from dataclasses import replace

import numpy as np

from explorer.core.interface import ledger
from explorer.scene.export.figure import MARGIN, Figure, Look, head, head_width, placed
from explorer.scene.primitives import Network, Text, breadth
from explorer.scene.versions.drawing import Sheet, draw_versions
from explorer.scene.versions.outline import Outline
from explorer.scene.words import count, title

MOST_LINES = 60
_TOP = 40


def whole(outline: Outline) -> Outline:
    """A new outline starts with its long runs folded, which a small history can do without."""
    if len(outline) <= MOST_LINES:
        outline.folds.clear()
    return outline


def versions_figure(outline: Outline, sheet: Sheet, look: Look, colouring: str = "") -> Figure:
    """Of `sheet`, only what is picked out counts: its size is set here."""
    outline = _bounded(outline, sheet)
    lines = [outline.folds.rows_of(line) for line in range(outline.folds.lines(len(outline)))]
    hidden = sum(len(rows) for rows in lines if len(rows) > 1)
    heading = " · ".join(filter(None, [count(len(outline), "version"), colouring]))
    note = f"{hidden:,} of them are left out, in the rows marked ⋯." if hidden else ""
    # Drawn once with room to spare, to learn how much the labels take.
    sheet = replace(sheet, width=100_000, top=0, lines=len(lines), scale=1.0)
    texts = [
        mark
        for mark in draw_versions(outline, sheet, look.palette, look.numbering)
        if isinstance(mark, Text)
    ]
    labels = max(t.x + breadth(t.text, t.size) * (1 + 0.15 * t.bold) for t in texts if not t.anchor)
    values = max((breadth(t.text, t.size) + 12 for t in texts if t.anchor), default=0)
    least = max(head_width(heading, []), breadth(note, 12) + 2 * MARGIN)
    width = math.ceil(max(labels + values + MARGIN, least))
    graph = draw_versions(outline, replace(sheet, width=width), look.palette, look.numbering)
    marks = [*head(heading, [], look.palette), *placed(graph, 0, _TOP)]
    height = _TOP + len(lines) * sheet.row_height + 10
    if note:
        marks.append(Text(MARGIN, height + 6, note, look.palette.muted, 12, 0))
        height += 28
    network = _network(outline, lines, sheet, look)
    remarks = [note] if note else []
    return Figure(width, math.ceil(height), marks, look.palette, heading, remarks, network)


def _bounded(outline: Outline, sheet: Sheet) -> Outline:
    """As it is folded, if that fits; else the forks on the way to the selection, and its area."""
    outline = copy(outline)
    outline.folds = folds = copy(outline.folds)
    chosen = [outline.row[v] for v in (sheet.selected, sheet.compared) if v is not None]
    for row in chosen:
        folds.unfold(row, row + 1)
    if folds.lines(len(outline)) <= MOST_LINES:
        return outline
    forks = [outline.row[v] for leg in outline.path(sheet.selected)[-10:] for v in leg[:2]]
    kept = np.zeros(len(outline), np.bool_)
    kept[[0, *chosen, *forks]] = True
    folds.keep_only(kept)
    for distance in range(1, MOST_LINES):
        for row in (chosen[0] - distance, chosen[0] + distance):
            if 0 <= row < len(outline) and folds.lines(len(outline)) <= MOST_LINES - 2:
                folds.unfold(row, row + 1)
    return outline


def _network(outline: Outline, lines: list[range], sheet: Sheet, look: Look) -> Network:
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
            star = "★ " * (number in columns.bookmarks)
            network.vertices.append((f"v{number}  {star}{words}", "version", "shared"))
            links = columns.links.get(number, ())[:4]
            network.arcs += ((line_of(other), line, 0, True) for other in links)
        if number:
            network.arcs.append((line_of(outline.parent[number]), line, 0, False))
    network.lit.add(line_of(sheet.selected))
    return network
