"""The key to the colours that a search of all versions gives them."""

from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.versions.cards import TYPE
from explorer.scene.versions.presence import Presence
from explorer.scene.versions.sheet import lit_colours
from explorer.ui.state.version_filters import VersionFilters
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import MarksView


def presence_marks(
    presence: Presence, filters: VersionFilters, theme: Theme, width: float, left: float = 0
) -> tuple[list[Mark], float]:
    """The text and each colour's meaning, on as many lines as they need, and their height."""
    palette, session, scale = theme.palette, filters.session, theme.scale
    size, pitch, r = TYPE * scale, 18 * scale, 5 * scale
    key = presence.key(len(session.history.versions), session.showing_discarded)
    signs = [(fill, palette.muted, words) for fill, words in key]
    if filters.filter == "changes":
        signs.append((*lit_colours(palette), "came or went"))
    lead, y = f"{presence.quoted}:", pitch / 2
    marks: list[Mark] = [Text(left, y, lead, palette.text, size, 0, room=max(1, width - left - 4))]
    x = left + width_of(lead, size) + 10
    for fill, rim, words in signs:
        needed = 2 * r + 4 + width_of(words, size)
        if x + needed > width - 4:
            x, y = left, y + pitch
        marks.append(Shape("circle", x + r, y, r, r, fill, rim))
        marks.append(Text(x + 2 * r + 4, y, words, palette.muted, size, 0))
        x += needed + 10
    return marks, y + pitch / 2


class PresenceKey(MarksView):
    """It is hidden under any other colouring."""

    def __init__(self, filters: VersionFilters, theme: Theme) -> None:
        super().__init__("Key to the colours", lambda width, _: self._laid_out(width)[0])
        self.filters, self.theme = filters, theme
        self.hide()
        for signal in (filters.changed, filters.refolded, filters.session.shown, theme.changed):
            signal.connect(self._refresh)

    def resizeEvent(self, event: object) -> None:
        self._refresh()

    def _laid_out(self, width: int) -> tuple[list[Mark], float]:
        presence = self.filters.colouring
        if not isinstance(presence, Presence):
            return [], 0
        return presence_marks(presence, self.filters, self.theme, width, 9)

    def _refresh(self) -> None:
        marks, height = self._laid_out(self.width())
        if marks or not self.isHidden():
            self.setFixedHeight(round(height))
            self.setVisible(bool(marks))
            self.update()
