"""`feavl render`: a figure without a window."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from explorer.cli.display import start_offscreen
from explorer.cli.terminal import say
from explorer.core import History, Version
from explorer.formats.addresses import find_name, find_version
from explorer.scene.export.figure import Figure, Look, structure_figure
from explorer.scene.export.slides import Slides, chosen_steps, step_range
from explorer.scene.export.versions_figure import overview_figure, versions_figure
from explorer.scene.palette import DARK, LIGHT
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.versions.outline import outline_with
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.ui.export.figure_files import MOVING, PAINTED, STILL, encode, is_figure, store

_MODES = {"parent": Mode.BESIDE, "shared": Mode.SHARED}


def render(arguments: Namespace, load: Callable[[], History]) -> None:
    """Whatever can be refused without the history is refused before it is read."""
    output: Path = arguments.output
    suffix = output.suffix.lower()
    if suffix not in STILL | MOVING:
        raise ValueError(f"{output} names no format; end it in {', '.join(STILL | MOVING)}")
    if suffix not in STILL and (arguments.graph or arguments.overview or arguments.mode):
        raise ValueError(f"{suffix} is for the steps of an edit; use {', '.join(STILL)}")
    if arguments.slide and suffix == ".dot":
        raise ValueError("a .dot file has no size, so it cannot be a slide; write .svg or .pdf")
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            if not is_figure(file.read(4096)):
                raise ValueError(
                    f"{output} exists and was not drawn by feavl; remove it or choose another name"
                )
    if suffix in PAINTED:
        _start_qt()
    version = find_version(load(), arguments.version, say)
    store(encode(_subject(arguments, version, suffix), suffix), output)


def _subject(arguments: Namespace, version: Version, suffix: str) -> Figure | Slides:
    palette = DARK if arguments.theme == "dark" else LIGHT
    look = Look(palette, slide=arguments.slide, tree_only=arguments.tree_only)
    stepping = arguments.step is not None or suffix not in STILL
    one_string = version.strings and not (stepping or arguments.graph or arguments.overview)
    name = find_name(version, arguments.name) if one_string or arguments.name else None
    if arguments.graph or arguments.overview:
        draw = versions_figure if arguments.graph else overview_figure
        return draw(outline_with(version), HistoryDisplay(0, 0, 0, version.id), look)
    if stepping:
        film = EditFilm(version, look.numbering)
        slides = Slides(
            chosen_steps(film, step_range("all" if arguments.step is None else arguments.step)),
            look,
        )
        return slides.figure(0) if len(slides) == 1 and suffix in STILL else slides
    mode = _MODES.get(arguments.mode, Mode.VERSION)
    derivation, dag = arguments.mode == "derivation", arguments.mode in ("dag", "layered")
    request = StructureRequest(version, name, mode, derivation=derivation, dag=dag)
    return structure_figure(request, look)


def _start_qt() -> None:
    start_offscreen()
    from PySide6.QtGui import QFontDatabase

    if not QFontDatabase.families():
        raise OSError("this system has no font; install one, such as DejaVu, or write .svg")
