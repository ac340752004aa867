"""The canvas while stepping: nodes glide from one frame to the next."""

from dataclasses import replace

from PySide6.QtCore import QEasingCurve, QVariantAnimation

from explorer.scene.steps.film import Film, Frame
from explorer.scene.structure.glyphs import FoldKey, Glyph
from explorer.ui.state.stepper import Stepper
from explorer.ui.structure.canvas import SceneView
from explorer.ui.toolkit.theme import Theme

Place = tuple[float, float]


class FrameView(SceneView):
    """The canvas that draws one step of a film."""

    def __init__(self, stepper: Stepper, theme: Theme) -> None:
        super().__init__(stepper.session, theme)
        self.stepper = stepper
        self.setAccessibleName("The current step")
        self._frame: Frame | None = None
        self._film: Film | None = None
        self._flights: list[tuple[Glyph, Place, Place]] = []
        self.glide = QVariantAnimation(self)
        self.glide.setStartValue(0.0)
        self.glide.setEndValue(1.0)
        self.glide.setEasingCurve(QEasingCurve.Type.InOutCubic)
        self.glide.valueChanged.connect(self._fly)
        self.chosen.connect(self._select)
        stepper.changed.connect(self._show)

    def _select(self, glyph: Glyph | None) -> None:
        self.session.select(self.session.caret, self.session.caret, glyph.node if glyph else None)
        if self._frame:
            chosen = {id(glyph)} if glyph else set()
            self.light(replace(self._frame.lights, touched=chosen))

    def _show(self) -> None:
        frame, earlier = self.stepper.frame, self._frame
        if frame is earlier:
            return
        self.glide.stop()
        same_film = self.stepper.film is self._film and earlier is not None
        was = {glyph.key: self.camera.point(glyph.x, glyph.y) for glyph in self.scene.glyphs}
        self._frame, self._film, self._flights = frame, self.stepper.film, []
        if frame is None:
            return
        self.scene, self.current = frame.scene, None
        self.light(frame.lights)
        if self._fitted or not same_film:
            self.fit()
        elif frame.scene.focus:
            self.bring_into_view(frame.scene.focus)
        if earlier and same_film and self.stepper.glide_ms:
            self._take_off(frame, earlier, was)

    def _take_off(self, frame: Frame, earlier: Frame, was: dict[FoldKey, Place]) -> None:
        """A new node starts from its model; stepping back, a model starts from its successor."""
        kin = {model: new for new, model in earlier.came_from.items()} | frame.came_from
        camera = self.camera
        for glyph in frame.scene.glyphs:
            start = was.get(glyph.key) or was.get((kin.get(glyph.node, glyph.node), -1))
            if start and not glyph.placed:
                place = (start[0] - camera.ox) / camera.sx, (start[1] - camera.oy) / camera.sy
                self._flights.append((glyph, place, (glyph.x, glyph.y)))
        self.glide.setDuration(self.stepper.glide_ms)
        self._fly(0.0)
        self.glide.start()

    def _fly(self, share: float) -> None:
        for glyph, (x0, y0), (x1, y1) in self._flights:
            glyph.x, glyph.y = x1 + (x0 - x1) * (1 - share), y1 + (y0 - y1) * (1 - share)
        self.update()
