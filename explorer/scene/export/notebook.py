"""What a notebook shows for a string, a version and a history."""

from explorer.core import DynamicString, History, NodeView, Step, Version
from explorer.core.interface import (
    StepList,
    engine_traits,
    forest_of,
    history_of,
    ledger,
    made_as,
    names_written,
    newest_shown,
)
from explorer.notebook_hook import OutputForm
from explorer.scene.export.figure import Figure, Look, scene_figure, structure_figure
from explorer.scene.export.footnote import with_note
from explorer.scene.export.inline_image import image_tag
from explorer.scene.export.notebook_steps import player_html, poster_figure, step_figure
from explorer.scene.export.svg import svg
from explorer.scene.export.versions_figure import versions_figure
from explorer.scene.primitives import Room
from explorer.scene.structure.fitting import FittedTree, fitted_scene
from explorer.scene.structure.picture import Structure
from explorer.scene.structure.request import Mode, StructureRequest
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.tree.glyphs import Scene
from explorer.scene.versions.outline import Outline
from explorer.scene.versions.sheet import HistoryDisplay
from explorer.scene.words import Numbering, count, excerpt

_CELL = Room(620, 380)  # the space in a notebook cell; the figure is drawn somewhat larger
_WIDE = Room(900, 560)  # for two versions together


def output(subject: object, form: OutputForm) -> str | None:
    if form == "text":
        return _version_text(subject) if isinstance(subject, Version) else None
    if form == "html" and isinstance(subject, StepList):
        return player_html(subject)
    figure = _figure(subject)
    if figure is None:
        return None
    return image_tag(figure) if form == "html" else svg(figure)


def _figure(subject: object) -> Figure | None:
    match subject:
        case StepList():
            return poster_figure(subject)
        case Step():
            return step_figure(subject)
        case Version():
            return _version_figure(subject)
        case History():
            newest = HistoryDisplay(0, 0, 0, newest_shown(subject).id)
            return versions_figure(Outline(subject), newest, Look())
        case DynamicString():
            return _string_figure(subject)
    return None


def _version_text(version: Version) -> str:
    """Its `repr`, with its edit and what that cost."""
    words = Numbering().describe(version.edit)
    if version.parent:
        made = count(ledger(version.history).new_nodes[version.id], "new node")
        words += f", from v{version.parent.id}, {made}"
    return f"{repr(version)[:-1]}: {words}>"


def _version_figure(version: Version) -> Figure | None:
    """What its edit wrote, in one graph with its parent."""
    if not engine_traits(version.history.forest).has_nodes:
        return None
    strings = version.strings
    written = (name for name in names_written(version.edit) if name in strings)
    name = next(written, None) or next(iter(strings), None)
    compared = name is not None and version.parent is not None and version.parent.strings
    request = StructureRequest(version, name, Mode.SHARED if compared else Mode.VERSION, room=_WIDE)
    structure = Structure(request)
    figure = structure_figure(request, Look(), structure.scene())
    if name is not None and (others := len(strings) - len(structure.names)):
        note = f"Not shown: {count(others, 'other string')}. Display one as .strings[name]."
        figure = with_note(figure, note)
    return figure


def _string_figure(string: DynamicString) -> Figure | None:
    """With its roles in the version that made it, if one did. An array has no picture."""
    forest = forest_of(string)
    if not engine_traits(forest).has_nodes:
        return None
    text = excerpt(string, 0, len(string), 24)
    heading = f"“{text}” · {count(len(string), 'character')} · {forest.engine}"
    if made := made_as(string):
        version, name = made
        structure = Structure(StructureRequest(version, name, room=_CELL), alone=True)
        heading += f" · made by v{version.id}"
        return scene_figure(heading, structure.scene(), structure.legend(), Look())
    scene = Scene[NodeView](message="The empty string.")
    if root := string.root:
        names = SymbolNames(history_of(string))
        tree = FittedTree(
            root,
            name=lambda node: names(node).ljust(3, "0"),  # some are numbered only once shown
            scope=0 if engine_traits(forest).has_rules else None,
        )
        scene = fitted_scene([tree], _CELL)
        scene.name_rules(SymbolNames(history_of(string)))
    note = "No version made this string, so its nodes have no roles." if root else ""
    return with_note(scene_figure(heading, scene, [], Look()), note)
