"""The pages in the middle of the window, and the signals that switch between them."""

from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from explorer.scene.structure.request import Mode
from explorer.ui.query.differences_page import DifferencesPage
from explorer.ui.query.findings_page import FindingsPage
from explorer.ui.query.version_details import VersionDetails
from explorer.ui.sharing.holders import Holders
from explorer.ui.sharing.page import SharingPage
from explorer.ui.state.stepper import Stepper
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.steps.bar import StepsBar
from explorer.ui.structure.panel import StructurePanel
from explorer.ui.toolkit.commands import Command, Commands
from explorer.ui.toolkit.page_stack import FINDINGS, READING, STRUCTURE, Pages
from explorer.ui.toolkit.places import Bar, MenuGroup
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import column, frame
from explorer.ui.versions.overview_page import OverviewPage


class CentralPages(Pages):
    """The stack of pages between the docked panels."""

    closing = Signal()

    def __init__(
        self, stepper: Stepper, filters: VersionFilters, theme: Theme, commands: Commands
    ) -> None:
        super().__init__(commands)
        session = stepper.session

        def memory() -> QWidget:
            from explorer.ui.versions.memory_page import MemoryPage

            return MemoryPage(session, theme, commands)

        def lab() -> QWidget:
            from explorer.ui.experiments.page import LabPage

            page = LabPage(theme, commands)
            self.closing.connect(page.cancel)
            return page

        self.offer(STRUCTURE, "Structure", "Ctrl+4", "", self._structure_page)
        self.offer(READING, "Reading layout", "Alt+7", "Reading", lambda: self.details, Bar.PAGES)
        self.offer(
            "overview",
            "Overview of all versions",
            "Ctrl+5",
            "Overview",
            lambda: OverviewPage(filters, theme, commands),
        )
        self.offer("differences", "Differences", "Ctrl+6", "Diff", lambda: self.differences)
        self.offer("memory", "Memory plot", "Ctrl+7", "Memory", memory)
        self.offer("lab", "Lab: the paper's experiments", "Ctrl+8", "Lab", lab, Bar.PAGES)
        self.offer("sharing", "Across versions", "Ctrl+9", "Across versions", lambda: self.sharing)
        self.offer(FINDINGS, "Findings", "", "Findings", lambda: self.findings)
        commands.add(
            Command("sharing", "Show sharing around the version", MenuGroup.MARK, self._share)
        )
        self.holders = Holders(filters)
        self.sharing = SharingPage(self.holders, theme, commands)
        self.structure = StructurePanel(stepper, theme, commands)
        self.steps_bar = StepsBar(stepper, theme, commands)
        self.differences = DifferencesPage(session, theme, commands)
        self.differences.wanted.connect(lambda: self.turn_to("differences"))
        self.findings = FindingsPage(filters, theme, commands)
        self.findings.answered.connect(lambda: self.turn_to(FINDINGS))
        self.details = VersionDetails(session, theme, commands)
        for page in (self.sharing, self.differences, self.findings, self.details):
            page.setParent(self)
            page.hide()
        self.canvases[STRUCTURE] = lambda: self.structure.canvas
        self.canvases["overview"] = lambda: cast(OverviewPage, self.made["overview"]).view
        self.turn_to(STRUCTURE)
        self._stepper, self._playing = stepper, False
        stepper.changed.connect(self._stepped)
        self._compared = session.compared
        session.shown.connect(self._shown)
        for mode in Mode:
            commands[f"mode {mode.name}"].triggered.connect(lambda: self.turn_to(STRUCTURE))
        filters.coloured_by_lce.connect(lambda: self.turn_to("overview"))

    def _structure_page(self) -> QWidget:
        layout = column(self.structure, self.steps_bar, spacing=8)
        layout.setStretchFactor(self.structure, 1)
        return frame("centre", layout)

    def _share(self) -> None:
        self.sharing.show_relatives()
        self.turn_to("sharing")

    def _shown(self) -> None:
        """The Reading page has no picture of two versions, so a comparison opens as text."""
        before, self._compared = self._compared, self._stepper.session.compared
        if self.key == READING and self._compared and not before:
            self.turn_to("differences")

    def _stepped(self) -> None:
        """Steps that play on by themselves leave the page to the user."""
        stepper = self._stepper
        played_on, self._playing = self._playing and stepper.playing, stepper.playing
        if stepper.frame and not played_on and self.key != STRUCTURE:
            stepper.session.jobs.present("The steps are ready", lambda: self.turn_to(STRUCTURE))
