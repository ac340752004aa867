"""Trees side by side, each under a caption, with the names of variables on their nodes."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import lru_cache

from explorer.core import NodeView
from explorer.core.interface import balance
from explorer.scene.palette import Palette
from explorer.scene.primitives import Mark, Measure, Shape, Text, text_width
from explorer.scene.structure.camera import Camera, Room, fits
from explorer.scene.structure.drawing import draw_legend, draw_structure, glyph_radius
from explorer.scene.structure.fitting import fitted_scene
from explorer.scene.structure.glyphs import SLOT, TYPE, Entry, Glyph, Scene
from explorer.scene.structure.highlights import Lights
from explorer.scene.structure.name_tags import Tag, draw_tags
from explorer.scene.structure.open_nodes import Folding, children
from explorer.scene.structure.strip import CELL
from explorer.scene.structure.tree_layout import Tree
from explorer.scene.words import Numbering, shorten, signed

_SIDE = 30  # pixels at each side, for the tags of the outermost nodes
_BAD = "first bad node"


@lru_cache(maxsize=256)
def places_in(root: NodeView) -> dict[NodeView, int]:
    """Each distinct node, with where its text first starts."""
    found: dict[NodeView, int] = {}
    pending = [(root, 0)]
    while pending:
        node, start = pending.pop()
        if node not in found:
            found[node] = start
            pending += reversed([(child, at) for child, at, _ in children(node, start)])
    return found


class _Captioned(Tree):
    """Even a single node keeps its caption clear of the next."""

    @property
    def margin(self) -> float:
        return max(
            super().margin, (text_width(self.caption, TYPE) / SLOT - self.root.size) / 2 + 0.6
        )


@dataclass(frozen=True)
class Exhibit:
    root: NodeView | None
    caption: str
    bad: NodeView | None = None
    lost: Sequence[int] = ()  # positions whose characters another tree lacks


@dataclass(frozen=True)
class Exhibition:
    exhibits: Sequence[Exhibit]  # none of them is empty
    variables: Sequence[tuple[str, NodeView]]
    theirs: int  # how many of the exhibits the variables may point into
    old: Set[NodeView]  # the other nodes are drawn as copies
    rule_names: Callable[[NodeView], str]

    def legend(
        self, width: float, y: float, scale: float, palette: Palette, measure: Measure
    ) -> list[Mark]:
        nodes = {node for each in self.exhibits if each.root for node in places_in(each.root)}
        entries = [Entry("shared", None, "given, and shared")] * bool(nodes & self.old)
        entries += [Entry("copied", None, "newly made")] * bool(nodes - self.old)
        signs = {
            "a variable of yours": bool(self.variables) and (palette.text, None),
            "lost by your code": any(each.lost for each in self.exhibits) and (None, palette.error),
        }
        entries += [Entry("", None, words) for words, paints in signs.items() if paints]
        if any(node.char is None for node in nodes):
            entries.append(Entry("", None, "each X is a rule, which joins its two sides"))
        marks = draw_legend(entries, width, y, scale, palette, measure)
        for text in [mark for mark in marks if isinstance(mark, Text)]:
            if paints := signs.get(text.text):
                x, (fill, outline) = text.x - 14 * scale, paints
                marks.append(Shape("box", x, y, 9 * scale, 7 * scale, fill, outline, 2))
        return marks

    def scene(self, room: Room) -> Scene:
        """Where room is short, the way to a variable's node folds before that to a bad one."""
        trees: list[Tree] = [
            _Captioned(each.root, self._role, k, "", each.caption, self._is_new, self.rule_names)
            for k, each in enumerate(self.exhibits)
            if each.root
        ]
        tags, scene = self._tags(), Scene()
        for alarms_only in (False, True) if trees else ():
            wanted = (key[1:] for key, its in tags.items() if its[0].alarm or not alarms_only)
            scene = fitted_scene(trees, room, Folding(tuple(wanted)))
            scene.name_rules(self.rule_names)
            if all(fits(scene, room)):
                break
        return scene

    def marks(
        self, width: float, height: float, scale: float, palette: Palette, like: "Exhibition"
    ) -> list[Mark]:
        """It takes the camera of `like` if it fits there, so that trees stay put between steps."""
        side, room = _SIDE * scale, Room(width / scale - 2 * _SIDE, height / scale)
        scene = self.scene(room)
        model = scene if like is self else like.scene(room)
        (_, top, right, bottom), (_, above, beyond, below) = scene.bounds(), model.bounds()
        inside = above <= top and right <= beyond and bottom <= below
        camera = Camera(width - 2 * side, height, type_scale=scale)
        camera = camera.fitted(model if inside else scene, readable=False)
        camera = replace(camera, width=width, ox=camera.ox + side)
        tags = list(self._tagged(scene))
        bad = {id(glyph): "error" for glyph, tag in tags if tag.text == _BAD}
        marks = draw_structure(scene, camera, palette, Numbering(), Lights(alarms=bad))
        for glyph in filter(self._is_lost, scene.ruler):
            half = glyph.width * camera.sx / 2 - 1, CELL * scale
            x = camera.place(glyph)[0]
            marks.append(
                Shape("box", x, camera.strip, *half, None, palette.error, 2, classes="lost")
            )
        numbered = any(isinstance(mark, Text) and mark.classes == "balance" for mark in marks)
        places = []
        for glyph, tag in tags:
            lean = balance(glyph.node)
            untold = tag.text == _BAD and abs(lean) > 1 and (glyph.folded or not numbered)
            text = f"first bad: {signed(lean)}" if untold else tag.text
            places.append((camera.place(glyph), tag._replace(text=text)))
        return marks + draw_tags(places, marks, camera, glyph_radius(scene, camera), palette)

    def _tagged(self, scene: Scene) -> Iterator[tuple[Glyph, Tag]]:
        wanted, told = self._tags(), False
        for glyph in (each for each in scene.glyphs if not each.skipped):
            yield from ((glyph, tag) for tag in wanted.get((glyph.version, *glyph.key), ()))
            if not (told or glyph.on_strip) and self._is_lost(glyph):  # all have outlined cells
                yield glyph, Tag("missing from yours", True)
                told = True

    def _is_lost(self, glyph: Glyph) -> bool:
        own = bool(glyph.node.char) and not glyph.folded
        return own and glyph.position in self.exhibits[glyph.version].lost

    def _role(self, node: NodeView) -> str:
        return "shared" if node in self.old else "copied"

    def _is_new(self, node: NodeView) -> bool:
        return node not in self.old

    def _tags(self) -> dict[tuple[int, NodeView, int], list[Tag]]:
        """By exhibit, node and start. A variable is named in the first tree that has its node."""
        places = [places_in(each.root) if each.root else {} for each in self.exhibits]
        tags: dict[tuple[int, NodeView, int], list[Tag]] = {}
        for k, exhibit in enumerate(self.exhibits):
            if exhibit.bad:
                tags[k, exhibit.bad, places[k][exhibit.bad]] = [Tag(_BAD, True)]
        names: dict[NodeView, list[str]] = {}
        for name, node in self.variables:
            names.setdefault(node, []).append(shorten(name, 16))
        for node, its in names.items():
            homes = [k for k in range(self.theirs) if node in places[k]]
            tops = [k for k in homes if self.exhibits[k].root == node]
            for k in (tops or homes)[:1]:
                tags.setdefault((k, node, places[k][node]), []).append(Tag(", ".join(its)))
        return tags
