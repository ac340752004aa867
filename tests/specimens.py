"""Figures to test with, and text that every format must escape."""

from explorer.core import Create, Forest, History, Insert
from explorer.scene.export.figure import Look, structure_figure
from explorer.scene.export.slides import Slides, chosen_steps
from explorer.scene.export.versions_figure import versions_figure
from explorer.scene.primitives import Text
from explorer.scene.steps.edit_film import EditFilm
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.sheet import HistoryDisplay

AWKWARD = '<b>&"\\%$_{\0\x1b\n😀'
SHOWN = '<b>&"\\%$_{∅¤↵😀'


def awkward(engine):
    history = History(Forest(engine, seed=1))
    first = history.apply(history.root, Create(AWKWARD, AWKWARD + "}#~^é\ud800\uffff中"))
    label = AWKWARD + " </script> --> &lt; \\N \\input{x} ^^M"
    return history.apply(first, Insert(AWKWARD, 3, "\\\t"), label=label)


def slides_of(version, steps=None):
    look = Look()
    return Slides(chosen_steps(EditFilm(version, look.numbering), steps), look)


def figures_of(version):
    """Every mode, the version graph, and a step from the middle."""
    name, look, slides = next(iter(version.strings)), Look(), slides_of(version)
    requests = [StructureRequest(version, name, mode) for mode in Mode]
    requests.append(StructureRequest(version, name, derivation=True))
    requests.append(StructureRequest(version, name, Mode.SHARED, dag=True))
    return [
        *(structure_figure(request, look) for request in requests),
        versions_figure(Outline(version.history), HistoryDisplay(0, 0, 0, version.id), look),
        slides.figure(len(slides) // 2),
    ]


def texts(figure):
    return [mark.text for mark in figure.marks if isinstance(mark, Text)]
