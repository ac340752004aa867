"""The steps of a film as figures of one size, so that unchanged parts stay in place."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from explorer.core.support.progress import report
from explorer.scene.export.figure import (
    HEADER_HEIGHT,
    MARGIN,
    Figure,
    Look,
    header,
    header_width,
    translated,
    wrapped,
)
from explorer.scene.export.slide_page import SLIDE
from explorer.scene.export.step_slide import StepSlide
from explorer.scene.primitives import Line, Mark, Room, Text, safe_width, text_width
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.steps.film import Film, Frame, Picture
from explorer.scene.steps.pseudocode import draw_code
from explorer.scene.steps.step_picture import StepFrame
from explorer.scene.words import title

MOST_STEPS = 300
_LARGEST = Room(1060, 520)
_COLUMN_WIDTH, _LINE_HEIGHT = 300, 19


def step_range(text: str) -> range | None:
    """`7` or `3-9`, counted from 1 as the window does; None for `all`."""
    if text.strip() == "all":
        return None
    found = re.fullmatch(r" *([0-9]{1,9}) *(?:- *([0-9]{1,9}) *)?", text)
    if not found:
        raise ValueError(f"steps are written as 7, 3-9 or all, not {text[:30]!r}")
    return range(int(found[1]) - 1, int(found[2] or found[1]))


FilmStep = tuple[Film, int]
"""A film, and the index of one of its steps."""


def chosen_steps(film: Film, steps: range | None) -> list[FilmStep]:
    """Those steps of a film. A group's edits are traced in turn and numbered as one run."""
    if not film:
        raise ValueError("this version has no edit to step through; choose another version")
    if steps is not None and len(steps) > MOST_STEPS:
        raise _too_many(f"{len(steps):,} steps")
    grouped = isinstance(film, EditFilm) and len(film.series) > 1
    found: list[FilmStep] = []
    first = 0
    for each in _edits(film) if isinstance(film, EditFilm) and grouped else [film]:
        wanted = range(first, first + len(each))
        found += ((each, k - first) for k in wanted if steps is None or k in steps)
        first += len(each)
        if len(found) > MOST_STEPS:
            raise _too_many("the steps of this group" if grouped else f"{len(film):,} steps")
        if steps and steps.start >= 0 and first >= steps.stop:
            return found
    if steps is not None:
        whose = f"v{film.version.id}" if isinstance(film, EditFilm) else film.title
        raise ValueError(f"the steps of {whose} run from 1 to {first:,}")
    return found


def _edits(film: EditFilm) -> Iterator[EditFilm]:
    for number in range(len(film.series)):
        report("Tracing the edits", number, len(film.series))
        yield film if number == film.number else film.another(number)


def _too_many(what: str) -> ValueError:
    return ValueError(
        f"{what} are too many for one file; "
        f"choose at most {MOST_STEPS} of them, such as 1-{MOST_STEPS}"
    )


