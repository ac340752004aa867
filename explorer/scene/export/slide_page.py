"""A 16:9 page whose type can be read from the back of a room.

It is laid out as a small canvas, on which every picture folds as it does in a small window, and
then enlarged. The canvas is under 56 times as wide as the least type.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Line, Mark, Shape, Text, mono_width, safe_width
from explorer.scene.symbols import cut
from explorer.scene.tree.signs import LegendEntry, draw_legend
from explorer.scene.words import visible

SLIDE = 1280, 720
WIDTH, HEIGHT = 608, 342  # of the canvas
EDGE = 8
INSIDE = WIDTH - 2 * EDGE
TITLE_ROW, LEGEND_ROW = 21, 15
_ZOOM = SLIDE[0] / WIDTH
_TITLE_SIZE, _BOLD = 12, 1.15
_SIGN, _BETWEEN = 16, 9  # before the words of a legend's entry, and after them


def fitted(text: str, size: float, room: float, mono: bool = False) -> str:
    return cut(visible(text), room, partial(mono_width if mono else safe_width, size=size))


def title_marks(heading: str, palette: Palette, corner: str = "") -> list[Mark]:
    """`corner` stands at the right, and the heading gives way to it."""
    room = INSIDE / _BOLD - safe_width(corner and f"{corner}  ", _TITLE_SIZE)
    text = fitted(heading, _TITLE_SIZE, room)
    title = Text(EDGE, 12, text, palette.text, _TITLE_SIZE, 0, bold=True)
    right = title._replace(x=WIDTH - EDGE, text=corner, colour=palette.accent, anchor=1)
    return [title, right] if corner else [title]


def legend_rows(legend: Iterable[LegendEntry]) -> list[list[LegendEntry]]:
    rows: list[list[LegendEntry]] = []
    for entry in (entry for entry in legend if entry.count != 0):
        if not rows or sum(map(_entry_width, [*rows[-1], entry])) > INSIDE + _BETWEEN:
            rows.append([])
        rows[-1].append(entry)
    return rows


def _entry_width(entry: LegendEntry) -> float:
    return _SIGN + safe_width(str(entry), TYPE) + _BETWEEN


def legend_marks(rows: Sequence[Sequence[LegendEntry]], palette: Palette) -> list[Mark]:
    marks: list[Mark] = []
    for number, row in enumerate(rows):
        x, y = float(EDGE), TITLE_ROW + (number + 0.5) * LEGEND_ROW
        for entry in row:
            *sign, _ = draw_legend([entry], 1e9, y, 0.75, palette)
            marks += (_mapped(mark, 1, x - 1.5) for mark in sign)
            marks.append(Text(x + _SIGN, y, visible(str(entry)), palette.text, TYPE, 0))
            x += _entry_width(entry)
    return marks


def enlarged(marks: Iterable[Mark]) -> list[Mark]:
    """From the canvas to the slide."""
    return [_mapped(_legible(m) if isinstance(m, Text) else m, _ZOOM) for m in marks]


def is_legible(text: Text) -> bool:
    return text.size >= TYPE - 0.01


def within_room(marks: Iterable[Mark]) -> list[Mark]:
    """Labels are cut, since a slide cannot grow for them as other figures do."""
    return [
        m._replace(text=fitted(m.text, m.size, m.room / (_BOLD if m.bold else 1)))
        if isinstance(m, Text) and m.room and not m.mono
        else m
        for m in marks
    ]


def _legible(text: Text) -> Text:
    """A cell whose sign is too wide for it in the least type reads "…", like a fold."""
    crowded = text.classes.startswith("text") and text.size < 0.9 * TYPE
    return text._replace(size=max(TYPE, text.size), text="…" if crowded else text.text)


def _mapped(mark: Mark, zoom: float, dx: float = 0) -> Mark:
    if isinstance(mark, Line):
        points = tuple((x * zoom + dx, y * zoom) for x, y in mark.points)
        return mark._replace(points=points, width=mark.width * zoom)
    x, y = mark.x * zoom + dx, mark.y * zoom
    if isinstance(mark, Shape):
        return mark._replace(
            x=x, y=y, rx=mark.rx * zoom, ry=mark.ry * zoom, width=mark.width * zoom
        )
    return mark._replace(x=x, y=y, size=mark.size * zoom, room=mark.room * zoom)
