"""The picture of one string of one version, in each of the three modes, with its legend."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum

from explorer.core import DynamicString, Forest, Group, NodeView, Version
from explorer.core.interface import NodeSet, birth_role, census, footprints, ledger, unshared
from explorer.scene.structure.dag_order import arrange, stagger
from explorer.scene.structure.glyphs import Caption, Entry, FoldKey, Scene
from explorer.scene.structure.graph_layout import Graph
from explorer.scene.structure.open_nodes import Folding
from explorer.scene.structure.rule_names import SymbolNames
from explorer.scene.structure.tree_layout import tree_scene
from explorer.scene.structure.zoom_lens import Lens

_WHOLE_TREE, _FOLDED_TREE = 47, 31
_REPLAYED = 500  # versions, to say what the same edit costs without splaying
_WHOLE_DAG, _FOLDED_DAG = 160, 48


class Mode(Enum):
    VERSION = "This version"
    BESIDE = "With parent"
    SHARED = "Shared graph"


@dataclass(frozen=True)
class Request:
    """Everything that decides which picture is drawn."""

    version: Version
    name: str | None
    mode: Mode = Mode.VERSION
    compared: Version | None = None  # in place of the parent
    derivation: bool = False  # a grammar as its unfolded tree
    folding: Folding = field(default_factory=Folding)
    before: Mapping[NodeView, float] = field(default_factory=dict)  # places to stay near
    symbols: SymbolNames = field(default_factory=SymbolNames)
    lens: Lens | None = None  # for one tree alone


@dataclass(frozen=True)
class _Side:
    """One string in the picture."""

    version: Version
    root: NodeView | None
    role: Callable[[NodeView], str]
    hot: Callable[[NodeView], bool]


class Structure:
    """Answers a `Request` with a scene and its legend."""

    def __init__(self, request: Request) -> None:
        self.request = request
        version = request.version
        self._string = version.strings.get(request.name or "")
        self._dag = version.history.forest.engine == "grammar" and not request.derivation
        self.other = None if request.mode is Mode.VERSION else request.compared or version.parent
        self._ours = self._theirs = NodeSet()
        self._counterpart: DynamicString | None = None
        if self.other is not None:
            name = counterpart_name(version, request.name, self.other)
            self._counterpart = self.other.strings.get(name or "")
            no_repeats = _no_repeats(version) and _no_repeats(self.other)
            if self._counterpart or request.compared:
                self._ours, self._theirs = unshared(self._string, self._counterpart, no_repeats)

    def role(self, node: NodeView) -> str:
        """Of a node of the selected string."""
        if self.other is None or self.request.compared is None:
            return self.request.version.role(node)
        return birth_role(node) if node in self._ours else "shared"

    def legend(self) -> list[Entry]:
        """Exact counts of distinct nodes. Walks a grammar, but only the new part of a tree."""
        version, string = self.request.version, self._string
        if string is None:
            return []
        fresh, copied, rotated, shared = census(version, string)
        whom = "" if version.links or not version.parent else f" with v{version.parent.id}"
        if self.other is not None and self.request.compared is not None:
            roles = self._ours.roles()
            shared += fresh + copied + rotated - len(self._ours)
            fresh, copied, rotated = roles["fresh"], roles["copied"], roles["rotated"]
            whom = f" with v{self.other.id}"
        elif not _no_repeats(version):
            whom = ""  # an interned or borrowed node may come from anywhere
        entries = [
            Entry("fresh", fresh, "fresh"),
            Entry("copied", copied, "copied"),
            Entry("rotated", rotated, "rotated"),
            Entry("shared", shared, "shared" + whom),
        ]
        if self.other is not None:
            words = f"only in v{self.other.id}" if self.request.compared else "replaced"
            entries.append(Entry("ghost", len(self._theirs), words))
        history = version.history
        small = (
            len(history.versions) <= _REPLAYED and sum(ledger(history).new_nodes) <= 200 * _REPLAYED
        )
        if history.forest.engine == "splay" and small:
            made = ledger(history.replay(Forest("avl"))).new_nodes[version.id]
            entries.append(Entry("", made, "new on the AVL tree"))
        return entries

    def scene(self) -> Scene:
        scene = self._scene()
        scene.name_rules(self.request.symbols)
        return scene

    def _scene(self) -> Scene:
        root = None if self._string is None else self._string.root
        sides = [_Side(self.request.version, root, self.role, self._hot)]
        if self.other is not None and self._counterpart:
            theirs = _Side(self.other, self._counterpart.root, self._their_role, self._their_hot())
            sides.insert(0, theirs)
        if all(side.root is None for side in sides):
            return Scene(message=_NO_STRING if self._string is None else _EMPTY_STRING)
        if self.request.mode is Mode.SHARED:
            return self._graph(sides, True)
        scene = Scene(pitch=2.0)
        for side in sides:
            if side.root is not None:
                part = self._graph([side], False) if self._dag else self._tree(side, side.root)
                if self.request.mode is Mode.BESIDE:
                    part.captions.append(Caption(part.glyphs[0], f"v{side.version.id}"))
                scene.beside(part)
        return scene

    def _hot(self, node: NodeView) -> bool:
        """Whether a node is part of the action, rather than deep inside new text."""
        role = self.role(node)
        if role != "fresh":
            return role != "shared"
        below = (child for child in (node.left, node.right) if child)
        return node.size <= 15 or any(self.role(child) != "fresh" for child in below)

    def _their_role(self, node: NodeView) -> str:
        return "ghost" if node in self._theirs else "shared"

    def _their_hot(self) -> Callable[[NodeView], bool]:
        """Replaced nodes are open, but for large subtrees that went as a whole."""
        hot: set[NodeView] = set()
        ghosts = self._theirs if len(self._theirs) < 20_000 else NodeSet()
        for node in sorted(ghosts, key=lambda node: node.size):
            below = [child for child in (node.left, node.right) if child]
            if len(ghosts) < 64 or any(child in hot or child not in ghosts for child in below):
                hot.add(node)
        return hot.__contains__

    def _most_hot(self, root: NodeView) -> int:
        """Two strings must fit side by side, so each opens about one path's worth of nodes."""
        if self.other is None:
            return 3 * root.height + 30
        path = max(root.height + 8, 30 * (root.size < 100))
        return path if len(self._ours) <= 2 * path else 8  # far apart: just the top of each

    def _tree(self, side: _Side, root: NodeView) -> Scene:
        if lens := self.request.lens:
            folding = self.request.folding
            scene = tree_scene(
                root,
                (lens.opened(root) | folding.opened) - folding.closed,
                side.role,
                side.version.id,
            )
            lens.frame(scene)
            return scene
        share = 1 if self.other is None else 2
        opened = self.request.folding.choose(
            root,
            side.hot,
            placed=True,
            whole=_WHOLE_TREE,
            budget=_FOLDED_TREE // share,
            most_hot=self._most_hot(root),
        )
        return tree_scene(root, opened, side.role, side.version.id)

    def _graph(self, sides: list[_Side], captions: bool) -> Scene:
        roots = [(side.root, side) for side in sides if side.root is not None]
        grammar = self.request.version.history.forest.engine == "grammar"
        whole, budget = (_WHOLE_DAG, _FOLDED_DAG) if grammar else (_WHOLE_TREE, _FOLDED_TREE)
        opened: set[FoldKey] = set()
        for root, side in roots:
            opened |= self.request.folding.choose(
                root,
                side.hot,
                placed=False,
                whole=whole,
                budget=budget // len(roots),
                most_hot=self._most_hot(root),
            )
        role = sides[0].role if len(sides) == 1 else self._either_role
        graph = Graph(opened, role)
        if grammar:
            met = [g for root, side in roots[::-1] for g in graph.gather(root, side.version.id)]
            graph.close_gaps()
            arrange(graph.scene, met, self.request.before if len(sides) == 1 else {})
            stagger(graph.scene)
        else:
            for root, side in roots:
                graph.overlay(root, side.version.id, lambda _: None)
            graph.close_gaps()
        if captions:
            names: dict[NodeView, list[str]] = {}
            for root, side in roots:
                names.setdefault(root, []).append(f"v{side.version.id}")
            graph.scene.captions = [
                Caption(graph.glyphs[r], ", ".join(n)) for r, n in names.items()
            ]
        return graph.scene

    def _either_role(self, node: NodeView) -> str:
        return "ghost" if node in self._theirs else self.role(node)


_NO_STRING = "This version holds no string. Type in the Text panel to make one."
_EMPTY_STRING = "This string is empty. Type in the Text panel to fill it."


def _no_repeats(version: Version) -> bool:
    return bool(ledger(version.history).no_repeated_nodes[version.id])


def counterpart_name(version: Version, name: str | None, other: Version) -> str | None:
    """The string of `other` to set beside a string: its namesake, or what it was made from."""
    strings = other.strings
    first = None if isinstance(version.edit, Group) else next(footprints(version.edit), None)
    for known in (name, first.subject if first else None):
        if known in strings:
            return known
    return next(iter(strings)) if len(strings) == 1 == len(version.strings) else None