class Slides:
    """Steps laid out together, so that they share one size."""

    def __init__(self, chosen: Sequence[FilmStep], look: Look) -> None:
        self.look, self.steps = look, chosen
        film = chosen[0][0]
        self.title = film.title
        if isinstance(film, EditFilm):
            self.title = f"v{film.version.id} · {title(film.version, look.numbering)}"
        self._frames: list[Frame] = []
        self._scripts = [film.script(index) for film, index in chosen]
        self._slides: list[StepSlide] = []
        for done, (film, index) in enumerate(chosen):
            report("Laying out the steps", done, len(chosen))
            frame = film.frame(index)
            if look.tree_only and isinstance(frame, StepFrame):
                frame = replace(frame, old=None)
            self._frames.append(frame)
            if look.slide:
                self._slides.append(StepSlide(frame, self._scripts[done], look))
        self.width, self.height = SLIDE if look.slide else self._measure()

    def _measure(self) -> tuple[int, int]:
        """Give the picture and the column the room of their largest step. Returns the page's."""
        width = height = 0.0
        for done, frame in enumerate(self._frames):
            report("Measuring the steps", done, len(self))
            needed = frame.picture(_LARGEST).needed()
            width = max(width, needed.width, header_width(self.title, frame.legend) - 2 * MARGIN)
            height = max(height, needed.height)
        self._canvas = Room(width, height)
        self._column_left = width + 2 * MARGIN
        if self.look.tree_only:
            return math.ceil(self._column_left), math.ceil(HEADER_HEIGHT + height + 14)
        code = [line for script in self._scripts for line in script.code]
        self._column_width = max([_COLUMN_WIDTH, *(text_width(line, 12) + 12 for line in code)])
        self._sentence_lines = max(
            len(wrapped(s.sentence, 13, self._column_width)) for s in self._scripts
        )
        width = self._column_left + self._column_width + 2 * MARGIN
        column_height = max(self._column(k)[1] for k in range(len(self)))
        return math.ceil(width), math.ceil(max(HEADER_HEIGHT + height + 14, column_height))

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Figure]:
        for k in range(len(self)):
            report("Drawing the steps", k, len(self))
            yield self.figure(k)

    def sentence(self, k: int) -> str:
        return self._scripts[k].sentence

    def figure(self, k: int, earlier: Picture | None = None, share: float = 1.0) -> Figure:
        frame, palette, picture = self._frames[k], self.look.palette, self._picture(k)
        drawn = picture.marks(palette, None, earlier, share)
        if self.look.slide:
            marks = self._slides[k].marks(self.title, self._step_label(k), picture, drawn)
        else:
            marks = header(self.title, picture.legend, palette)
            marks += translated(drawn, MARGIN, HEADER_HEIGHT + 4)
            if not self.look.tree_only:
                left = self._column_left
                marks.append(Line(((left, 12), (left, self.height - 12)), palette.border))
                marks += translated(self._column(k)[0], left + MARGIN)
        counts = (str(entry) for entry in picture.legend if entry.count is not None)
        return Figure(
            self.width,
            self.height,
            marks,
            palette,
            f"{self.title} · {self._step_label(k).lower()}",
            list(filter(None, [", ".join(counts), self.sentence(k), frame.verdict])),
            picture.network(),
        )

    def transition(self, k: int, shares: tuple[float, ...]) -> list[Figure]:
        """Step `k` with its nodes part of the way from the step before; nothing if none moves."""
        if not k or not shares:
            return []
        earlier = self._picture(k - 1)
        moves = self._picture(k).moves_from(earlier)
        return [self.figure(k, earlier, share) for share in shares if moves]

    def _picture(self, k: int) -> Picture:
        if self.look.slide:
            return self._slides[k].picture()
        return self._frames[k].picture(self._canvas)

    def _step_label(self, k: int) -> str:
        film, index = self.steps[k]
        step = f"step {index + 1:,} of {len(film):,}"
        if isinstance(film, EditFilm) and len(film.series) > 1:
            return f"Edit {film.number + 1:,} of {len(film.series):,}, {step}"
        return step.capitalize()

    def _column(self, k: int) -> tuple[list[Mark], float]:
        """The column beside the picture, and its height."""
        script, frame, palette = self._scripts[k], self._frames[k], self.look.palette
        marks: list[Mark] = [Text(0, 22, self._step_label(k), palette.accent, 14, 0, bold=True)]
        for row, line in enumerate(wrapped(script.sentence, 13, self._column_width)):
            marks.append(Text(0, 48 + row * _LINE_HEIGHT, line, palette.text, 13, 0))
        y = 60.0 + self._sentence_lines * _LINE_HEIGHT
        marks += translated(
            draw_code(script, self._column_width + 8, _LINE_HEIGHT, 12, palette),
            -4,
            y - _LINE_HEIGHT / 2,
        )
        y += len(script.code) * _LINE_HEIGHT
        stack = " › ".join(script.stack)
        if len(script.stack) > 3 and safe_width(stack, 11) > 2 * self._column_width:
            stack = " › ".join([script.stack[0], "…", *script.stack[-2:]])
        for text, colour in (
            (frame.verdict, palette.error if frame.broken else palette.muted),
            (stack, palette.muted),
        ):
            y += 8
            for line in wrapped(text, 11, self._column_width):
                marks.append(Text(0, y, line, colour, 11, 0))
                y += 16
        return marks, y
