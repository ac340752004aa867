"""Trees side by side, each under a caption, with the names of variables on their nodes."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import lru_cache

from explorer.core import NodeView
from explorer.core.interface import balance
from explorer.scene.palette import Palette
from explorer.scene.primitives import TYPE, Mark, Network, Room, Shape, Text, text_width
from explorer.scene.structure.fitting import FittedTree, fitted_scene
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.name_tags import Tag, draw_tags
from explorer.scene.tree.camera import SLOT, Camera, fits
from explorer.scene.tree.drawing import Drawing
from explorer.scene.tree.glyphs import Glyph, Scene
from explorer.scene.tree.highlights import Highlights
from explorer.scene.tree.nodes import Place
from explorer.scene.tree.signs import LegendEntry
from explorer.scene.tree.strip import paint_over_strip
from explorer.scene.words import Numbering, shorten, signed

_SIDE = 30  # pixels at each side, for the tags of the outermost nodes
_BAD = "first bad node"


@lru_cache(maxsize=256)
def places_in(root: NodeView) -> dict[NodeView, int]:
    """Each distinct node, with where its text first starts."""
    found: dict[NodeView, int] = {}
    pending = [Place(0, root)]
    while pending:
        if (place := pending.pop()).node not in found:
            found[place.node] = place.start
            pending += reversed(place.children())
    return found


class _SpacedTree(FittedTree[NodeView]):
    """Even a single node keeps its caption clear of the next."""

    def margin(self) -> float:
        spare = text_width(self.caption, TYPE) / SLOT - (self.root.size if self.root else 0)
        return max(super().margin(), spare / 2 + 0.6)


@dataclass(frozen=True)
class CaptionedTree:
    root: NodeView | None
    caption: str
    bad: NodeView | None = None
    lost: Sequence[int] = ()  # positions whose characters another tree lacks


@dataclass(frozen=True)
class TreeRow:
    trees: Sequence[CaptionedTree]  # none of them is empty
    variables: Sequence[tuple[str, NodeView]]
    theirs: int  # how many of the trees the variables may point into
    old: Set[NodeView]  # the other nodes are drawn as copies
    rule_names: Callable[[NodeView], str]
    way: int = 1  # 1 if a balance is the right height less the left; -1 for the reverse

    @property
    def size(self) -> int:
        return sum(each.root.size for each in self.trees if each.root)

    def legend(self) -> list[LegendEntry]:
        nodes = {node for each in self.trees if each.root for node in places_in(each.root)}
        entries = [LegendEntry("shared", None, "given, and shared")] if nodes & self.old else []
        if nodes - self.old:
            entries.append(LegendEntry("copied", None, "newly made"))
        if self.variables:
            entries.append(LegendEntry("variable", None, "a variable of yours"))
        if any(each.lost for each in self.trees):
            entries.append(LegendEntry("lost", None, "lost by your code"))
        if any(node.char is None for node in nodes):
            entries.append(LegendEntry("", None, "each X is a rule, which joins its two sides"))
        elif any(node.size > 1 for node in nodes):
            tall, low = ("right", "left")[:: self.way]
            entries.append(LegendEntry("", None, f"balance = {tall} − {low}"))
        return entries

    def network(self, canvas: Room) -> Network:
        network, scene = Network(), self.scene(canvas)
        numbers = scene.add_to(network)
        for glyph, tag in self._tagged(scene):
            network.tag(numbers[glyph], tag.text)
            network.lit |= {numbers[glyph]} if tag.alarm else set()
        return network

    def scene(self, canvas: Room) -> Scene[NodeView]:
        """Where room is short, the way to a variable's node folds before that to a bad one."""
        room = Room(canvas.width / canvas.scale - 2 * _SIDE, canvas.height / canvas.scale)
        trees = [
            _SpacedTree(
                each.root, self._role, k, "", each.caption, None, self._is_new, self.rule_names
            )
            for k, each in enumerate(self.trees)
            if each.root
        ]
        tags, scene = self._tags(), Scene[NodeView]()
        for alarms_only in (False, True) if trees else ():
            wanted = (key[1:] for key, its in tags.items() if its[0].alarm or not alarms_only)
            scene = fitted_scene(trees, room, ManualFolds(tuple(wanted)))
            scene.name_rules(self.rule_names)
            if all(fits(scene, room)):
                break
        return scene

    def marks(
        self, width: float, height: float, scale: float, palette: Palette, like: object
    ) -> list[Mark]:
        """It takes the camera of `like` if it fits there, so that trees stay put between steps."""
        side, room = _SIDE * scale, Room(width, height, scale)
        scene = self.scene(room)
        model = like.scene(room) if isinstance(like, TreeRow) and like is not self else scene
        (_, top, right, bottom), (_, above, beyond, below) = scene.bounds(), model.bounds()
        inside = above <= top and right <= beyond and bottom <= below
        camera = Camera(width - 2 * side, height, type_scale=scale)
        camera = camera.fitted(model if inside else scene, readable=False)
        camera = replace(camera, width=width, ox=camera.ox + side)
        tags = list(self._tagged(scene))
        bad = Highlights[NodeView](
            rings={glyph: "error" for glyph, tag in tags if tag.text == _BAD}
        )
        drawing = Drawing.filling(scene, camera)
        drawing.balance_text = lambda glyph: signed(self.way * balance(glyph.node))
        marks = paint_over_strip(drawing, palette, Numbering(), bad)
        for glyph in filter(self._is_lost, scene.cells):
            half = glyph.width * camera.sx / 2 - 1, drawing.style.cell
            x = camera.place(glyph)[0]
            marks.append(
                Shape("box", x, camera.strip, *half, None, palette.error, 2, classes="lost")
            )
        numbered = any(isinstance(mark, Text) and mark.classes == "balance" for mark in marks)
        places = []
        for glyph, tag in tags:
            lean = self.way * balance(glyph.node)
            untold = tag.text == _BAD and abs(lean) > 1 and (glyph.folded or not numbered)
            text = f"first bad: {signed(lean)}" if untold else tag.text
            places.append((camera.place(glyph), tag._replace(text=text)))
        return marks + draw_tags(places, marks, drawing, palette)

    def _tagged(self, scene: Scene[NodeView]) -> Iterator[tuple[Glyph[NodeView], Tag]]:
        wanted, told = self._tags(), False
        for glyph in (each for each in scene.glyphs if not each.skipped):
            yield from ((glyph, tag) for tag in wanted.get((glyph.version, *glyph.key), ()))
            if not (told or glyph.on_strip) and self._is_lost(glyph):  # all have outlined cells
                yield glyph, Tag("missing from yours", True)
                told = True

    def _is_lost(self, glyph: Glyph[NodeView]) -> bool:
        own = bool(glyph.node.char) and not glyph.folded
        return own and glyph.position in self.trees[glyph.version].lost

    def _role(self, node: NodeView) -> str:
        return "shared" if node in self.old else "copied"

    def _is_new(self, node: NodeView) -> bool:
        return node not in self.old

    def _tags(self) -> dict[tuple[int, NodeView, int], list[Tag]]:
        """By tree, node and start. A variable is named in the first tree that has its node."""
        places = [places_in(each.root) if each.root else {} for each in self.trees]
        tags: dict[tuple[int, NodeView, int], list[Tag]] = {}
        for k, tree in enumerate(self.trees):
            if tree.bad:
                tags[k, tree.bad, places[k][tree.bad]] = [Tag(_BAD, True)]
        names: dict[NodeView, list[str]] = {}
        for name, node in self.variables:
            names.setdefault(node, []).append(shorten(name, 16))
        for node, its in names.items():
            homes = [k for k in range(self.theirs) if node in places[k]]
            tops = [k for k in homes if self.trees[k].root == node]
            for k in (tops or homes)[:1]:
                tags.setdefault((k, node, places[k][node]), []).append(Tag(", ".join(its)))
        return tags
