"""The commands that export or copy a figure of what the window shows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.scene.export.figure import structure_figure
from explorer.scene.export.slides import Slides, chosen_steps, step_range
from explorer.scene.export.versions_figure import list_figure, overview_figure, versions_figure
from explorer.scene.steps.edit_film import EditFilm
from explorer.ui.export.exporter import FigureExporter
from explorer.ui.export.figure_dialog import Choice, Subject
from explorer.ui.files.documents import Documents
from explorer.ui.sharing.page import SharingPage
from explorer.ui.structure.panel import StructurePanel
from explorer.ui.toolkit.commands import Command
from explorer.ui.toolkit.places import MenuGroup
from explorer.ui.versions.graph_view import VersionsView


class Figures:
    """Makes figures of what the window shows, for a file or the clipboard."""

    def __init__(
        self,
        structure: StructurePanel,
        graph: VersionsView,
        sharing: SharingPage,
        documents: Documents,
        window: QWidget,
    ) -> None:
        self.structure, self.graph = structure, graph
        self.session, self.stepper = structure.session, structure.stepper
        self.sharing = sharing
        self._exporter = FigureExporter(
            window,
            self.session.jobs,
            self._plan,
            self.session.noticed.emit,
            documents.recent.folder,
            documents.saver.refuse_the_open_file,
        )

    def commands(self) -> list[Command]:
        return [
            Command(
                "figure export", "Export a figure…", MenuGroup.EXPORT_FIGURE, self._open, "Ctrl+P"
            ),
            Command(
                "figure steps",
                "Export the steps…",
                MenuGroup.EXPORT_FIGURE,
                partial(self._open, "steps"),
                enabled=lambda: self.session.version.id or self.stepper.film,
            ),
            Command(
                "copy figure",
                "Copy the picture",
                MenuGroup.CLIPBOARD,
                lambda: self._exporter.copy(self._shown()),
                "Ctrl+Alt+C",
            ),
        ]

    def _shown(self) -> str:
        if self.sharing.isVisible():
            return "sharing"
        if self.graph.commands["page overview"].isChecked():
            return "overview"
        return "step" if self.stepper.frame else "structure"

    def _open(self, subject: str = "") -> None:
        if self.stepper.playing or self.stepper.question:
            self.stepper.go(self.stepper.index)
        self._exporter.open(subject or self._shown())

    def _plan(self, choice: Choice) -> Callable[[], Subject]:
        """Reads the widgets now, so that the work can run on a thread."""
        session, version = self.session, self.session.version
        look = choice.look(session.numbering)
        if choice.subject == "structure":
            request, scene = self.structure.request(), self.structure.view.scene
            return partial(structure_figure, request, look, scene)
        if choice.subject == "sharing":
            return self.sharing.figure(look)
        if choice.subject in ("versions", "overview"):
            filters = self.graph.filters
            panel = versions_figure if filters.cards else list_figure
            draw = panel if choice.subject == "versions" else overview_figure
            return partial(draw, session.outline, filters.sheet(), look)
        traced, index = self.stepper.film, self.stepper.index
        subject, steps, positions = choice.subject, choice.steps, session.positions

        def work() -> Subject:
            film = traced or EditFilm(version, positions)
            if subject == "steps":
                return Slides(chosen_steps(film, step_range(steps)), look)
            at = index if traced else len(film) - 1
            return Slides([(film, at)] if film else chosen_steps(film, None), look).figure(0)

        return work
