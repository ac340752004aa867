"""The steps of a film as figures of one size, in which what does not change does not move."""

import math
import re
from collections.abc import Iterator

from explorer.core.support.progress import report
from explorer.scene.export.figure import (
    HEAD,
    MARGIN,
    Figure,
    Look,
    breadth,
    camera_for,
    head,
    head_width,
    network_of,
    picture,
    placed,
    wrapped,
)
from explorer.scene.primitives import Line, Mark, Shape, Text, text_width
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame
from explorer.scene.words import title

MOST_STEPS = 300
_SIDE, _LINE = 300, 19


def step_range(text: str) -> range | None:
    """`7` or `3-9`, counted from 1 as the window does; None for `all`."""
    if text.strip() == "all":
        return None
    found = re.fullmatch(r" *([0-9]{1,9}) *(?:- *([0-9]{1,9}) *)?", text)
    if not found:
        raise ValueError(f"steps are written as 7, 3-9 or all, not {text[:30]!r}")
    return range(int(found[1]) - 1, int(found[2] or found[1]))


class Slides:
    """A range of steps, laid out together so that they share one size."""

    def __init__(self, film: Film, look: Look, steps: range | None = None) -> None:
        self.look, self.total = look, len(film)
        self.steps = range(len(film)) if steps is None else steps
        if not film:
            raise ValueError("version 0 has no edit to step through; choose another version")
        if not self.steps or self.steps.start < 0 or self.steps.stop > len(film):
            raise ValueError(f"the steps of {film.title} run from 1 to {len(film):,}")
        if len(self.steps) > MOST_STEPS:
            raise ValueError(
                f"{len(self.steps):,} steps are too many for one file; "
                f"choose at most {MOST_STEPS} of them, such as 1-{MOST_STEPS}"
            )
        self.title = film.title
        if isinstance(film, EditFilm) and not film.asked:
            self.title += f" · {title(film.version, look.numbering)}"
        self._frames: list[Frame] = []
        for done, index in enumerate(self.steps):
            report("Laying out the steps", done, len(self.steps))
            self._frames.append(film.frame(index))
        self._scripts = [film.script(index) for index in self.steps]
        room = max(head_width(self.title, frame.legend) for frame in self._frames)
        self._camera = camera_for([frame.scene for frame in self._frames], room)
        code = [line for script in self._scripts for line in script.code]
        self._room = max([_SIDE, *(text_width(line, 12) + 12 for line in code)])
        self._sentence_lines = max(len(wrapped(s.sentence, 13, self._room)) for s in self._scripts)
        self.width = math.ceil(self._camera.width + self._room + 2 * MARGIN)
        words = max(self._words(k)[1] for k in range(len(self)))
        self.height = math.ceil(max(HEAD + self._camera.height + 6, words))

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Figure]:
        for k in range(len(self)):
            report("Drawing the steps", k, len(self))
            yield self.figure(k)

    def sentence(self, k: int) -> str:
        return self._scripts[k].sentence

    def figure(self, k: int) -> Figure:
        frame, palette, left = self._frames[k], self.look.palette, self._camera.width
        marks = [
            *head(self.title, frame.legend, palette),
            *picture(frame.scene, self._camera, self.look, frame.lights),
            Line(((left, 12), (left, self.height - 12)), palette.border),
            *placed(self._words(k)[0], left + MARGIN),
        ]
        remarks = [", ".join(map(str, frame.legend)), self.sentence(k), frame.verdict]
        return Figure(
            self.width,
            self.height,
            marks,
            palette,
            f"{self.title} · {self._count(k).lower()}",
            list(filter(None, remarks)),
            network_of(frame.scene, frame.lights),
        )

    def approach(self, k: int, shares: tuple[float, ...]) -> list[Figure]:
        """Step `k` with its nodes part of the way from the step before; nothing if none moves."""
        if not k:
            return []
        frame, flights = self._frames[k], []
        was = {glyph.node: (glyph.x, glyph.y) for glyph in self._frames[k - 1].scene.glyphs}
        for glyph in frame.scene.glyphs:
            start = was.get(glyph.node) or was.get(frame.came_from.get(glyph.node, glyph.node))
            if start and not glyph.placed and start != (glyph.x, glyph.y):
                flights.append((glyph, start, (glyph.x, glyph.y)))
        figures = []
        for share in shares if flights else ():
            for glyph, (x0, y0), (x1, y1) in flights:
                glyph.x, glyph.y = x0 + (x1 - x0) * share, y0 + (y1 - y0) * share
            figures.append(self.figure(k))
        for glyph, _, end in flights:
            glyph.x, glyph.y = end
        return figures

    def _count(self, k: int) -> str:
        return f"Step {self.steps[k] + 1:,} of {self.total:,}"

    def _words(self, k: int) -> tuple[list[Mark], float]:
        """The column beside the picture, and its height."""
        script, frame, palette = self._scripts[k], self._frames[k], self.look.palette
        marks: list[Mark] = [Text(0, 22, self._count(k), palette.accent, 14, 0, bold=True)]
        for row, line in enumerate(wrapped(script.sentence, 13, self._room)):
            marks.append(Text(0, 48 + row * _LINE, line, palette.text, 13, 0))
        y, half = 60.0 + self._sentence_lines * _LINE, self._room / 2
        for row, line in enumerate(script.code):
            if row == script.lit:
                marks.append(Shape("box", half, y, half + 4, _LINE / 2, palette.warning_wash))
            marks.append(Text(0, y, line, palette.text, 12, 0, mono=True))
            y += _LINE
        stack = " › ".join(script.stack)
        if len(script.stack) > 2 and breadth(stack, 11) > 2 * self._room:
            stack = " › ".join(["…", *script.stack[-2:]])
        for text, colour in (
            (frame.verdict, palette.error if frame.broken else palette.muted),
            (stack, palette.muted),
        ):
            y += 8
            for line in wrapped(text, 11, self._room):
                marks.append(Text(0, y, line, colour, 11, 0))
                y += 16
        return marks, y
