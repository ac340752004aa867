"""The picture of one string of one version, in each of the three modes, with its legend."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from itertools import takewhile

from explorer.core import CreateFromFactors, Forest, NodeView, Version
from explorer.core.interface import (
    NodeSet,
    census,
    engine_traits,
    exactly_unshared,
    ledger,
    names_written,
    nodes_of,
    replaced,
    unshared,
)
from explorer.scene.edit_spans import brought
from explorer.scene.structure.dag_choice import dag_scene
from explorer.scene.structure.fitting import FittedTree, fitted_scene
from explorer.scene.structure.graph_layout import GraphLayout, nodes_to_open, tangled
from explorer.scene.structure.manual_folds import ManualFolds
from explorer.scene.structure.request import (
    MOST_STRINGS,
    Mode,
    StructureRequest,
    counterpart_name,
    pair_of,
)
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.tree.camera import fits
from explorer.scene.tree.glyphs import Caption, Scene
from explorer.scene.tree.nodes import TreeNode
from explorer.scene.tree.signs import LegendEntry
from explorer.scene.words import shorten

_WHOLE_TREE, _FOLDED_TREE = 47, 31
_NAME_IN_LEGEND = 11  # characters
_MANY = 10_000  # characters, and nodes
_REPLAYED = 500  # versions, to say what the same edit costs without splaying
_SIDE_BY_SIDE = "Side by side: one graph would be tangled or too large here."


@dataclass(frozen=True)
class _ShownString:
    """One string in the picture."""

    version: Version
    name: str
    root: NodeView | None
    role: Callable[[NodeView], str]
    changed: Callable[[NodeView], bool]


class Structure:
    """Answers a `Request` with a scene and its legend.

    An edit that wrote several strings is shown and counted whole, from any one of them,
    unless that one is wanted `alone`.
    """

    def __init__(self, request: StructureRequest, alone: bool = False) -> None:
        self.request = request
        version, name = request.version, request.name
        self._engine = engine_traits(version.history.forest)
        self._grammar = self._engine.has_rules
        self.other = None if request.mode is Mode.VERSION else request.compared or version.parent
        strings = version.strings
        written = [each for each in names_written(version.edit) if each in strings]
        whole = name in written and not alone and (self.other is None or request.compared is None)
        self._counted = written if whole else [name] if name and name in strings else []
        several = len(self._counted) <= MOST_STRINGS and request.zoom_range is None
        self.names = self._counted if several else [name or ""]
        self._only_ours = self._only_theirs = NodeSet()
        self._counterparts: list[str] = []
        self._by_place = False
        self._shown = 0  # strings in the picture
        self._common = 0  # nodes of a pair
        self.pair = None if request.mode is Mode.VERSION else pair_of(request)
        if self.pair:
            self.other, self._counterparts = version, [self.pair[0]]
            self.names = self._counted = [self.pair[1]]
            theirs, ours = ([strings[each]] for each in self.pair)
            self._only_ours, self._only_theirs = unshared(ours, theirs, False)
            self._common = len(nodes_of(ours)) - len(self._only_ours)
        elif self.other is not None:
            found = (counterpart_name(version, each, self.other) for each in self.names)
            self._counterparts = list(dict.fromkeys(filter(None, found)))
            self._compare(self.other)

    def refolded(self, request: StructureRequest) -> "Structure":
        """For another folding of the same strings, without comparing them again."""
        other = copy(self)
        other.request = replace(
            self.request,
            folds=request.folds,
            room=request.room,
            before=request.before,
            around=request.around,
        )
        return other

    def _compare(self, other: Version) -> None:
        """A node of the parent is replaced only if no string of the version still holds it.

        Where nodes may repeat, that takes a walk over all of them. If they are many, the strings
        are compared place by place instead, which costs only what differs.
        """
        version, strings = self.request.version, self.request.version.strings
        compared = self.request.compared is not None
        theirs = [other.strings[name] for name in self._counterparts]
        near = self._counted if compared else dict.fromkeys([*self._counted, *self._counterparts])
        ours = [strings[name] for name in near if name in strings]
        if not (any(theirs) or compared):
            return
        if not (_no_repeats(version) and _no_repeats(other)):
            holders = ours if compared else list(strings.values())
            if exact := exactly_unshared(version, holders, theirs, compared):
                self._only_ours, self._only_theirs = exact
                return
            self._by_place = True
        if self._by_place and not compared:
            self._only_ours, self._only_theirs = replaced(version, ours, theirs)
        else:
            self._only_ours, self._only_theirs = unshared(ours, theirs, True)

    def role(self, node: NodeView) -> str:
        """Of a node of the selected version. Only its own edit makes fresh or copied nodes."""
        if self.pair:
            return "inherited" if node in self._only_ours else "shared"
        role = self.request.version.role(node)
        if self.other is None or self.request.compared is None:
            return role
        return (
            "shared" if node not in self._only_ours else "inherited" if role == "shared" else role
        )

    @property
    def costly_to_count(self) -> bool:
        """Whether the legend may take a walk over many nodes that the version did not make."""
        version = self.request.version
        columns = ledger(version.history)
        if _no_repeats(version) or columns.length[version.id] < _MANY:
            return False
        return sum(columns.new_nodes[: min(version.id, _MANY) + 1]) >= _MANY

    def legend(self) -> list[LegendEntry]:
        """Counts of distinct nodes, which are exact unless they say otherwise."""
        version = self.request.version
        if not self._counted:
            return []
        if self.pair:
            theirs, ours = _told_apart(self.pair, _NAME_IN_LEGEND)
            unit = ("symbol" if self._grammar else "node") + ("" if self._common == 1 else "s")
            only = "only" if self._common else f"{unit} only"  # the first entry has the unit
            return [
                LegendEntry("shared", self._common, f"{unit} in both"),
                LegendEntry("inherited", len(self._only_ours), f"{only} in {ours}"),
                LegendEntry("ghost", len(self._only_theirs), f"{only} in {theirs}"),
            ]
        strings = [version.strings[name] for name in self._counted]
        fresh, copied, rotated, shared, exact = census(version, strings)
        whom = "" if version.links or not version.parent else f" with v{version.parent.id}"
        inherited = []
        if self.other is not None and self.request.compared is not None:
            roles = self._only_ours.roles(version)
            shared += fresh + copied + rotated - len(self._only_ours)
            fresh, copied, rotated = roles["fresh"], roles["copied"], roles["rotated"]
            whom = f" with v{self.other.id}"
            if roles["shared"]:
                inherited = [
                    LegendEntry("inherited", roles["shared"], f"older, only in v{version.id}")
                ]
        elif not _no_repeats(version):
            whom = " with older versions"  # an interned or borrowed node may come from anywhere
        unseen = len(strings) > len(self.names)
        is_factorised = isinstance(version.edit, CreateFromFactors)  # "copied" would mean a factor
        entries = [
            LegendEntry(
                "fresh", fresh, f"fresh in {len(strings):,} strings" if unseen else "fresh"
            ),
            LegendEntry("copied", copied, "made by joining" if is_factorised else "copied"),
            LegendEntry("rotated", rotated, "rotated"),
            *inherited,
            LegendEntry("shared", shared, "shared" + whom) if exact else _over(shared, whom),
        ]
        if self.other is not None:
            words = f"only in v{self.other.id}" if self.request.compared else "replaced"
            if self._by_place:
                words += " at their place"
            entries.append(LegendEntry("ghost", len(self._only_theirs), words))
        history = version.history
        small = (
            len(history.versions) <= _REPLAYED and sum(ledger(history).new_nodes) <= 200 * _REPLAYED
        )
        if self._engine.splays and small:
            made = ledger(history.replay(Forest("avl"))).new_nodes[version.id]
            entries.append(LegendEntry("", made, "new on the AVL tree"))
        return entries

    def scene(self) -> Scene[NodeView]:
        scene = self._scene()
        version = self.request.version
        if not scene.is_dag:  # whose boxes are named as they are measured
            scene.name_rules(SymbolNames(version.history))
        scene.brought = {(version.id, name): brought(version, name) for name in self.names}
        return scene

    def _scene(self) -> Scene[NodeView]:
        version, other = self.request.version, self.other
        names = self.names if self._counted else []
        sides = [
            _ShownString(version, n, version.strings[n].root, self.role, self._is_changed)
            for n in names
        ]
        if other is not None:
            changed = self._their_changes()
            roots = ((name, other.strings[name].root) for name in self._counterparts)
            sides[:0] = (
                _ShownString(other, n, root, self._their_role, changed) for n, root in roots if root
            )
        self._shown = sum(side.root is not None for side in sides)
        if not self._shown:
            return Scene(message=_EMPTY_STRING if self._counted else _NO_STRING)
        request = self.request
        if self._grammar and request.dag:
            return self._dag([self._tree(side, side.root) for side in sides if side.root])
        overlaid = request.mode is Mode.SHARED and not self._grammar
        if overlaid:
            # Judged as it first opens, so that unfolding a node never swaps the picture.
            graph = self._graph(sides, ManualFolds())
            if all(fits(graph, request.room)) and not tangled(graph):
                return self._graph(sides, request.folds)
        trees = [self._tree(side, side.root) for side in sides if side.root]
        scene = fitted_scene(trees, request.room, request.folds, request.zoom_range)
        if overlaid and len(trees) > 1:
            scene.remark = _SIDE_BY_SIDE
        return scene

    def _dag(self, trees: list[FittedTree[NodeView]]) -> Scene[NodeView]:
        """Only *With parent* gives each version its own boxes."""
        request, room = self.request, self.request.room
        ours = [tree for tree in trees if tree.version == request.version.id]
        if request.around and ours:
            selected = next((tree for tree in ours if tree.string == request.name), ours[-1])
            alone = [replace(selected, caption="")]
            return dag_scene(alone, room, request.folds, {}, request.around)
        if request.mode is not Mode.BESIDE or len(trees) == 1:
            return dag_scene(trees, room, request.folds, request.before)
        scene, room = Scene[NodeView](), room._replace(width=room.width / 2)
        for part in (trees[: len(trees) // 2], trees[len(trees) // 2 :]):
            scene.beside(dag_scene(part, room, request.folds, {}))
        return scene

    def _caption(self, side: _ShownString) -> str:
        if self.pair:
            return shorten(side.name, 22)
        version = "" if self.request.mode is Mode.VERSION else f"v{side.version.id}"
        name = shorten(side.name, 14) if len(self.names) > 1 else ""
        return " · ".join(filter(None, [version, name]))

    def _is_changed(self, node: NodeView) -> bool:
        """Whether a node was rebuilt or added at the edit, and is not deep inside new text."""
        role = self.role(node)
        if role != "fresh":
            return role != "shared"
        below = (child for child in (node.left, node.right) if child)
        return node.size <= 15 or any(self.role(child) != "fresh" for child in below)

    def _their_role(self, node: NodeView) -> str:
        return "ghost" if node in self._only_theirs else "shared"

    def _their_changes(self) -> Callable[[NodeView], bool]:
        """Replaced nodes are open, but for large subtrees that went as a whole."""
        changed: set[NodeView] = set()
        ghosts = self._only_theirs if len(self._only_theirs) < 20_000 else NodeSet()
        for node in sorted(ghosts, key=lambda node: node.size):
            below = [child for child in (node.left, node.right) if child]
            if len(ghosts) < 64 or any(child in changed or child not in ghosts for child in below):
                changed.add(node)
        return changed.__contains__

    def _most_changed(self, root: NodeView) -> int:
        """Two strings must fit side by side, so each opens about one path's worth of nodes."""
        if self.other is None:
            return 3 * root.height + 30 if self._shown < 2 else root.height + 8
        path = max(root.height + 8, 30 if root.size < 100 else 0)
        return path if len(self._only_ours) <= 2 * path else 8  # far apart: just the top of each

    def _tree(self, side: _ShownString, root: NodeView) -> FittedTree[NodeView]:
        """A grammar draws a rule once for each version or, in the shared graph, once for both."""
        request, version = self.request, side.version
        scope = None if request.derivation or not self._grammar else version.id
        if self.pair and scope is not None:
            scope = self.pair.index(side.name)
        if request.mode is Mode.SHARED and self._grammar:
            scope = -1
        names = SymbolNames(version.history)
        caption = self._caption(side)
        # Two strings differ all along, and what they share shows from the top down.
        changed = (lambda _: False) if self.pair else side.changed
        return FittedTree(root, side.role, version.id, side.name, caption, scope, changed, names)

    def _graph(self, sides: list[_ShownString], folds: ManualFolds) -> Scene[NodeView]:
        roots = [(side.root, side) for side in sides if side.root is not None]
        opened: set[TreeNode] = set()
        for root, side in roots:
            opened |= nodes_to_open(
                root,
                side.changed,
                folds,
                whole=_WHOLE_TREE,
                budget=_FOLDED_TREE // len(roots),
                most_changed=self._most_changed(root),
            )
        role = sides[0].role if len(sides) == 1 else self._either_role
        graph = GraphLayout(opened, role)
        names: dict[NodeView, list[str]] = {}
        for root, side in roots:
            graph.overlay(root, side.version.id)
            _claim(graph.scene, side)
            names.setdefault(root, []).append(self._caption(side))
        graph.close_gaps()
        graph.scene.captions = [Caption(graph.glyphs[r], ", ".join(n)) for r, n in names.items()]
        return graph.scene

    def _either_role(self, node: NodeView) -> str:
        return "ghost" if node in self._only_theirs else self.role(node)


