"""What a notebook shows for steps: one as its frame, and a list of them as the player."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from explorer.core import Step
from explorer.core.interface import StepSource, engine_traits, series_of, source_of
from explorer.scene.export.figure import Figure, Look
from explorer.scene.export.footnote import with_note
from explorer.scene.export.inline_image import attribute, image_tag
from explorer.scene.export.slides import Slides
from explorer.scene.export.svg import svg
from explorer.scene.export.web_page import web_page
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.words import count

MOST_PLAYED = 50  # steps in one player
_MOST_CHARACTERS = 1_500_000  # of its pictures, which the notebook's file keeps
_CONTROLS_HEIGHT = 72  # pixels, for the two rows that they take in a narrow cell


class _Still(NamedTuple):
    """The frame that stands for a step."""

    film: EditFilm
    at: int
    note: str = ""  # where that frame is not the step's own


def step_figure(step: Step) -> Figure | None:
    return next(_figures([step])) if _can_draw([step]) else None


def poster_figure(steps: Sequence[Step]) -> Figure | None:
    """One picture for them all, where there can be no player."""
    if not _can_draw(steps[:MOST_PLAYED]):
        return None
    figure = next(_figures([steps[_most_telling(steps[:MOST_PLAYED])]]))
    return with_note(figure, f"One of {len(steps):,} steps." if len(steps) > 1 else "")


def player_html(steps: Sequence[Step]) -> str | None:
    """The exported page in a frame, which keeps its ids, styles and keys to itself.

    The frame lies over a picture, which gives it its size, and shows where frames are stripped.
    """
    if not _can_draw(steps[:MOST_PLAYED]):
        return None
    figures: list[Figure] = []
    size = 0
    for figure in _figures(steps[:MOST_PLAYED]):
        size += len(svg(figure))
        if figures and size > _MOST_CHARACTERS:
            break
        figures.append(figure)
    played = len(figures)
    poster = figures[_most_telling(steps[:played])]
    page = web_page(poster.title, figures, poster.palette)
    rest = (
        f"<p>This player has the first {played:,} of {len(steps):,} steps. "
        f"For more, add <code>[{played}:]</code> to what you displayed.</p>"
    )
    return (
        f'<div style="position:relative;max-width:{poster.width}px">'
        f"{image_tag(poster, 'display:block;width:100%;margin:0')}"
        f'<div style="min-height:{_CONTROLS_HEIGHT}px">One of {count(len(steps), "step")}. '
        "To play them, run this cell or trust the notebook.</div>"
        '<iframe title="The steps" sandbox="allow-scripts" allowfullscreen '
        f'srcdoc="{attribute(page)}" '
        'style="position:absolute;left:0;top:0;width:100%;height:100%;margin:0;border:0">'
        f"</iframe></div>{rest if played < len(steps) else ''}"
    )


def _most_telling(steps: Sequence[Step]) -> int:
    """The first rotation, or else the last step."""
    return next((k for k, step in enumerate(steps) if step.kind == "rotate"), len(steps) - 1)


def _can_draw(steps: Sequence[Step]) -> bool:
    return bool(steps) and all(
        source
        and source.edit is source.version.edit
        and engine_traits(source.version.history.forest).has_nodes
        for source in map(source_of, steps)
    )


def _figures(steps: Sequence[Step]) -> Iterator[Figure]:
    stills = list(_stills(steps))
    slides = Slides([(still.film, still.at) for still in stills], Look())
    return (with_note(slides.figure(k), still.note) for k, still in enumerate(stills))


def _stills(steps: Sequence[Step]) -> Iterator[_Still]:
    """A group is drawn one edit at a time, as in the window; only the edits needed are traced."""
    film, last = None, None
    for step in steps:
        source = source_of(step)
        assert source is not None
        if film is None or last is None or film.version is not source.version:
            film = _film(source, None)
        elif (last.number, last.expand) != (source.number, source.expand):
            film = _film(source, film)
        last = source
        yield _still(film, step, source.rank)


def _film(source: StepSource, sibling: EditFilm | None) -> EditFilm:
    series = sibling.series if sibling else series_of(source.version)
    return EditFilm(source.version, Look().numbering, source.expand, source.number, series)


def _still(film: EditFilm, step: Step, rank: int) -> _Still:
    last = len(film) - 1
    if step.kind == "done":
        return _Still(film, last)
    ranked = [k for k, each in enumerate(film.steps) if each.kind != "drop"]
    at = ranked[min(rank, len(ranked) - 1)]
    if step.kind == "drop":
        after = film.steps[min(at + 1, last)]
        if after.kind == "drop" and len(after.dropped) == len(step.dropped):
            return _Still(film, at + 1)
        gone = count(len(step.dropped), "temporary node")
        return _Still(film, at, f"Just after this, the group frees {gone}.")
    if _text_of(shown := film.steps[at]) == _text_of(step):
        alone = f"In the whole group this is a “{step.kind}” step; here its edit is traced alone."
        return _Still(film, at, "" if shown.kind == step.kind else alone)
    return _Still(film, last, f"This “{step.kind}” step has no frame. This is its edit's outcome.")


def _text_of(step: Step) -> tuple[int, int] | None:
    """Two runs make different temporaries, which spell the same."""
    return (step.node.size, step.node.fingerprint) if step.node else None
