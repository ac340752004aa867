"""From a scene's slots and levels to pixels."""

from dataclasses import dataclass, replace

from explorer.scene.structure.glyphs import Scene

SMALLEST_RADIUS = 6.0
LARGEST_RADIUS = 19.0
_ACROSS, _DOWN = 0.40, 0.40  # a glyph's radius, as a share of the room that it has


@dataclass(frozen=True)
class Camera:
    """A canvas, and the scale (`sx`, `sy`) and offset (`ox`, `oy`) of a scene on it."""

    width: float
    height: float
    sx: float = 50.0
    sy: float = 80.0
    ox: float = 0.0
    oy: float = 0.0
    type_scale: float = 1.0

    def point(self, x: float, y: float) -> tuple[float, float]:
        return self.ox + x * self.sx, self.oy + y * self.sy

    def radius(self, scene: Scene) -> float:
        across = self.sx * min(scene.pitch, 1.45) * _ACROSS
        return min(across, self.sy * _DOWN, 1.5 * LARGEST_RADIUS * self.type_scale)

    def ruler_height(self, scene: Scene) -> float:
        return 52 * self.type_scale if scene.ruler else 0.0

    def panned(self, dx: float, dy: float) -> "Camera":
        return replace(self, ox=self.ox + dx, oy=self.oy + dy)

    def zoomed(self, factor: float, x: float, y: float) -> "Camera":
        """Keeping the pixel (x, y) where it is."""
        ox, oy = x + (self.ox - x) * factor, y + (self.oy - y) * factor
        return replace(self, sx=self.sx * factor, sy=self.sy * factor, ox=ox, oy=oy)

    def fitted(self, scene: Scene, *, readable: bool = True) -> "Camera":
        """Show all of the scene or, where that would not be `readable`, its new nodes."""
        left, top, right, bottom = scene.frame or scene.bounds()
        scale, pitch = self.type_scale, min(scene.pitch, 1.45)
        above, below = (26 if scene.captions else 8) * scale, self.ruler_height(scene) + 14 * scale
        tall = max(self.height - above - below, 20.0)
        sx = min(
            (self.width - 44 * scale) / (right - left + 1), (92 if scene.sided else 74) * scale
        )
        sy = min(tall / (bottom - top + 0.9), 100 * scale)
        if readable and not scene.frame:
            least = (
                SMALLEST_RADIUS
                * scale
                * (2.1 if scene.extent else 1.4 if any(g.name for g in scene.glyphs) else 1)
            )
            sx = max(sx, least / (pitch * _ACROSS))
            if sy < 0.85 * least / _DOWN:  # a little smaller is better than a root cut off
                sy = least / _DOWN
        news = [g for g in scene.glyphs if g.role in ("fresh", "rotated")] or [
            g for g in scene.glyphs if g.role == "copied"
        ]
        focus = scene.focus or max(news, key=lambda glyph: glyph.y, default=None)
        if scene.frame or focus is None or (len(news) == len(scene.glyphs) and not scene.focus):
            fx, fy = (left + right) / 2, top
        else:
            fx, fy = focus.x, focus.y
        ox = _offset(left - 0.5, right + 0.5, fx, sx, self.width - 44 * scale) + 16 * scale
        oy = _offset(top - 0.45, bottom + 0.45, fy, sy, tall) + above
        return replace(self, sx=max(sx, 0.01), sy=sy, ox=ox, oy=oy)


def _offset(low: float, high: float, focus: float, scale: float, room: float) -> float:
    """Centre what fits; otherwise centre the focus, leaving no empty margin."""
    if (high - low) * scale <= room + 0.5:
        return room / 2 - (low + high) / 2 * scale
    return min(-low * scale, max(room - high * scale, room / 2 - focus * scale))
