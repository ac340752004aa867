"""A canvas that shows a scene of nodes: panning, zooming and finding what is under the pointer."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent

from explorer.core import NodeView
from explorer.scene import words
from explorer.scene.primitives import Mark, Room
from explorer.scene.tree.camera import Camera
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.strip import paint_over_strip
from explorer.ui.state.session import Session
from explorer.ui.toolkit.canvas import Canvas, is_drag
from explorer.ui.toolkit.theme import Theme

_WIDEST_SLOT, _NARROWEST_SLOT = 130.0, 1.5
_SIDE = 16


class SceneView(Canvas):
    """The base of the canvases that draw nodes."""

    moved = Signal()  # the camera or the scene changed
    toggled = Signal(object)

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__("Structure", theme)
        self.session = session
        self.scene = Scene[NodeView]()
        self.highlights = Highlights[NodeView]()
        self.camera = Camera(1, 1)
        self.current: Glyph[NodeView] | None = None
        self._fitted = True  # whether the camera still follows the scene and the widget's size
        self._held_at: QPointF | None = None
        self._dragged = False
        self.setMouseTracking(True)
        self.setMinimumSize(200, 120)
        theme.changed.connect(self.fit)
        session.hovered.connect(self._point_at)
        session.sites_followed.connect(self.update)

    def show_scene(self, scene: Scene[NodeView], keep: Glyph[NodeView] | None = None) -> None:
        """Fit the scene, unless the user has moved the camera and a glyph should stay put."""
        self.scene, self.current = scene, None
        self.session.hovered.emit(None)
        twin = keep and self.twin_of(keep)
        if self._fitted or keep is None or twin is None:
            self.fit()
        else:
            camera = self.camera
            self._set_camera(
                camera.panned((keep.x - twin.x) * camera.sx, (keep.y - twin.y) * camera.sy)
            )
        if twin:
            self.bring_into_view(twin)

    @property
    def room(self) -> Room:
        return Room(self.width(), self.height(), self.theme.scale)

    @property
    def drawing(self) -> Drawing[NodeView]:
        return Drawing.filling(self.scene, self.camera)

    def twin_of(self, like: Glyph[NodeView]) -> Glyph[NodeView] | None:
        wanted = like.key, like.version, like.string
        return next((g for g in self.scene.glyphs if (g.key, g.version, g.string) == wanted), None)

    def is_selected_string(self, glyph: Glyph[NodeView]) -> bool:
        return (glyph.version, glyph.string) == (self.session.version.id, self.session.name)

    def highlight(self, highlights: Highlights[NodeView]) -> None:
        self.highlights = highlights
        self.update()

    def fit(self, *, readable: bool = True) -> None:
        camera = Camera(self.width(), self.height(), type_scale=self.theme.scale)
        self._set_camera(camera.fitted(self.scene, readable=readable))
        self._fitted = readable

    def show_all(self) -> None:
        self.fit(readable=False)

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        at = at or QPointF(self.rect().center())
        factor = max(
            min(factor, _WIDEST_SLOT / self.camera.sx), min(1, _NARROWEST_SLOT / self.camera.sx)
        )
        self._set_camera(self.camera.zoomed(factor, at.x(), at.y()).keeping_in_view(self.scene))

    def pan(self, dx: float, dy: float) -> None:
        camera = self.camera.panned(dx, dy).keeping_in_view(self.scene)
        if camera.sees_any(self.scene):
            self._set_camera(camera)

    def scroll_towards(self, x: float) -> None:
        """For a drag that comes near a side, beyond which there is more of the strip."""
        cells, drawing = self.scene.cells, self.drawing
        if cells and x < _SIDE and drawing.span(cells[0])[0] < 0:
            self.pan(_SIDE, 0)
        elif cells and x > self.width() - _SIDE and drawing.span(cells[-1])[1] > self.width():
            self.pan(-_SIDE, 0)

    def choose(self, glyph: Glyph[NodeView] | None) -> None:
        """For a click, and for the arrows."""
        self.current = glyph

    def bring_into_view(self, glyph: Glyph[NodeView]) -> None:
        x, y = self.camera.point(glyph.x, min(glyph.y, self.scene.bounds()[3]))
        floor = self.height() - self.camera.strip_height(self.scene)
        if not (8 <= x <= self.width() - 8 and 8 <= y <= floor - 8):
            dx, dy = min(max(x, 60), self.width() - 60) - x, min(max(y, 40), floor - 40) - y
            self._set_camera(self.camera.panned(dx, dy))

    def point_of(self, glyph: Glyph[NodeView]) -> QPoint:
        return QPointF(*self.camera.place(glyph)).toPoint()

    def glyph_at(self, point: QPoint) -> Glyph[NodeView] | None:
        return self.drawing.glyph_at(point.x(), point.y())

    def marks(self) -> list[Mark]:
        session = self.session
        return paint_over_strip(
            self.drawing, self.theme.palette, session.numbering, self.highlights, session.history
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitted:
            self.fit()
        else:
            self.camera = replace(self.camera, width=self.width(), height=self.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._held_at, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_at is None:
            point = event.position()
            glyph = self.glyph_at(point.toPoint())
            half = glyph and self.drawing.half_at(glyph, point.x(), point.y())
            self.session.hovered.emit(half.place.node if half else glyph and glyph.node)
            return
        way = event.position() - self._held_at
        if self._dragged or is_drag(way):
            self._held_at, self._dragged = event.position(), True
            self.pan(way.x(), way.y())

    def leaveEvent(self, event: QEvent) -> None:
        self.session.hovered.emit(None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._held_at is not None and not self._dragged
        self._held_at = None
        if clicked and event.button() == Qt.MouseButton.LeftButton:
            self.choose(self.glyph_at(event.position().toPoint()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if glyph := self.glyph_at(event.position().toPoint()):
            self.toggled.emit(glyph)
        else:
            self.show_all()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan((turn.x() or turn.y()) / 2, 0)
        elif turn.y():
            self.zoom(1.2 ** (turn.y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Arrows walk the edges, and with Ctrl they pan."""
        key, glyph = Qt.Key(event.key()), self.current
        ways = {
            Qt.Key.Key_Left: (-1, 0),
            Qt.Key.Key_Right: (1, 0),
            Qt.Key.Key_Up: (0, -1),
            Qt.Key.Key_Down: (0, 1),
        }
        if key in ways and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(-60 * ways[key][0], -60 * ways[key][1])
        elif key in ways and self.scene.glyphs:
            goal = (
                self.neighbour(self.twin_of(glyph) or glyph, *ways[key]) if glyph else self._top()
            )
            self.bring_into_view(goal)
            self.choose(goal)
        else:
            event.ignore()

    def tip_at(self, point: QPoint) -> str:
        glyph = self.glyph_at(point)
        return self.about(glyph) if glyph else ""

    def place_of(self, version: int, name: str, start: int, stop: int) -> str:
        session = self.session
        return session.numbering.of_number(session.history, version, name).range(start, stop)

    def about(self, glyph: Glyph[NodeView]) -> str:
        role = "replaced" if glyph.role == "ghost" else glyph.role
        place = self.place_of(glyph.version, glyph.string, glyph.start, glyph.stop)
        advice = "\nDouble-click to unfold." if glyph.folded else ""
        if glyph.skipped:
            levels = words.count(len(glyph.skipped), "level")
            return f"{levels} of this path are folded away, with what hangs from them.{advice}"
        if glyph.is_reference:
            advice = f"\n{glyph.name} again: the arc leads to it. Double-click to unfold it here."
        facts = f"{role} · {place} · height {glyph.node.height}"
        if self.scene.is_dag:
            facts = f"{glyph.name} · {facts}"
        return f"{words.spelling(glyph.node, 40)}\n{facts}{advice}"

    def _point_at(self, node: NodeView | None) -> None:
        if self.scene.rules and node != self.highlights.pointed:
            self.highlight(replace(self.highlights, pointed=node))

    def _top(self) -> Glyph[NodeView]:
        ours = [g for g in self.scene.glyphs if self.is_selected_string(g)]
        return min(ours or self.scene.glyphs, key=lambda glyph: glyph.y)

    def neighbour(self, glyph: Glyph[NodeView], dx: int, dy: int) -> Glyph[NodeView]:
        edges = self.scene.edges
        if dy < 0:
            found = [edge.parent for edge in edges if edge.child is glyph]
        else:
            found = [e.child for e in edges if e.parent is glyph and dx * e.side >= 0]
        return min(found, key=lambda other: abs(other.x - glyph.x), default=glyph)

    def _set_camera(self, camera: Camera) -> None:
        self.camera, self._fitted = camera, False
        self.moved.emit()
        self.update()