_NO_STRING = "This version holds no string. Type in the Text panel to make one."
_FOLDED_RULE = "folded rule: click its half to draw it."
_EMPTY_STRING = "This string is empty. Type in the Text panel to fill it."


def signs_of(scene: Scene[NodeView]) -> list[LegendEntry]:
    """The key to the signs that a scene has besides its roles, the most puzzling first."""
    name = next((glyph.name for glyph in scene.glyphs if glyph.is_reference), "")
    marked = any(start < stop for spans in scene.brought.values() for start, stop in spans)
    signs = [
        (scene.remark, "", scene.remark),
        (name, "arc", f"from ↖{name} to its rule"),
        (any(glyph.folded for glyph in scene.cells), "cone", "folded text"),
        (any(h.can_open for g in scene.glyphs for h in g.halves), "cone", _FOLDED_RULE),
        (scene.is_dag, "", "Lengths are in brackets; letters have no box."),
        (marked and scene.cells, "bar", "moved or put in"),
    ]
    return [LegendEntry(sign, None, words) for present, sign, words in signs if present]


def _told_apart(names: tuple[str, str], limit: int) -> list[str]:
    """Shortened, and without their common start if it would hide where they differ."""
    common = len(list(takewhile(lambda both: both[0] == both[1], zip(*names, strict=False))))
    if common >= limit - 2 and max(map(len, names)) > limit:
        return [shorten("…" + name[common - 3 :], limit) for name in names]
    return [shorten(name, limit) for name in names]


def _claim(scene: Scene[NodeView], side: _ShownString) -> None:
    """A node that is drawn once counts its place in the first string that reached it."""
    for glyph in scene.glyphs:
        glyph.string = glyph.string or side.name


def _over(shared: int, whom: str) -> LegendEntry:
    return LegendEntry(
        "shared", None, f"over {shared:,} shared{whom}" if shared > 0 else f"shared{whom}"
    )


def _no_repeats(version: Version) -> bool:
    return bool(ledger(version.history).no_repeated_nodes[version.id])
