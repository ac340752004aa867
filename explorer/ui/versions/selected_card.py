"""The selected version's card at full width, under a tree whose cards are too narrow to read."""

from explorer.scene.primitives import Mark
from explorer.scene.versions.cards import CARD_HEIGHT, CardFace
from explorer.ui.toolkit.widgets import MarksView
from explorer.ui.versions.gestures import measure
from explorer.ui.versions.graph_view import VersionsView

_MARGIN_X, _MARGIN_Y = 9, 2


class SelectedCard(MarksView):
    def __init__(self, view: VersionsView) -> None:
        super().__init__("The selected version's card", self._card)
        self._view = view
        self.hide()
        view.followed.connect(self._refresh)
        for signal in (view.filters.changed, view.filters.highlighted, view.session.edited):
            signal.connect(self.update)

    def _card(self, width: int, height: int) -> list[Mark]:
        view, session = self._view, self._view.session
        half = width / 2 - _MARGIN_X, height / 2 - _MARGIN_Y
        face = CardFace(session.outline, view.filters.sheet(view.theme.scale), half)
        centre, palette = (width / 2, height / 2), view.theme.palette
        return face.marks(session.version.id, centre, palette, session.numbering, measure)

    def _refresh(self) -> None:
        self.setFixedHeight(round(CARD_HEIGHT * self._view.theme.scale) + 2 * _MARGIN_Y)
        self.setVisible(self._view.has_narrow_cards())
        self.update()
