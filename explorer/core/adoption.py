"""Finding or making the version in which a string can be shown."""

from explorer.core.analysis.rule_numbers import history_of
from explorer.core.edit_arguments import Slice
from explorer.core.edits import Concat, Create, Drop, Edit, Insert, Rename
from explorer.core.history import History, Version
from explorer.core.nodes import walks
from explorer.core.nodes.node import Node, empty
from explorer.core.strings import ENGINES, DynamicString, Forest, engine_traits
from explorer.core.working_copy import WorkingCopy

_MAX_COPIED = 500_000  # nodes
_LONG_TEXT, _FEW_NODES = 1 << 22, 50_000  # such a string is assembled, and not spelt out
_FRESH = 2


class _CreateWithShape(Create):
    """Stored and replayed as a plain `Create`, but on its own engine it keeps a tree's shape."""

    __slots__ = ("_string",)
    _string: DynamicString

    def _run(self, copy: WorkingCopy) -> None:
        forest, original = copy.forest, self._string
        if forest.engine != original._forest.engine:
            super()._run(copy)
            return
        # Not the copy's own engine, which may be observed: to a trace, this is one build.
        engine = ENGINES[forest.engine](forest.modulus, forest.base)
        engine.adopt(forest._engine)
        copies = {empty(): empty()}
        for node in _bottom_up(original._node):
            code = node.plane << 16 | node.unit
            own = node.size > node.left.size + node.right.size
            made = engine.leaf(code) if own else empty()
            if node.size > 1:
                made = engine.seal(
                    engine.rebuild(copies[node.left], made, copies[node.right], _FRESH)
                )
            copies[node] = made
        copy.no_repeated_nodes &= len(copies) - 1 == len(original)
        copy.add(self.name, forest._wrap(copies[original._node]))


def _bottom_up(root: Node) -> list[Node]:
    return sorted(walks.reachable([root]), key=lambda node: node.size)


def made_as(string: DynamicString) -> tuple[Version, str] | None:
    """The version whose edit made this very string, and its name there."""
    history, root = history_of(string), string.root
    if history and root and (maker := history._maker(root)):
        for name, held in maker.strings.items():
            if held.root == root:
                return maker, name
    return None


def version_for(string: DynamicString) -> tuple[Version, str, bool]:
    """A version that holds it, its name there, and whether it has the same shape there.

    A string that no version made is copied into a history of its own, since a history would
    claim its nodes, and so change what is new in the caller's later versions.
    """
    if made := made_as(string):
        return *made, True
    old = string._forest
    traits = engine_traits(old)
    drawable = traits.has_nodes
    new = History(Forest(old.engine if drawable else "avl", modulus=old.modulus, base=old.base))
    edit: Edit | list[Edit]
    if drawable and len(string) > _LONG_TEXT and walks.at_most([string._node], _FEW_NODES, set()):
        edit, exact = _assembling_edits(string._node), traits.has_rules
    elif exact := drawable and walks.at_most([string._node], _MAX_COPIED, set()) is not None:
        edit = _CreateWithShape("s", str(string))
        object.__setattr__(edit, "_string", string)
    else:
        edit = Create("s", str(string))
    return new.apply(new.root, edit), "s", exact


def _assembling_edits(root: Node) -> list[Edit]:
    """Edits that put a text together from its distinct nodes, without ever spelling it out."""
    names: dict[Node, str] = {}
    edits: list[Edit] = []
    for node in _bottom_up(root):
        name = names[node] = f"part {len(names) + 1}"
        own = walks.spell(node, node.left.size, node.size - node.right.size)
        edits.append(Create(name, Slice(names[node.left]) if node.left.size else own))
        if own and node.left.size:
            edits.append(Insert(name, node.left.size, own))
        if node.right.size:
            edits.append(Concat(name, names[node.right]))
    return [*edits, Rename(names.pop(root), "s"), *map(Drop, names.values())]
