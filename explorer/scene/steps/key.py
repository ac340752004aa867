"""The legend of a step and the notes beside it. Each explains only signs that the picture has."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from explorer.core import NodeView
from explorer.core.interface import Subtree
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Mark, Shape, Text
from explorer.scene.steps.content import StepContent
from explorer.scene.steps.cut_lines import cut_line
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.nodes import Place
from explorer.scene.tree.signs import LegendEntry

_LINE = 15
_SHORT_TEXT = 64  # no longer text is built node by node


class Note(NamedTuple):
    """A few short lines, beside a sign unless `sign` is empty."""

    sign: str
    lines: tuple[str, ...]


def legend_of(
    content: StepContent, is_rebuilt: Callable[[NodeView], bool], fresh: int
) -> list[LegendEntry]:
    """The signs that the pieces have, folded away or not. `fresh` counts the nodes of new text."""
    rebuilt: set[NodeView] = set()
    signs: set[str] = set()
    pending = [Place(k, piece.tree) for k, piece in enumerate(content.pieces) if piece.tree]
    while pending:
        place = pending.pop()
        node, state = place.node.node, place.node.state
        signs |= _signs(content.look(place.node), node is not None and state == "waiting")
        if state == "leaving" or content.is_taken(place):
            continue
        if state == "taken":  # it looks shared when folded
            signs.add("shared")
        is_new = node is not None and is_rebuilt(node)
        if state != "stored" or place.node.focus or (is_new and node not in rebuilt):
            pending += place.children()
        elif node and content.role(node) != "shared":  # new text, which may reuse old rules
            if node.size <= _SHORT_TEXT:
                pending += place.children() if node not in rebuilt else ()
            elif content.name_length:
                signs.add("shared")
        if node and is_new:
            rebuilt.add(node)
    counts = Counter(map(content.role, rebuilt))
    counts["fresh"] = fresh
    ghosts = "left out"
    if any(piece.taken for piece in content.pieces):
        ghosts = "cut out already"
    elif not any(path[-1].node.state == "leaving" for path in _paths(content)):
        ghosts = "not made yet"
    roles = [role for role in ("fresh", "copied", "rotated") if counts[role]]
    others = {"shared": "shared", "waiting": "waits to be copied", "ghost": ghosts}
    others["join"] = "to be joined"
    return [
        *(LegendEntry(role, counts[role], role) for role in roles),
        *_lettered(content),
        *(LegendEntry(sign, None, words) for sign, words in others.items() if sign in signs),
    ]


def _lettered(content: StepContent) -> list[LegendEntry]:
    """The subtrees that a rotation leaves as they are."""
    letters = [band.text for band in content.bands if band.tint is not None]
    words = f"{', '.join(letters)}: {'subtree' if len(letters) == 1 else 'subtrees'}, not rotated"
    return [LegendEntry(f"subtree {letters[0]}", None, words)] if letters else []


def _paths(content: StepContent) -> list[list[Place[Subtree]]]:
    return [content.path(k) for k, piece in enumerate(content.pieces) if piece.tree]


def _signs(role: str, waiting: bool) -> set[str]:
    return {"waiting", role} - {"shared"} if waiting else {role}


def signs_drawn(content: StepContent, drawings: Sequence[Drawing[Subtree]]) -> set[str]:
    """By their names in a legend."""
    signs = {f"subtree {band.text}" for band in content.bands}
    for glyph in (glyph for drawing in drawings for glyph in drawing.scene.glyphs):
        if not (glyph.on_strip and glyph.role == "shared"):  # which is a plain cell
            signs |= _signs(glyph.role, glyph.waiting)
        if glyph.folded and glyph.place.key in content.wanted:
            signs.add("holding")
        elif glyph.place.key in content.lit:
            signs.add("covering")
    return signs


def notes_on_old(marks: Sequence[Mark]) -> list[Note]:
    """For the marks of the small old version."""
    classes = {name for mark in marks for name in mark.classes.split()}
    words = {"kept": "still shared", "replaced": "no longer used", "waiting": "to be copied"}
    return [Note(sign, (text,)) for sign, text in words.items() if sign in classes]


def notes_for(content: StepContent, marks: Sequence[Mark]) -> list[Note]:
    """For the marks of the pieces: the signs that the legend has no room for."""
    classes = {mark.classes for mark in marks}
    texts = [mark for mark in marks if isinstance(mark, Text)]
    notes = []
    if "cut" in classes:
        notes.append(Note("cut", ("path to a cut",)))
    if "cut walked" in classes:
        notes.append(Note("cut walked", ("path walked so far",)))
    if length := next((text.text for text in texts if text.classes == "length"), ""):
        what = "rule" if content.name_length else "subtree"
        notes.append(Note("folded", (f"a folded {what},", f"here of length {length}")))
    if any(re.fullmatch(r"h ?[0-9]+", text.text) and not text.mono for text in texts):
        notes.append(Note("", ("h is short for height.",)))
    names = [text.text for text in texts if text.classes == "label" and len(text.text) > 1]
    for letter, words in (("X", "a rule"), ("T", "a temporary rule")):
        if content.name_length and (name := next((n for n in names if n[0] == letter), "")):
            notes.append(Note("", (f"{name}: {words}",)))
    numbers = [first for piece in content.pieces if len(piece.runs) > 1 for _, first in piece.runs]
    if any(a > b for a, b in pairwise(numbers)):
        notes.append(Note("", ("The characters keep", "their old positions.")))
    return notes


def paint_notes(
    groups: Sequence[Sequence[Note]],
    box: tuple[float, float, float, float],
    scale: float,
    palette: Palette,
) -> list[Mark]:
    """In a column, with a gap between the groups. A note that has no room is left out."""
    (left, top, width, height), size = box, TYPE * scale
    marks: list[Mark] = []
    y = top + 8 * scale
    for group in filter(None, groups):
        for sign, lines in group:
            if y + (_LINE * (len(lines) - 1) + 6) * scale > top + height:
                continue
            x = left + 15 * scale if sign else left
            marks += _note_sign(sign, left + 5 * scale, y, scale, palette)
            for line in lines:
                room = left + width + 6 * scale - x
                marks.append(Text(x, y, line, palette.muted, size, 0, room=room, classes="note"))
                y += _LINE * scale
        y += 10 * scale
    return marks


def _note_sign(sign: str, x: float, y: float, scale: float, palette: Palette) -> list[Mark]:
    box = Shape("box", x, y, 5 * scale, 4 * scale, palette.selection_wash)
    if sign.startswith("cut"):
        ends = (x, y - 6 * scale), (x, y + 6 * scale)
        return [cut_line(ends, sign == "cut walked", palette)._replace(classes="")]
    shapes = {
        "kept": box,
        "replaced": box._replace(fill=None, outline=palette.muted, dashed=True),
        "waiting": Shape("circle", x, y, box.ry, box.ry, None, palette.accent, 1.5),
        "folded": box._replace(kind="triangle", ry=box.rx, fill=palette.border),
    }
    return [shapes[sign]] if sign else []
