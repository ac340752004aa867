"""A line of words under a figure."""

from dataclasses import replace

from explorer.scene.export.figure import MARGIN, Figure, wrapped
from explorer.scene.primitives import Text

_SIZE, _LINE_HEIGHT = 12, 18


def with_note(figure: Figure, note: str) -> Figure:
    if not note:
        return figure
    lines = [
        Text(MARGIN, figure.height + 6 + row * _LINE_HEIGHT, line, figure.palette.muted, _SIZE, 0)
        for row, line in enumerate(wrapped(note, _SIZE, figure.width - 2 * MARGIN))
    ]
    return replace(
        figure,
        height=figure.height + len(lines) * _LINE_HEIGHT + 6,
        marks=[*figure.marks, *lines],
        remarks=[*figure.remarks, note],
    )
