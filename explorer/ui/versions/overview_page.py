"""The Overview page: the entire version tree, zoomable, with a minimap."""

from explorer.scene.primitives import Mark, Shape, Text
from explorer.scene.versions.presence import Presence
from explorer.scene.versions.search import RAMP
from explorer.scene.versions.sheet import lit_colours
from explorer.ui.state.version_filters import MEASURES, VersionFilters
from explorer.ui.toolkit.commands import Commands
from explorer.ui.toolkit.page_stack import Page
from explorer.ui.toolkit.paint import width_of
from explorer.ui.toolkit.theme import Theme
from explorer.ui.toolkit.widgets import MarksView, button
from explorer.ui.versions.overview_canvas import OverviewView
from explorer.ui.versions.presence_key import presence_marks


class OverviewPage(Page):
    def __init__(self, filters: VersionFilters, theme: Theme, commands: Commands) -> None:
        super().__init__("Overview")
        self.filters, self.theme = filters, theme
        self.view = OverviewView(filters, theme, commands)
        self.key = MarksView("Colour key", self._draw_key)
        self.key.setFixedHeight(26)
        tabs = [button(commands[f"colour {measure}"], "tab") for measure in ("nothing", *MEASURES)]
        self.compose(
            commands,
            [*tabs, *(button(commands[key]) for key in ("fit", "zoom out", "zoom in"))],
            self.key,
            self.view,
        )
        for signal in (
            filters.changed,
            filters.refolded,
            filters.session.shown,
            self.view.laid_out,
        ):
            signal.connect(self.key.update)

    def _draw_signs(self, width: int, y: float, size: float) -> list[Mark]:
        palette, x = self.theme.palette, 0.0
        if not self.view.ready():
            return [Text(0, y, "Laying out the versions…", palette.muted, size, 0)]
        signs = [(Shape("circle", 0, y, 5.5, 5.5, palette.accent), "selected")]
        if self.filters.matches is not None:
            ring = Shape("circle", 0, y, 4, 4, *lit_colours(palette), 1.6)
            signs.append((ring, "one or more matches"))
        marks: list[Mark] = []
        for sign, words in [] if self.view.small else signs:
            marks += sign._replace(x=x + 6), Text(x + 16, y, words, palette.muted, size, 0)
            x += width_of(words, size) + 30
        way = "left of" if self.view.tree.across else "above"
        hint = f"Parents stand {way} their children. Scroll to zoom and see more labels."
        return [*marks, Text(x, y, hint, palette.muted, size, 0, room=max(1, width - x))]

    def _draw_key(self, width: int, height: int) -> list[Mark]:
        colouring, ink = self.filters.colouring, self.theme.palette.muted
        y, size = height / 2, 12 * self.theme.scale
        if colouring is None:
            return self._draw_signs(width, y, size)
        if isinstance(colouring, Presence):
            return presence_marks(colouring, self.filters, self.theme, width)[0]
        low, high = colouring.ends()
        lead = f"{colouring.title}:  {low:,}"
        left = width_of(lead, size) + 14
        swatches = [Shape("box", left + 14 * k, y, 7, 6, colour) for k, colour in enumerate(RAMP)]
        return [
            Text(0, y, lead, ink, size, 0),
            *swatches,
            Text(left + 14 * len(RAMP), y, f"{high:,}  (by rank)", ink, size, 0),
        ]
