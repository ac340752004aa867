"""Reading a window's state as a lesson's Stage, and putting a Stage into a window."""

from explorer.lab.teaching.lesson_actions import Stage
from explorer.scene.queries.window_film import WindowFilm
from explorer.scene.versions.outline import Outline
from explorer.ui.teaching.window_parts import WindowParts
from explorer.ui.toolkit.page_stack import STRUCTURE


def read_stage(window: WindowParts) -> Stage:
    session, query, stepper, filters = window.session, window.query, window.stepper, window.filters
    asked = None
    if query.answer and len(query.ends) == 2:
        asked = query.ends["A"], query.ends["B"], query.length
    colouring = filters.colouring if filters.measure == "lce" else None
    # A lesson counts the steps of the default search, so the paper's search is no part of it.
    film = None if isinstance(stepper.film, WindowFilm) else stepper.film
    return Stage(
        session.version,
        session.name,
        session.node,
        session.span,
        window.structure.mode,
        asked,
        query.verified is not None,
        bool(film and film.asked),
        stepper.index if film and stepper.frame else None,
        window.text.factors.shown,
        filters.lce_start if colouring else None,
        isinstance(stepper.film, WindowFilm),
    )


def set_stage(window: WindowParts, stage: Stage) -> None:
    """Each part waits for the work of the one before, which a lesson keeps small."""
    session, query, stepper, jobs = window.session, window.query, window.stepper, window.jobs
    jobs.cancel()
    jobs.finish()
    window.centre.turn_to(STRUCTURE)
    window.structure.mode, window.structure.derivation = stage.mode, False
    window.structure.dag, window.structure.pair = False, None
    outline = Outline(stage.history)
    outline.folds.clear()  # a version that is pointed at must have a row
    session.open(outline, stage.version.id)
    session.show(stage.version, stage.name)
    session.select(stage.span[1], stage.span[0], stage.node)
    if stage.factors != window.text.factors.shown:
        window.commands["factors"].trigger()
    if stage.asked:
        a, b, length = stage.asked
        query.ask(length)
        query.set("A", a)
        query.set("B", b)
    jobs.finish()
    if stage.verified:
        query.verify()
    if stage.lce_all:
        window.filters.compare_with_all()
    if stage.step is not None:
        if stage.explaining:
            stepper.explain()
            jobs.finish()
        stepper.scrub(stage.step)
    window.commands.refresh()
