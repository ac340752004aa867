"""The legend: each role's shape with its exact count."""

from explorer.scene.primitives import Mark
from explorer.scene.structure.drawing import draw_legend
from explorer.scene.structure.glyphs import Entry
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import Picture


class Legend(Picture):
    def __init__(self, theme: Theme) -> None:
        super().__init__("Legend", self._marks)
        self.theme = theme
        self.entries: list[Entry] = []
        theme.changed.connect(self._size)

    def set_entries(self, entries: list[Entry]) -> None:
        self.entries = entries
        self.setAccessibleDescription(", ".join(map(str, entries)))
        self.update()

    def _size(self) -> None:
        self.setFixedHeight(round(26 * self.theme.scale))

    def _marks(self, width: int, height: int) -> list[Mark]:
        return draw_legend(
            self.entries, width, height / 2, self.theme.scale, self.theme.palette, width_of
        )
